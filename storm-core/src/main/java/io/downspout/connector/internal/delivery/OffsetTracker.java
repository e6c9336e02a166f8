package io.downspout.connector.internal.delivery;

import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Tracks the lowest unfinished position of a lane, such as a Kafka partition or a file. That is the
 * position which its source may commit. Only unfinished records are kept, in a linked list in order
 * of position. So each operation takes constant time, and gaps between positions cost nothing.
 *
 * <p>The executor's thread updates the tracker. Any thread may read {@link #firstUnfinished},
 * {@link #checkpoint} and {@link #finishedCount}.
 *
 * @param <W> the type of the listener that is told what becomes of the lane's records
 */
public final class OffsetTracker<W> {
  private final Delivery<W> sentinel;
  private final AtomicLong firstUnfinished;
  private final AtomicLong finishedCount = new AtomicLong();
  private final AtomicReference<@Nullable Object> checkpoint = new AtomicReference<>();
  private long nextPosition;
  private long firstStranded = Long.MAX_VALUE;

  OffsetTracker(LaneState<W> lane, long start) {
    sentinel = new Delivery<>(lane, Long.MAX_VALUE, "", List.of(), 0);
    firstUnfinished = new AtomicLong(start);
    nextPosition = start;
  }

  /**
   * Starts tracking a record. Positions must rise, except that consecutive records may share one.
   */
  public void add(Delivery<W> delivery) {
    Delivery<W> last = sentinel.previous;
    delivery.previous = last;
    delivery.next = sentinel;
    last.next = delivery;
    sentinel.previous = delivery;
    nextPosition = delivery.lastPosition + 1;
  }

  /** Tracks the parts of a batch in its place. They have to cover its positions, in order. */
  public void replace(Delivery<W> batch, List<Delivery<W>> parts) {
    Delivery<W> last = batch.previous;
    for (Delivery<W> part : parts) {
      part.previous = last;
      last.next = part;
      last = part;
    }
    last.checkpoint = batch.checkpoint;
    last.next = batch.next;
    batch.next.previous = last;
    batch.previous = batch;
    batch.next = batch;
  }

  /** Stops tracking a finished record. Returns true if no unfinished record is left. */
  @SuppressWarnings("ReferenceEquality")
  public boolean finish(Delivery<W> delivery) {
    Delivery<W> before = delivery.previous;
    before.next = delivery.next;
    delivery.next.previous = before;
    delivery.previous = delivery;
    delivery.next = delivery;
    if (before == sentinel) {
      firstUnfinished.setRelease(
          Math.min(Math.min(sentinel.next.position, nextPosition), firstStranded));
      if (delivery.checkpoint != null && firstStranded == Long.MAX_VALUE) {
        checkpoint.setRelease(delivery.checkpoint);
      }
    } else if (delivery.checkpoint != null) {
      before.checkpoint = delivery.checkpoint;
    }
    finishedCount.setRelease(finishedCount.getPlain() + delivery.records);
    return sentinel.next == sentinel;
  }

  /**
   * Stops tracking a record, but never lets the committable position pass it. Returns as {@link
   * #finish} does.
   */
  public boolean strand(Delivery<W> delivery) {
    firstStranded = Math.min(firstStranded, delivery.position);
    return finish(delivery);
  }

  public long firstUnfinished() {
    return firstUnfinished.getAcquire();
  }

  public @Nullable Object checkpoint() {
    return checkpoint.getAcquire();
  }

  public long finishedCount() {
    return finishedCount.getAcquire();
  }
}
