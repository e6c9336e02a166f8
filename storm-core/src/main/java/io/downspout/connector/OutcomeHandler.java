package io.downspout.connector;

import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.TimeUnit.MINUTES;

import com.codahale.metrics.Counter;
import io.downspout.connector.internal.batch.BatchRecords;
import io.downspout.connector.internal.batch.OutcomeListener;
import io.downspout.connector.internal.batch.RecordOutcome;
import io.downspout.connector.internal.rows.RowBatch;
import io.downspout.connector.internal.timing.RetryPolicy;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.storm.tuple.Tuple;

/**
 * Applies the outcomes of a write: passes acks, answers and rejections to an {@link
 * OutcomeListener}, updates the counters, and returns the records that have to be written again. It
 * also remembers the last stored record, which {@link PoisonRecordProber} may write again as a
 * probe.
 *
 * <p>{@link BatchWriter} and {@link StateWriter} each have one, and call it on the thread that
 * writes.
 */
final class OutcomeHandler<R> {
  private final Encoder<R> encoder;
  private final Consumer<List<Tuple>> stillWriting;
  private final OutcomeListener listener;
  private final RetryPolicy retries;
  private final Counter batches;
  private final Counter written;
  private final Counter bytesWritten;
  private BatchRecords<R> lastStored = new BatchRecords<>(0);
  private long lastStoredAt;

  OutcomeHandler(
      Encoder<R> encoder,
      Consumer<List<Tuple>> stillWriting,
      OutcomeListener listener,
      RetryPolicy retries,
      Function<String, Counter> counters) {
    this.encoder = encoder;
    this.stillWriting = stillWriting;
    this.listener = listener;
    this.retries = retries;
    batches = counters.apply(ConnectorMetrics.BATCHES);
    written = counters.apply(ConnectorMetrics.WRITTEN);
    bytesWritten = counters.apply(ConnectorMetrics.BYTES_WRITTEN);
  }

  /**
   * Acks or rejects each record that has a final outcome, and returns the others.
   *
   * @param confirmed whether the write returned normally, so that unmarked records are durable. If
   *     it did not, no record is rejected for its number of attempts, as an outage costs no attempt
   */
  BatchRecords<R> apply(BatchRecords<R> batch, boolean confirmed, int attempt) {
    BatchRecords<R> remaining = new BatchRecords<>(0);
    List<Tuple> durable = new ArrayList<>(batch.size());
    long bytes = batch.bytes();
    long records = 0;
    int last = -1;
    for (int i = 0; i < batch.size(); i++) {
      RecordOutcome outcome = batch.outcome(i);
      if (outcome != null && outcome.answer() != null) {
        listener.emit(batch.tuple(i), outcome.answer());
        bytes -= encoder.sizeOf(batch.get(i));
      }
      if (outcome == null ? confirmed : outcome.kind() == RecordOutcome.Kind.DONE) {
        durable.add(batch.tuple(i));
        records +=
            outcome != null && outcome.answer() != null ? 0 : RowBatch.recordsIn(batch.tuple(i));
        last = i;
        continue;
      }
      int size = encoder.sizeOf(batch.get(i));
      bytes -= size;
      if (outcome != null
          && (outcome.kind() == RecordOutcome.Kind.REJECT
              || (confirmed && retries.isExhausted(attempt)))) {
        listener.reject(batch.tuple(i), outcome.reason(), attempt);
      } else {
        remaining.add(batch.tuple(i), batch.get(i), size);
      }
    }
    if (last >= 0) {
      lastStored = copy(batch, last, last + 1);
      lastStoredAt = System.nanoTime();
    }
    batches.inc(confirmed ? 1 : 0);
    written.inc(records);
    bytesWritten.inc(bytes);
    stillWriting.accept(remaining.tuples());
    listener.ack(durable);
    return remaining;
  }

  /**
   * Applies the outcomes of a write of only a part of a batch, and returns what is left of the
   * whole batch.
   *
   * @param part a copy of the batch's records from the index {@code from} on
   */
  BatchRecords<R> applyToPart(
      BatchRecords<R> batch, int from, BatchRecords<R> part, boolean confirmed) {
    for (int i = 0; i < part.size(); i++) {
      RecordOutcome outcome = part.outcome(i);
      if (outcome != null || confirmed) {
        batch.mark(from + i, requireNonNullElse(outcome, RecordOutcome.DONE));
      }
    }
    return apply(batch, false, 1);
  }

  /** Returns a range of a batch's records, without their outcomes. */
  BatchRecords<R> copy(BatchRecords<R> batch, int from, int to) {
    return new BatchRecords<R>(to - from).addAll(batch, from, to, encoder::sizeOf);
  }

  /** Returns a batch of the record that was stored last, or an empty one. */
  BatchRecords<R> lastStored() {
    return copy(lastStored, 0, lastStored.size());
  }

  /**
   * Forgets the last stored record after a minute, as writing it again might then undo another
   * writer's change.
   */
  void expireLastStored() {
    if (lastStored.size() > 0 && System.nanoTime() - lastStoredAt > MINUTES.toNanos(1)) {
      lastStored = new BatchRecords<>(0);
    }
  }
}
