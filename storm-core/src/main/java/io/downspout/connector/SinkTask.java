package io.downspout.connector;

import static java.util.Objects.requireNonNullElse;

import io.downspout.connector.internal.batch.BatchQueue;
import io.downspout.connector.internal.batch.LingerPolicy;
import io.downspout.connector.internal.origin.OriginReader;
import io.downspout.connector.internal.report.TaskReporter;
import io.downspout.connector.internal.report.TupleAcker;
import io.downspout.connector.internal.rows.RowBatch;
import io.downspout.connector.internal.settings.Settings;
import io.downspout.connector.internal.settings.TaskContext;
import io.downspout.connector.internal.thread.ProgressIndicator;
import io.downspout.connector.internal.thread.Threads;
import io.downspout.connector.internal.thread.WorkerShutdown;
import io.downspout.connector.internal.tuple.Ticks;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.storm.task.OutputCollector;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.FailedException;
import org.apache.storm.tuple.Tuple;

/**
 * One task of a {@link ConnectorBolt}. It encodes each tuple and adds the record to a {@link
 * BatchQueue}. A {@link BatchWriter} writes from that queue on the writer's thread, which this
 * class starts. While the queue is full, {@link #execute} blocks, which is the bolt's
 * back-pressure.
 *
 * <p>Only the executor's thread, on which Storm calls the bolt, calls this class.
 */
final class SinkTask<R> {
  private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(30);
  private static final Duration CLOSE_TIMEOUT_IN_OUTAGE = Duration.ofSeconds(1);

  private final OriginReader originReader = new OriginReader();
  private final Encoder<R> encoder;
  private final Function<Tuple, R> encode;
  private final int maxRecordBytes;

  private final TupleAcker acker;
  private final BatchQueue<R> queue;
  private final ManagedConnection connection;
  private final ConnectionThread writerThread;
  private final ProgressIndicator sinkProgress;
  private final Runnable removeShutdownAction;

  SinkTask(
      SinkSetup<R> setup,
      Map<String, Object> conf,
      TopologyContext context,
      OutputCollector collector) {
    Settings settings = new Settings(conf);
    encoder = setup.encoder();
    encode = encoder::encode;
    sinkProgress = setup.sink() instanceof ProgressIndicator slow ? slow : () -> 0;
    maxRecordBytes = ConnectorConfig.maxRecordBytes(conf);
    long timeout = settings.messageTimeout().toNanos();

    Duration linger =
        requireNonNullElse(
            setup.linger(), Duration.ofMillis(settings.integer(ConnectorConfig.LINGER_MS, 100, 0)));
    // Both times stay well within the message timeout: a record lingers for at most a third of it,
    // and the timeouts of buffered tuples are reset after a sixth.
    queue =
        new BatchQueue<>(
            setup.maxRecords(),
            setup.maxBytes(),
            new LingerPolicy(Math.min(linger.toNanos(), timeout / 3)),
            timeout / 6);
    removeShutdownAction = WorkerShutdown.onStop(queue::close);
    TaskReporter reporter = new TaskReporter(conf, context, collector);
    acker = new TupleAcker(collector, reporter);
    connection = new ManagedConnection(setup.sink(), context, reporter);
    TaskContext task = new TaskContext(context);
    task.gauge(ConnectorMetrics.PENDING, queue::pending);
    BatchWriter<R> writer =
        new BatchWriter<>(
            setup, queue, connection, acker, ConnectorConfig.retryPolicy(conf), context);
    writerThread =
        new ConnectionThread(
            "downspout-" + reporter.name() + "-" + task.taskId() + "-writer",
            writer::run,
            connection,
            collector);
  }

  void execute(Tuple tuple) {
    writerThread.throwIfFailed();
    if (Ticks.isTick(tuple)) {
      resetTimeouts();
      acker.ack(List.of(tuple));
      return;
    }
    if (acker.ackIfDeadLetter(tuple)) {
      return;
    }
    R record;
    int size;
    boolean completes;
    try {
      Tuple view = originReader.view(tuple);
      if (!encoder.wants(view)) {
        acker.ack(List.of(tuple));
        return;
      }
      record = acker.waitOutOutages(tuple, view, encode);
      size = encoder.sizeOf(record);
      RowBatch rows = RowBatch.in(view);
      checkSize(rows == null ? size : rows.longestRow(), maxRecordBytes);
      if (queue.tookBatch()) {
        encoder.batchStarted();
      }
      completes = encoder.completesBatch(view, record);
    } catch (FatalConnectorException e) {
      throw e;
    } catch (FailedException e) {
      acker.failUnlessStopping(tuple);
      return;
    } catch (RuntimeException | StackOverflowError e) {
      acker.reject(tuple, BadRecordException.reasonOf(e), 1);
      return;
    }
    while (!queue.offer(tuple, record, size, completes)) {
      writerThread.throwIfFailed();
      if (Thread.currentThread().isInterrupted()) {
        return;
      }
      if (resetTimeouts()) {
        acker.resetTimeout(List.of(tuple));
      }
    }
  }

  /** Returns the size, or throws a {@link BadRecordException} if it is over the limit. */
  static int checkSize(int size, int limit) {
    if (size > limit) {
      throw new BadRecordException(ConnectorConfig.oversized(size, limit));
    }
    return size;
  }

  /**
   * Resets the timeout of the buffered tuples if they have waited long, so that they are not
   * replayed. Returns whether it did.
   */
  private boolean resetTimeouts() {
    List<Tuple> waiting = queue.tuplesDueForTimeoutReset();
    acker.resetTimeout(waiting);
    return !waiting.isEmpty();
  }

  /**
   * Waits for the writer to write the buffered records, and stops it. Records that it could not
   * write are neither acked nor failed, and time out. A source would take a fail for a refusal, and
   * might drop the record.
   */
  void close() {
    removeShutdownAction.run();
    queue.close();
    Threads.joinWhileProgressing(
        sinkProgress,
        writerThread.thread(),
        connection.isDown() ? CLOSE_TIMEOUT_IN_OUTAGE : CLOSE_TIMEOUT);
    Threads.joinOrInterrupt(writerThread.thread(), Duration.ZERO);
    queue.abandon();
  }
}
