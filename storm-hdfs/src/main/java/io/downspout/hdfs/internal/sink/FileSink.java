package io.downspout.hdfs.internal.sink;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.downspout.connector.Batch;
import io.downspout.connector.ConnectorMetrics;
import io.downspout.connector.Sink;
import io.downspout.hdfs.internal.Claimant;
import io.downspout.hdfs.internal.Failures;
import io.downspout.hdfs.internal.FileSystems;
import io.downspout.hdfs.internal.sink.layout.FileRecord;
import java.io.IOException;
import java.time.Duration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.storm.task.TopologyContext;
import org.jspecify.annotations.Nullable;

/**
 * Writes records to files. After any failure the task drops its files and connects again, and then
 * repairs them as it would those of a task that crashed, so there is one way to recover.
 */
public final class FileSink implements Sink<FileRecord> {
  private interface Step {
    void run(RotatingWriter writer) throws IOException;
  }

  private final SinkPlan plan;
  private final FileNamer namer;
  private Claimant session;
  private @Nullable FileSystem fs;
  private @Nullable RotatingWriter writer;
  private boolean starting = true;
  private boolean needsClose;
  private volatile int unfinished;
  private volatile int ofOthers;

  /** Creates a sink that is not connected yet. */
  public FileSink(SinkPlan plan) {
    this.plan = plan;
    this.namer = new FileNamer(plan);
    this.session = plan.task();
  }

  /** Registers the gauges from which a run's summary learns of files that are left over. */
  public FileSink withGauges(TopologyContext context) {
    context.registerGauge(ConnectorMetrics.FILES_UNFINISHED, () -> unfinished);
    context.registerGauge(ConnectorMetrics.FILES_OF_OTHERS, () -> ofOthers);
    return this;
  }

  @Override
  public String describe() {
    return FileSystems.describe(plan.base());
  }

  @Override
  public void connect() throws IOException {
    session = plan.task().begin();
    FileSystem opened = FileSystems.open(plan.base(), plan.hadoop());
    fs = opened;
    writer =
        Failures.classify(
            "write to " + describe(), () -> new RotatingWriter(opened, plan, namer, session));
    with(current -> current.recover(starting ? plan.tasks() : 0));
    starting = false;
    with(current -> needsClose = current.needsClose());
  }

  @Override
  public void probe() throws IOException {
    FileSystems.probe(plan.base(), plan.hadoop(), true);
  }

  @Override
  public void write(Batch<FileRecord> batch) throws IOException {
    with(current -> current.write(batch));
  }

  /** Where each write ends its files, records gather until the rotation policy's age. */
  @Override
  public @Nullable Duration gathersFor() {
    return needsClose ? requireNonNullElse(plan.rotation().maxAge(), Duration.ofMinutes(10)) : null;
  }

  @Override
  public void maintain() throws IOException {
    with(RotatingWriter::maintain);
  }

  @Override
  public void close() throws IOException {
    with(current -> ofOthers = current.close());
  }

  private void with(Step step) throws IOException {
    Failures.classify(
        "write to " + describe(),
        () -> {
          step.run(requireNonNull(writer));
          unfinished = writer.unfinished();
          return this;
        });
  }

  @Override
  public void disconnect() {
    if (writer != null) {
      unfinished = Math.max(unfinished, writer.unfinished());
      writer.abandon();
    }
    FileSystems.abandon(fs);
    writer = null;
    fs = null;
    session.end();
  }
}
