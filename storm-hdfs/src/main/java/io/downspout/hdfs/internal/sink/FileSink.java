package io.downspout.hdfs.internal.sink;

import static java.util.Objects.requireNonNull;

import io.downspout.connector.Batch;
import io.downspout.connector.ConnectorMetrics;
import io.downspout.connector.Sink;
import io.downspout.connector.internal.origin.Upstream;
import io.downspout.connector.internal.thread.ProgressIndicator;
import io.downspout.hadoopfs.internal.FileSystemErrors;
import io.downspout.hadoopfs.internal.FileSystems;
import io.downspout.hdfs.internal.TaskIdentity;
import io.downspout.hdfs.internal.sink.layout.FileRecord;
import io.downspout.lake.internal.log.LeaseLostException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.fs.FileSystem;
import org.apache.storm.task.TopologyContext;
import org.jspecify.annotations.Nullable;

/**
 * The sink of the file bolts. Where a sync makes records durable and readable, an {@link
 * AppendingWriter} appends them to visible files. Otherwise a {@link SpoolingWriter} keeps them in
 * the spool, a write-ahead log, and writes whole files later.
 *
 * <p>After any failure the task drops its writers and connects again. It then recovers its own
 * files as it would those of a task that crashed, so there is only one way to recover. The
 * connector kit calls it on the writer's thread.
 */
public final class FileSink implements Sink<FileRecord>, ProgressIndicator {
  private interface Step {
    void run() throws IOException;
  }

  private final SinkPlan plan;
  private final FileNamer fileNamer;
  private final Preflight preflight = new Preflight();
  private final SpoolMemory memory;

  /** This task's identity in the current connection. */
  private TaskIdentity identity;

  private @Nullable FileSystem fs;

  /**
   * The connection's writers. A writer that gets no records is still needed to finish what a dead
   * task left.
   */
  private final List<OutputWriter> writers = new ArrayList<>();

  /** The writer that gets each batch. */
  private @Nullable OutputWriter primary;

  private final @Nullable OriginCheck origins;
  private boolean starting = true;
  private volatile int unfinishedFiles;

  /**
   * How many files or logs the tasks of other processes had left unfinished when this task closed.
   */
  private volatile int filesOfOtherRuns;

  /** Whether the last step failed because another task now has this one's log and its files. */
  private boolean isTakenOver;

  /** Creates a sink that is not connected yet. */
  public FileSink(SinkPlan plan, Map<String, Object> conf, TopologyContext context) {
    Upstream upstream = Upstream.of(conf, context);
    memory =
        new SpoolMemory(
            new OutputDescription(plan, conf, context, upstream),
            plan.exactlyOnce() && !conf.containsKey(Upstream.SETTING)
                ? new SourceRecord(plan.outputFolder(), upstream, conf)
                : null);
    this.plan = plan;
    this.fileNamer = new FileNamer(plan);
    this.identity = plan.task();
    origins = plan.exactlyOnce() ? new OriginCheck(plan) : null;
  }

  /**
   * Registers the gauges for duplicates and unfinished files, which the command line shows in its
   * summary.
   */
  public FileSink withGauges(TopologyContext context) {
    context.registerGauge(ConnectorMetrics.FILES_UNFINISHED, () -> unfinishedFiles);
    context.registerGauge(ConnectorMetrics.FILES_OF_OTHERS, () -> filesOfOtherRuns);
    context.registerGauge(ConnectorMetrics.REPEATS, memory.duplicates::get);
    return this;
  }

  @Override
  public String describe() {
    return FileSystems.describe(plan.outputFolder());
  }

  @Override
  public long progress() {
    return memory.progress.get();
  }

  @Override
  public void connect() throws IOException {
    identity = plan.task().beginSession();
    FileSystem opened = FileSystems.open(plan.outputFolder(), plan.hadoop());
    fs = opened;
    runStep(() -> openWriters(opened));
    starting = false;
  }

  /**
   * Creates the writers, lets them recover what earlier tasks left, and chooses the primary one.
   */
  private void openWriters(FileSystem opened) throws IOException {
    preflight.checkFolders(opened, plan, true);
    MetadataListing metadata = MetadataListing.of(opened, plan.outputFolder());
    SpoolingWriter spooling =
        new SpoolingWriter(opened, plan, fileNamer, identity, preflight, memory);
    writers.add(spooling);
    primary = spooling;
    boolean spoolsAll = plan.alwaysSpoolsOn(opened);
    if (!spoolsAll || metadata.hasJournals()) {
      AppendingWriter appending = new AppendingWriter(opened, plan, fileNamer, identity, spooling);
      writers.add(appending);
      appending.recover(starting ? plan.taskCount() : 0);
      spoolsAll |= appending.isDurableOnlyOnClose();
      primary = spoolsAll ? spooling : appending;
    }
    if (spoolsAll) {
      preflight.checkSpool(opened, plan);
    }
    if (spoolsAll || metadata.hasLogs() || memory.unpublishedLog != null) {
      spooling.open(starting);
    }
  }

  @Override
  public void probe() throws IOException {
    Preflight.probe(plan, true);
  }

  @Override
  public void write(Batch<FileRecord> batch) throws IOException {
    runStep(() -> requireNonNull(primary).write(new FileBatch(batch, origins)));
  }

  @Override
  public void maintain() throws IOException {
    runStep(
        () -> {
          for (OutputWriter writer : writers) {
            writer.maintain();
          }
        });
  }

  @Override
  public void close() throws IOException {
    try {
      runStep(this::closeWriters);
    } catch (IOException e) {
      if (!isTakenOver) {
        throw e;
      }
      // The task that took the log over may have died since, and this one then takes it back.
      disconnect();
      connect();
      runStep(this::closeWriters);
    }
  }

  private void closeWriters() throws IOException {
    int left = 0;
    for (OutputWriter writer : writers) {
      left += writer.close();
    }
    filesOfOtherRuns = left;
  }

  /**
   * Runs a step, classifies its failure for the connector kit, and updates the gauge of unfinished
   * files.
   */
  private void runStep(Step step) throws IOException {
    FileSystemErrors.runAndClassify(
        "write to " + describe(),
        () -> {
          isTakenOver = false;
          try {
            step.run();
          } catch (LeaseLostException e) {
            isTakenOver = true;
            throw e;
          }
          unfinishedFiles = countUnfinished();
          return this;
        });
  }

  private int countUnfinished() {
    return writers.stream().mapToInt(OutputWriter::unfinishedFiles).sum();
  }

  @Override
  public void disconnect() {
    unfinishedFiles = isTakenOver ? 0 : Math.max(unfinishedFiles, countUnfinished());
    writers.forEach(OutputWriter::abandon);
    writers.clear();
    primary = null;
    FileSystems.abandon(fs);
    fs = null;
    identity.endSession();
  }
}
