package io.downspout.connector.internal.delivery;

import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Knows the lowest unfinished position of a lane. Only unfinished records are kept, in a list in
 * order of position, so each operation takes constant time and gaps between positions cost nothing.
 * The spout's thread writes; any thread reads {@link #firstUnfinished} and {@link #finished}.
 *
 * @param <W> who watches the lane
 */
public final class OffsetLedger<W> {
  private final Delivery<W> ends;
  private final AtomicLong firstUnfinished;
  private final AtomicLong finished = new AtomicLong();
  private final AtomicReference<@Nullable Object> checkpoint = new AtomicReference<>();
  private long end;
  private long firstStranded = Long.MAX_VALUE;

  OffsetLedger(LaneState<W> lane, long start) {
    ends = new Delivery<>(lane, Long.MAX_VALUE, "", List.of(), 0);
    firstUnfinished = new AtomicLong(start);
    end = start;
  }

  /** Positions must rise, except that neighbours may share one. */
  public void add(Delivery<W> delivery) {
    Delivery<W> last = ends.previous;
    delivery.previous = last;
    delivery.next = ends;
    last.next = delivery;
    ends.previous = delivery;
    end = delivery.position + 1;
  }

  /** Returns true if no record is left in the list. */
  @SuppressWarnings("ReferenceEquality")
  public boolean finish(Delivery<W> delivery) {
    Delivery<W> before = delivery.previous;
    before.next = delivery.next;
    delivery.next.previous = before;
    delivery.previous = delivery;
    delivery.next = delivery;
    if (before == ends) {
      firstUnfinished.setRelease(Math.min(Math.min(ends.next.position, end), firstStranded));
      if (delivery.checkpoint != null && firstStranded == Long.MAX_VALUE) {
        checkpoint.setRelease(delivery.checkpoint);
      }
    } else if (delivery.checkpoint != null) {
      before.checkpoint = delivery.checkpoint;
    }
    finished.setRelease(finished.getPlain() + 1);
    return ends.next == ends;
  }

  /** Stops tracking a record, but never lets the finished range pass it. */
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

  public long finished() {
    return finished.getAcquire();
  }
}
