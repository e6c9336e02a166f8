package io.downspout.connector;

import static java.util.Objects.requireNonNullElseGet;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import com.codahale.metrics.Counter;
import io.downspout.connector.internal.cause.Cause;
import io.downspout.connector.internal.delivery.Delivery;
import io.downspout.connector.internal.delivery.DeliveryOrder;
import io.downspout.connector.internal.delivery.DeliveryQueue;
import io.downspout.connector.internal.delivery.LaneState;
import io.downspout.connector.internal.delivery.MessageBatcher;
import io.downspout.connector.internal.delivery.MessageIds;
import io.downspout.connector.internal.origin.Origin;
import io.downspout.connector.internal.origin.RecordId;
import io.downspout.connector.internal.origin.ValuesWithOrigin;
import io.downspout.connector.internal.report.DeadLetterValues;
import io.downspout.connector.internal.report.StoredDeadLetters;
import io.downspout.connector.internal.report.TaskReporter;
import io.downspout.connector.internal.rows.DecoderPool;
import io.downspout.connector.internal.rows.MessageDecoder;
import io.downspout.connector.internal.rows.RawMessage;
import io.downspout.connector.internal.rows.RowBatch;
import io.downspout.connector.internal.settings.Settings;
import io.downspout.connector.internal.subclass.SelfEmittingValues;
import io.downspout.connector.internal.thread.Threads;
import io.downspout.connector.internal.timing.RetryPolicy;
import io.downspout.connector.internal.tuple.SerializedSetting;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import org.apache.storm.Config;
import org.apache.storm.spout.SpoutOutputCollector;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Values;
import org.jspecify.annotations.Nullable;

/**
 * One task of a {@link ConnectorSpout}. It starts a {@link SourceReader} on the source's thread,
 * takes that reader's records from a {@link DeliveryQueue}, and emits them. A record that fails is
 * emitted again, and becomes a dead letter when it has used up its attempts. An acked record is
 * marked as finished in the {@code OffsetTracker} of its {@link Lane} (its partition or file), so
 * that the source can commit it.
 *
 * <p>Only the executor's thread, on which Storm calls the spout, calls this class.
 */
final class SourceTask {
  /**
   * The most records that wait to be emitted. It is enough to cover the source's wait for its next
   * fetch.
   */
  private static final int MAX_READ_AHEAD = 16_384;

  /**
   * The same limit without acks. It is lower, as such a source may have committed what it has read.
   */
  private static final int MAX_UNANCHORED_READ_AHEAD = 4096;

  private static final int MIN_READ_AHEAD = 16;
  private static final int CALLS_PER_CLOCK_READ = 64;
  private static final int POSTPONED_RETRY_MILLIS = 50;
  private static final long MAX_OUTSTANDING_BYTES = 32 << 20;
  private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(30);

  private final SpoutOutputCollector collector;

  /**
   * Gives the fields of the source's values on a stream. A subclass may declare other fields to
   * Storm.
   */
  private final Function<String, Fields> declaredFields;

  private final TaskReporter reporter;
  private final RetryPolicy retryPolicy;
  private final DeliveryQueue<Watcher> queue;
  private final ManagedConnection connection;
  private final SourceReader reader;
  private final ConnectionThread readerThread;
  private final Counter retried;
  private final Counter stranded;

  /**
   * Whether the source can strand a bad record: leave it uncommitted in its system, and carry on.
   */
  private final boolean canStrand;

  private final boolean anchored;

  /**
   * Issues the message ids if a subclass of the spout may look at them. Otherwise it is null, and
   * each delivery is its own id.
   */
  private final @Nullable MessageIds<Watcher> ids;

  /** Whether each tuple gets the record's {@link Origin}, its position in the source, appended. */
  private final boolean givesOrigins;

  private final int maxOutstanding;
  private final long timeoutMillis;
  private final PriorityQueue<Delivery<Watcher>> retries =
      new PriorityQueue<>(Comparator.comparingLong(delivery -> delivery.time));
  private final DeliveryOrder<Watcher> order;

  /**
   * Null unless the spout emits batches of rows, which it does to a file bolt that is its only
   * consumer.
   */
  private final @Nullable DecoderPool decoders;

  private int outstanding;
  private long outstandingBytes;
  private long now;
  private int callsUntilClock;
  private boolean isActivationKnown;

  SourceTask(
      SourceSetup setup,
      Map<String, Object> conf,
      TopologyContext context,
      SpoutOutputCollector collector,
      Function<String, Fields> declaredFields,
      boolean subclassSeesIds) {
    this.declaredFields = declaredFields;
    this.collector = collector;
    ids = subclassSeesIds ? new MessageIds<>() : null;

    reporter = new TaskReporter(conf, context, collector);
    retryPolicy = ConnectorConfig.retryPolicy(conf);
    MessageDecoder.Factory decoding =
        SerializedSetting.read(conf, MessageDecoder.SETTING, MessageDecoder.Factory.class);
    // Storm counts a batch as one tuple, so its limit is applied to the records here.
    int maxPending =
        decoding == null ? 0 : new Settings(conf).integer(Config.TOPOLOGY_MAX_SPOUT_PENDING, 0, 0);
    maxOutstanding =
        maxPending == 0 ? setup.maxOutstanding() : Math.min(maxPending, setup.maxOutstanding());
    timeoutMillis = new Settings(conf).messageTimeout().toMillis();
    canStrand = setup.source().keepsStrandedRecords();
    queue =
        new DeliveryQueue<>(
            Math.min(
                setup.anchored() ? MAX_READ_AHEAD : MAX_UNANCHORED_READ_AHEAD,
                Math.max(MIN_READ_AHEAD, maxOutstanding)),
            context.registerCounter(ConnectorMetrics.READ));
    anchored = setup.anchored();
    givesOrigins = new Settings(conf).flag(Origin.SETTING, false);
    retried = context.registerCounter(ConnectorMetrics.RETRIED);
    stranded = context.registerCounter(ConnectorMetrics.STRANDED);
    order = new DeliveryOrder<>(queue, this::wakeReader);
    context.registerGauge(ConnectorMetrics.PENDING, () -> outstanding + order.records());
    decoders = decoding == null ? null : new DecoderPool(decoding, queue::wakeConsumer);
    Feed feed =
        new Feed(queue, reporter::problem, context.registerCounter(ConnectorMetrics.SKIPPED));
    feed.batcher = decoders == null ? null : new MessageBatcher<>(queue, decoders, maxOutstanding);
    connection = new ManagedConnection(setup.source(), context, reporter);
    reader = new SourceReader(setup.source(), feed, connection);
    readerThread =
        new ConnectionThread(
            "downspout-" + reporter.name() + "-" + context.getThisTaskId() + "-reader",
            reader::run,
            connection,
            collector);
  }

  /** Emits at most one record: a retry that is due, or else the next new record. */
  void next() {
    if (--callsUntilClock < 0) {
      readerThread.throwIfFailed();
      readClock();
      // Trident asks a plain spout for tuples without activating it.
      if (!isActivationKnown) {
        setActive(true);
      }
    }
    while (!retries.isEmpty() && retries.element().time <= now) {
      Delivery<Watcher> retry = retries.remove();
      Watcher watcher = watcherOf(retry);
      if (retry.lane.isAbandoned()) {
        finish(retry);
      } else if (watcher != null && !watcher.isDue(retry.position, retry.failures)) {
        retry.time = now + POSTPONED_RETRY_MILLIS;
        retries.add(retry);
      } else {
        retried.inc();
        emit(retry);
        return;
      }
    }
    while (outstanding < maxOutstanding && outstandingBytes < MAX_OUTSTANDING_BYTES) {
      Delivery<Watcher> delivery = order.peek();
      if (delivery == null || outstanding + delivery.records > maxOutstanding) {
        break;
      }
      order.remove();
      if (start(delivery)) {
        return;
      }
    }
    callsUntilClock = 0;
  }

  /**
   * Emits a record or a batch for the first time, and returns false if it was disposed of instead.
   */
  private boolean start(Delivery<Watcher> delivery) {
    boolean isStored = isStoredDeadLetter(delivery);
    if (isStored && delivery.messages != null) {
      order.putBackSingly(delivery);
      return false;
    }
    outstanding += delivery.records;
    outstandingBytes += delivery.bytes;
    if (isStored || delivery.lane.isAbandoned()) {
      finish(delivery);
      return false;
    }
    if (delivery.values instanceof RawMessage message) {
      decode(delivery, message);
    }
    // The values of a dead letter are its payload, origin, reason and attempts, in that order.
    if (isDeadLetter(delivery)
        && !reportBadRecord(
            delivery, (String) delivery.values.get(1), (String) delivery.values.get(2))) {
      return false;
    }
    emit(delivery);
    return true;
  }

  /** Decodes a message that was taken out of its batch, or makes it a dead letter. */
  private static void decode(Delivery<Watcher> delivery, RawMessage message) {
    try {
      delivery.values = message.decode();
    } catch (RuntimeException | StackOverflowError e) {
      delivery.stream = DeadLetters.STREAM;
      delivery.values =
          DeadLetterValues.of(
              message.payload(),
              requireNonNullElseGet(message.place(), delivery::toString),
              BadRecordException.reasonOf(e),
              1);
    }
  }

  /**
   * Updates {@link #now}. While records flow, only one call of {@link #next} in many reads the
   * clock, and so does the first after an ack.
   */
  private void readClock() {
    now = NANOSECONDS.toMillis(System.nanoTime());
    callsUntilClock = CALLS_PER_CLOCK_READ;
  }

  /** Whether a record, or any record of a batch, is in the dead-letter file already. */
  private boolean isStoredDeadLetter(Delivery<Watcher> delivery) {
    StoredDeadLetters stored = reporter.storedDeadLetters();
    if (stored.isEmpty()) {
      return false;
    }
    RecordId id = recordIdOf(delivery);
    return delivery.messages == null
        ? stored.contains(id)
        : stored.containsAny(id, (RowBatch) delivery.values.get(0));
  }

  private @Nullable RecordId recordIdOf(Delivery<Watcher> delivery) {
    return givesOrigins && delivery.lane.name != null ? RecordId.of(delivery.origin(), 0) : null;
  }

  private void emit(Delivery<Watcher> delivery) {
    delivery.inFlight = true;
    delivery.time = now;
    Watcher watcher = watcherOf(delivery);
    if (watcher != null) {
      watcher.emitted(delivery.lastPosition, delivery.failures, delivery.values);
    }
    // A subclass may change the list, and a retry has to start from the same values.
    List<Object> values = ids == null ? delivery.values : new Values(delivery.values.toArray());
    values =
        givesOrigins && !isDeadLetter(delivery)
            ? new ValuesWithOrigin(values, delivery.origin())
            : values;
    if (givesOrigins && isDeadLetter(delivery)) {
      values = new Values(values.toArray());
      values.set(
          1, reporter.storedDeadLetters().withId((String) values.get(1), recordIdOf(delivery)));
    }
    Object id = !anchored ? null : ids == null ? delivery : ids.issue(delivery);
    if (delivery.values instanceof SelfEmittingValues own) {
      own.emit(values, id);
    } else {
      collector.emit(delivery.stream, values, id);
    }
    if (!anchored) {
      finish(delivery);
    }
  }

  @SuppressWarnings("unchecked")
  private @Nullable Delivery<Watcher> deliveryOf(Object messageId) {
    return ids == null ? (Delivery<Watcher>) messageId : ids.take(messageId);
  }

  void ack(Object messageId) {
    callsUntilClock = 0;
    Delivery<Watcher> delivery = deliveryOf(messageId);
    if (delivery != null && delivery.inFlight) {
      delivery.inFlight = false;
      Watcher watcher = watcherOf(delivery);
      if (watcher != null) {
        watcher.acked(delivery.position, delivery.failures);
      }
      finish(delivery);
    }
  }

  /** Schedules a retry of a failed record, or gives the record up. */
  void fail(Object messageId) {
    Delivery<Watcher> delivery = deliveryOf(messageId);
    if (delivery == null || !delivery.inFlight) {
      return;
    }
    delivery.inFlight = false;
    if (delivery.lane.isAbandoned()) {
      finish(delivery);
      return;
    }
    readClock();
    if (delivery.messages != null) {
      // A bolt fails a batch that it cannot take whole. That is no attempt of any record.
      retried.inc(causeOfFail(delivery) instanceof Cause.Timeout ? delivery.records : 0);
      release(delivery, false);
      order.putBackSingly(delivery);
      return;
    }
    boolean counts = causeOfFail(delivery).countsAgainstRecord();
    delivery.failures += counts ? 1 : 0;
    Watcher watcher = watcherOf(delivery);
    long delay =
        watcher == null
            ? Watcher.AS_CONFIGURED
            : watcher.failed(delivery.position, delivery.failures);
    boolean exhausted =
        delay == Watcher.AS_CONFIGURED
            && counts
            && delivery.failures == retryPolicy.maxAttempts()
            && !isDeadLetter(delivery);
    if (delay == Watcher.RELEASE) {
      finish(delivery);
    } else if (!(exhausted || delay == Watcher.GIVE_UP) || giveUp(delivery, !exhausted)) {
      delivery.time =
          now
              + (delay >= 0
                  ? delay
                  : NANOSECONDS.toMillis(retryPolicy.backoff().nanos(delivery.failures)));
      retries.add(delivery);
    }
  }

  /** Infers why a record failed from when the fail arrives, as Storm gives no reason. */
  private Cause causeOfFail(Delivery<Watcher> delivery) {
    if (now - delivery.time >= timeoutMillis) {
      return new Cause.Timeout();
    }
    return queue.isActive() ? new Cause.BadRecord("the topology failed it") : new Cause.Stop();
  }

  /**
   * Handles a record that has used up its attempts. Returns true if it has to be retried all the
   * same, as it can be neither made a dead letter, dropped nor stranded.
   *
   * @param mayDrop whether the user has chosen to drop the record if nothing consumes dead letters
   */
  private boolean giveUp(Delivery<Watcher> delivery, boolean mayDrop) {
    String origin = delivery.toString();
    String reason = "the topology failed the record " + delivery.failures + " times";
    if (reporter.badRecordAction() == TaskReporter.BadRecordAction.FAIL && !canStrand && !mayDrop) {
      reporter.badRecord(origin, reason);
      return true;
    }
    Watcher watcher = watcherOf(delivery);
    if (watcher != null) {
      watcher.gaveUp(delivery.position, delivery.failures);
    }
    if (mayDrop && reporter.badRecordAction() == TaskReporter.BadRecordAction.FAIL) {
      reporter.badRecord(origin, reason, TaskReporter.BadRecordAction.DISCARD);
      finish(delivery);
    } else if (reportBadRecord(delivery, origin, reason)) {
      Object payload = reporter.payloadOf(declaredFields.apply(delivery.stream), delivery.values);
      delivery.values = DeadLetterValues.of(payload, origin, reason, delivery.failures);
      delivery.stream = DeadLetters.STREAM;
      delivery.failures = 0;
      emit(delivery);
    }
    return false;
  }

  /**
   * Reports a bad record. Returns true if it is to be emitted as a dead letter, and otherwise
   * discards or strands it.
   */
  private boolean reportBadRecord(Delivery<Watcher> delivery, String origin, String reason) {
    reporter.badRecord(origin, reason);
    if (reporter.badRecordAction() == TaskReporter.BadRecordAction.DISCARD) {
      finish(delivery);
    } else if (reporter.badRecordAction() == TaskReporter.BadRecordAction.FAIL) {
      stranded.inc();
      delivery.lane.noteStranded(origin + ": " + reason);
      release(delivery, delivery.lane.offsets.strand(delivery));
    }
    return reporter.badRecordAction() == TaskReporter.BadRecordAction.DEAD_LETTER;
  }

  private void finish(Delivery<Watcher> delivery) {
    LaneState<Watcher> lane = delivery.lane;
    if (lane.isAbandoned()) {
      release(delivery, lane.offsets.strand(delivery));
      return;
    }
    Watcher watcher = lane.watcher != null && delivery.isLastAtPosition() ? lane.watcher : null;
    boolean laneIsEmpty = lane.offsets.finish(delivery);
    if (watcher != null) {
      watcher.finished(delivery.position);
    }
    release(delivery, laneIsEmpty);
  }

  /**
   * Stops counting a record as outstanding. If its lane has no unfinished record left, the source
   * is woken so that it can commit.
   */
  private void release(Delivery<Watcher> delivery, boolean laneIsEmpty) {
    outstanding -= delivery.records;
    outstandingBytes -= delivery.bytes;
    if (laneIsEmpty) {
      wakeReader();
    }
  }

  /**
   * Returns the watcher to tell about a record, or null. Watchers are not told about dead letters.
   */
  private static @Nullable Watcher watcherOf(Delivery<Watcher> delivery) {
    return delivery.lane.watcher == null || isDeadLetter(delivery) ? null : delivery.lane.watcher;
  }

  private static boolean isDeadLetter(Delivery<Watcher> delivery) {
    return delivery.stream.equals(DeadLetters.STREAM);
  }

  void setActive(boolean active) {
    isActivationKnown = true;
    queue.setActive(active);
    wakeReader();
  }

  boolean isDry() {
    return reader.isDry() && order.records() == 0 && outstanding == 0;
  }

  void close() {
    reader.close();
    wakeReader();
    Threads.joinOrInterrupt(
        readerThread.thread(), connection.isDown() ? Duration.ofSeconds(1) : CLOSE_TIMEOUT);
    if (decoders != null) {
      decoders.close();
    }
  }

  private void wakeReader() {
    LockSupport.unpark(readerThread.thread());
  }
}
