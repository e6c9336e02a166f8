package io.downspout.connector.internal.report;

import io.downspout.connector.internal.batch.OutcomeListener;
import io.downspout.connector.internal.batch.RecordOutcome;
import io.downspout.connector.internal.cause.Causes;
import io.downspout.connector.internal.origin.OriginReader;
import io.downspout.connector.internal.origin.RecordId;
import io.downspout.connector.internal.origin.ValuesWithOrigin;
import io.downspout.connector.internal.rows.RowBatch;
import io.downspout.connector.internal.timing.Backoff;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.storm.task.OutputCollector;
import org.apache.storm.topology.FailedException;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Tuple;
import org.apache.storm.tuple.Values;

/**
 * Makes the collector calls of a bolt task: acks, fails, timeout resets, answers and dead letters.
 *
 * <p>Both the executor's thread and the writer's thread call it. On a Storm worker, calls from two
 * threads need a lock, and calls from a thread other than the executor's are not sent without a
 * flush. So each call locks the collector, and ends with a flush.
 */
public final class TupleAcker implements OutcomeListener {
  private final OutputCollector collector;
  private final TaskReporter reporter;

  public TupleAcker(OutputCollector collector, TaskReporter reporter) {
    this.collector = collector;
    this.reporter = reporter;
  }

  @Override
  public void ack(List<Tuple> tuples) {
    each(tuples, collector::ack);
  }

  /** Emits the answer without a flush, as the ack that follows flushes it. */
  @Override
  public void emit(Tuple anchor, RecordOutcome.Answer answer) {
    synchronized (collector) {
      for (Values values : answer.tuples()) {
        collector.emit(answer.stream(), anchor, values);
      }
    }
  }

  /**
   * Fails a tuple, unless the thread is interrupted because the task is stopping. The tuple is then
   * left to time out, as a source would take a fail for a refusal of the record.
   */
  public void failUnlessStopping(Tuple tuple) {
    if (!Thread.currentThread().isInterrupted()) {
      each(List.of(tuple), collector::fail);
    }
  }

  public void resetTimeout(List<Tuple> tuples) {
    each(tuples, collector::resetTimeout);
  }

  /**
   * Acks a tuple whose record is already a stored dead letter, and returns whether it did. A batch
   * with such a record is failed instead.
   */
  public boolean ackIfDeadLetter(Tuple tuple) {
    StoredDeadLetters stored = reporter.storedDeadLetters();
    if (stored.isEmpty()) {
      return false;
    }
    RecordId id = OriginReader.recordIdOf(tuple);
    RowBatch rows = RowBatch.in(tuple);
    boolean isStored = rows == null ? stored.contains(id) : stored.containsAny(id, rows);
    if (isStored) {
      each(List.of(tuple), rows == null ? collector::ack : collector::fail);
    }
    return isStored;
  }

  /**
   * Applies a function to a tuple, on the executor's thread. If the function needs a service that
   * is down, such as a schema registry, this retries for as long as it takes, and keeps the tuple
   * from timing out.
   *
   * @param view the tuple as the function is to see it
   * @throws FailedException if the thread is interrupted during an outage
   */
  public <R> R waitOutOutages(Tuple tuple, Tuple view, Function<Tuple, R> function) {
    for (int failures = 1; ; failures++) {
      try {
        return function.apply(view);
      } catch (UncheckedIOException e) {
        if (failures == 1) {
          reporter.problem(Causes.describe(e) + "; it will be tried again");
        }
        LockSupport.parkNanos(Backoff.RECONNECT.nanos(failures));
        resetTimeout(List.of(tuple));
        if (Thread.currentThread().isInterrupted()) {
          throw new FailedException(e);
        }
      }
    }
  }

  private void each(List<Tuple> tuples, Consumer<Tuple> call) {
    if (!tuples.isEmpty()) {
      synchronized (collector) {
        tuples.forEach(call);
        collector.flush();
      }
    }
  }

  /**
   * Emits a bad record as a dead letter and acks it, or else discards or fails it. The dead letter
   * is anchored, so the source sees the ack only once the dead letter has been stored. A batch is
   * failed, so that its records come again singly.
   */
  @Override
  public void reject(Tuple tuple, String reason, int attempts) {
    if (RowBatch.in(tuple) != null) {
      each(List.of(tuple), collector::fail);
      return;
    }
    // The letter keeps the record's type, which its replay may need.
    Fields fields = new Fields(ValuesWithOrigin.withoutOriginField(tuple.getFields().toList()));
    String origin =
        tuple.getSourceComponent() + OriginReader.deadLetterIdOf(tuple) + " -> " + reporter.name();
    reporter.badRecord(origin, reason);
    if (reporter.badRecordAction() == TaskReporter.BadRecordAction.DEAD_LETTER) {
      synchronized (collector) {
        collector.emit(
            DeadLetterValues.STREAM,
            tuple,
            DeadLetterValues.of(
                reporter.payloadOf(fields, tuple.select(fields)),
                reporter.storedDeadLetters().withId(origin, OriginReader.recordIdOf(tuple)),
                reason,
                attempts));
      }
    }
    if (reporter.badRecordAction() == TaskReporter.BadRecordAction.FAIL) {
      each(List.of(tuple), collector::fail);
    } else {
      ack(List.of(tuple));
    }
  }
}
