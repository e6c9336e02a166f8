package io.downspout.connector;

import com.codahale.metrics.Counter;
import io.downspout.connector.internal.delivery.Delivery;
import io.downspout.connector.internal.delivery.DeliveryQueue;
import io.downspout.connector.internal.delivery.MessageBatcher;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * The entry point through which a {@link Source} hands records to its spout. The source gets the
 * feed in {@link Source#poll}, and opens a {@link Lane} on it for each ordered run of positions,
 * such as a partition or a file. It adds records to those while the feed has room. Use the feed
 * only on the source's thread.
 */
public final class Feed {
  final DeliveryQueue<Watcher> queue;
  private final Set<Lane> lanes = new HashSet<>();
  private final Consumer<String> problems;
  private final Counter skipped;

  /** Null unless the spout emits batches. */
  @Nullable MessageBatcher<Watcher> batcher;

  Feed(DeliveryQueue<Watcher> queue, Consumer<String> problems, Counter skipped) {
    this.skipped = skipped;
    this.queue = queue;
    this.problems = problems;
  }

  /**
   * Opens a lane. Call {@link Lane#abandon} when it is no longer needed.
   *
   * @param start the position at which the lane resumes
   * @param origin describes a position for a dead letter; it is called from another thread
   */
  public Lane openLane(long start, LongFunction<String> origin) {
    return openLane(start, origin, null);
  }

  /**
   * Opens a lane as {@link #openLane(long, LongFunction)} does. The watcher, if there is one, is
   * told what becomes of each record.
   */
  public Lane openLane(long start, LongFunction<String> origin, @Nullable Watcher watcher) {
    Lane lane = new Lane(this, start, origin, watcher);
    lanes.add(lane);
    return lane;
  }

  /** Reports a problem that the source carries on from, in the log and in Storm's error list. */
  public void report(String problem) {
    problems.accept(problem);
  }

  /**
   * Counts records that will never be emitted. The source also has to {@linkplain #report report}
   * why.
   */
  public void skipped(long records) {
    skipped.inc(records);
  }

  /** Whether the topology is active. */
  public boolean isActive() {
    return queue.isActive();
  }

  /** Whether more records are wanted. Adding never blocks, so a fetch may overshoot. */
  public boolean hasRoom() {
    return queue.hasRoom();
  }

  /** Adds a single record, after the batch that is being filled. */
  void add(Delivery<Watcher> delivery) {
    if (batcher != null) {
      batcher.flush();
    }
    queue.add(delivery);
  }

  /** Passes all that has been added on to the executor's thread. */
  void flush() {
    if (batcher != null) {
      batcher.flush();
    }
    queue.flush();
  }

  void forget(Lane lane) {
    lanes.remove(lane);
  }

  void abandonAll() {
    List.copyOf(lanes).forEach(Lane::abandon);
  }
}
