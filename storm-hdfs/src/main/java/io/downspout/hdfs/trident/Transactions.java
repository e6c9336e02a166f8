package io.downspout.hdfs.trident;

import io.downspout.connector.internal.timing.Backoff;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongConsumer;
import org.apache.storm.hooks.BaseTaskHook;
import org.apache.storm.hooks.info.BoltExecuteInfo;
import org.apache.storm.topology.FailedException;
import org.apache.storm.trident.topology.MasterBatchCoordinator;
import org.apache.storm.trident.topology.TransactionAttempt;

/**
 * Tells a state of every transaction. Trident itself leaves out those with no tuples for the
 * state's partition, yet they too show that the one before was committed, or that it has to be
 * undone. So this hook watches what the task is sent. For the task's thread.
 */
final class Transactions extends BaseTaskHook {
  private final LongConsumer begin;
  private final LongConsumer undo;

  /**
   * Until the first begins, the transactions of which a predecessor is known to have left nothing.
   */
  private final Set<Long> clear = new HashSet<>();

  private long newest = Long.MIN_VALUE;
  private boolean mayHaveWritten;
  private boolean begunByThisTuple;

  /**
   * Takes what begins a transaction, and what undoes one if it has been written. Each throws a
   * {@link FailedException} in an outage.
   */
  Transactions(LongConsumer begin, LongConsumer undo) {
    this.begin = begin;
    this.undo = undo;
  }

  void begin(long transaction) {
    begunByThisTuple = true;
    newest = Math.max(newest, transaction);
    mayHaveWritten = true;
    begin.accept(transaction);
  }

  /** Runs after the tuple has been executed, which may have written its batch. */
  @Override
  public void boltExecute(BoltExecuteInfo info) {
    if (info.tuple.size() > 0 && info.tuple.getValue(0) instanceof TransactionAttempt attempt) {
      long transaction = attempt.getTransactionId();
      // The attempt's own number tells nothing: a coordinator that restarts may count from 0 again.
      if (!begunByThisTuple
          && (newest == Long.MIN_VALUE
              ? clear.add(transaction)
              : transaction == newest && mayHaveWritten)) {
        undoFirst(transaction);
        mayHaveWritten = false;
      }
      if (transaction > newest
          && info.tuple.getSourceStreamId().equals(MasterBatchCoordinator.COMMIT_STREAM_ID)) {
        beginUnasked(transaction);
      }
    }
    begunByThisTuple = false;
  }

  /**
   * No tuple of an attempt comes after its write, so one that does is of a replay. A task gets at
   * least two tuples of each attempt: an upstream task's count, and the commit. So a replay cannot
   * be committed before this has returned from its first. A hook cannot fail the batch, so it waits
   * out an outage.
   */
  private void undoFirst(long transaction) {
    for (int failures = 1; ; failures++) {
      try {
        undo.accept(transaction);
        return;
      } catch (FailedException outage) {
        LockSupport.parkNanos(Backoff.RECONNECT.nanos(failures));
        if (Thread.currentThread().isInterrupted()) {
          throw outage;
        }
      }
    }
  }

  private void beginUnasked(long transaction) {
    try {
      begin(transaction);
    } catch (FailedException outage) {
      // Files only rotate later for it.
    }
  }
}
