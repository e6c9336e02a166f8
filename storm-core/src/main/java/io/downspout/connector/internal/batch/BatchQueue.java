package io.downspout.connector.internal.batch;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.downspout.connector.internal.rows.RowBatch;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.storm.tuple.Tuple;
import org.jspecify.annotations.Nullable;

/**
 * The buffer between the two threads of a bolt task. The executor's thread fills one batch with
 * {@link #offer} while the writer's thread writes the batch that it got from {@link #take}. A batch
 * is due when it is full, when a record completes it, or when the {@link LingerPolicy} says so.
 *
 * <p>The queue also knows every tuple that is not acked yet, so that their timeouts can be reset.
 * All methods are thread-safe.
 */
public final class BatchQueue<R> {
  private static final int LARGE_BATCH_RECORDS = 200_000;
  private static final long LARGE_BATCH_BYTES = 32 << 20;
  private static final long OFFER_NANOS = MILLISECONDS.toNanos(200);

  private final ReentrantLock lock = new ReentrantLock();
  private final Condition hasWork = lock.newCondition();
  private final Condition notFull = lock.newCondition();
  private final long timeoutResetNanos;
  private int maxRecords;
  private long maxBytes;
  private final LingerPolicy linger;
  private BatchRecords<R> filling = new BatchRecords<>(16);

  /** The tuples of the taken batch that have no outcome yet. */
  private List<Tuple> writing = List.of();

  /** The batch that the sink has looked ahead at, and that {@link #take} returns next. */
  private @Nullable BatchRecords<R> nextBatch;

  private boolean due;
  private boolean closed;

  /** Whether some tuples have stood for several records. */
  private boolean hasRowBatches;

  private long waitingSince;
  private long fillingSince;
  private volatile boolean batchWasTaken;

  public BatchQueue(int maxRecords, long maxBytes, LingerPolicy linger, long timeoutResetNanos) {
    this.timeoutResetNanos = timeoutResetNanos;
    this.maxRecords = maxRecords;
    this.maxBytes = maxBytes;
    this.linger = linger;
  }

  /**
   * Switches to large batches, which are due only at the given age, at the large limits, or when
   * the input pauses. A null age changes nothing.
   */
  public void useLargeBatches(@Nullable Duration age) {
    if (age != null) {
      lock.lock();
      try {
        maxRecords = LARGE_BATCH_RECORDS;
        maxBytes = LARGE_BATCH_BYTES;
        due = isFull();
        linger.useLargeBatches(age.toNanos());
        notFull.signal();
      } finally {
        lock.unlock();
      }
    }
  }

  /**
   * Returns whether a batch has been taken since the last call. Call it on the executor's thread.
   */
  public boolean tookBatch() {
    boolean result = batchWasTaken;
    if (result) {
      batchWasTaken = false;
    }
    return result;
  }

  /**
   * Adds a record. Returns false if the batch stayed full for 200 ms, or the thread is interrupted.
   *
   * @param completes whether the record makes its batch due
   */
  public boolean offer(Tuple tuple, R record, int size, boolean completes) {
    lock.lock();
    try {
      for (long left = OFFER_NANOS; isFull(); left = notFull.awaitNanos(left)) {
        if (left <= 0) {
          return false;
        }
      }
      filling.add(tuple, record, size);
      hasRowBatches |= RowBatch.in(tuple) != null;
      if (filling.size() == 1) {
        fillingSince = System.nanoTime();
        if (writing.isEmpty()) {
          waitingSince = fillingSince;
        }
        linger.started(fillingSince);
        hasWork.signal();
      }
      if (!due && ((completes && !linger.usesLargeBatches()) || isFull())) {
        due = true;
        hasWork.signal();
      }
      return true;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    } finally {
      lock.unlock();
    }
  }

  private boolean isFull() {
    return filling.size() >= maxRecords || filling.bytes() >= maxBytes;
  }

  /**
   * Waits until a batch is due, and returns it. Returns null if none is due within the given time.
   */
  public @Nullable BatchRecords<R> take(long nanos) throws InterruptedException {
    long end = System.nanoTime() + nanos;
    lock.lock();
    try {
      BatchRecords<R> begun = nextBatch;
      if (begun != null) {
        nextBatch = null;
        writing = begun.tuples();
        return begun;
      }
      while (true) {
        long now = System.nanoTime();
        long wait =
            filling.size() == 0
                ? Long.MAX_VALUE
                : due || closed ? 0 : linger.remaining(now, filling.size());
        if (wait == 0) {
          writing = filling.tuples();
          return swap();
        }
        if (closed || end - now <= 0) {
          return null;
        }
        hasWork.awaitNanos(Math.min(wait, end - now));
      }
    } finally {
      lock.unlock();
    }
  }

  /** Returns the batch that {@link #take} will return next, if that is due already. */
  public @Nullable BatchRecords<R> lookAhead() {
    lock.lock();
    try {
      if (nextBatch == null && due) {
        nextBatch = swap();
      }
      return nextBatch;
    } finally {
      lock.unlock();
    }
  }

  private List<Tuple> tuplesOfNextBatch() {
    return nextBatch == null ? List.of() : nextBatch.tuples();
  }

  private BatchRecords<R> swap() {
    BatchRecords<R> batch = filling;
    filling = new BatchRecords<>(batch.size());

    due = false;
    batchWasTaken = true;
    notFull.signal();
    return batch;
  }

  /**
   * Records which tuples of the taken batch have no outcome yet. Call it just before the others are
   * acked.
   */
  public void stillWriting(List<Tuple> tuples) {
    lock.lock();
    try {
      writing = tuples;
      if (tuples.isEmpty()) {
        waitingSince = fillingSince;
        linger.written(System.nanoTime(), filling.size() > 0);
      }
    } finally {
      lock.unlock();
    }
  }

  /** Waits out a pause between attempts, and returns false if the queue was closed. */
  public boolean pause(long nanos) throws InterruptedException {
    lock.lock();
    try {
      long left = nanos;
      while (left > 0 && !closed) {
        left = hasWork.awaitNanos(left);
      }
      return !closed;
    } finally {
      lock.unlock();
    }
  }

  /**
   * Returns all buffered tuples if their timeouts should be reset, and otherwise none. That is so
   * when the oldest has waited long since it arrived, or since this method last returned it.
   */
  public List<Tuple> tuplesDueForTimeoutReset() {
    return locked(
        () -> {
          long now = System.nanoTime();
          if (now - waitingSince < timeoutResetNanos) {
            return List.of();
          }
          waitingSince = now;
          return bufferedTuples();
        });
  }

  private List<Tuple> bufferedTuples() {
    return Stream.of(writing, tuplesOfNextBatch(), filling.tuples()).flatMap(List::stream).toList();
  }

  public int pending() {
    return locked(
        () ->
            hasRowBatches
                ? bufferedTuples().stream().mapToInt(RowBatch::recordsIn).sum()
                : writing.size() + tuplesOfNextBatch().size() + filling.size());
  }

  /** Returns whether the queue is closed, and has no batch left to take. */
  public boolean isFinished() {
    return locked(() -> closed && nextBatch == null && filling.size() == 0);
  }

  /** Makes the last batch due, and ends all pauses. Any thread may call it. */
  public void close() {
    lock.lock();
    try {
      closed = true;
      hasWork.signal();
    } finally {
      lock.unlock();
    }
  }

  /** Forgets the records that are not written. */
  public void abandon() {
    lock.lock();
    try {
      writing = List.of();
      nextBatch = null;
      filling = new BatchRecords<>(0);
    } finally {
      lock.unlock();
    }
  }

  private <T> T locked(Supplier<T> action) {
    lock.lock();
    try {
      return action.get();
    } finally {
      lock.unlock();
    }
  }
}
