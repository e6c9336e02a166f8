package io.downspout.hdfs.internal.sink;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.downspout.hadoopfs.internal.FileSystems;
import io.downspout.hadoopfs.internal.log.FileSystemKind;
import io.downspout.hadoopfs.internal.log.HadoopLogStore;
import io.downspout.hdfs.internal.TaskIdentity;
import io.downspout.hdfs.internal.sink.journal.Journal;
import io.downspout.lake.internal.log.DestinationFinder;
import io.downspout.lake.internal.log.WriterId;
import io.downspout.lake.internal.writer.FileKey;
import io.downspout.lake.internal.writer.LakeWriter;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.storm.tuple.Tuple;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Stores a file bolt's records in the spool, a write-ahead log in the output folder, and later
 * writes whole files from it. The lake engine's {@link LakeWriter} does the work. This class gives
 * the engine its log store, its committer and its threads, all on one Hadoop file system.
 *
 * <p>The engine is started only when it is needed: when a record comes, or when the output folder
 * has logs to recover. It lasts for one connection, and only the writer's thread calls it.
 */
final class SpoolingWriter implements OutputWriter {
  private static final Logger LOG = LoggerFactory.getLogger(SpoolingWriter.class);

  /**
   * The age at which a file is rotated if the rotation policy sets none. Nobody can read the
   * records before then.
   */
  private static final Duration DEFAULT_MAX_AGE = Duration.ofMinutes(10);

  private record Engine(
      LakeWriter<Tuple> writer,
      HadoopLogStore logs,
      DirectoryCommitter committer,
      ProcessEnvironment environment) {}

  private final FileSystem fs;
  private final SinkPlan plan;
  private final FileNamer fileNamer;
  private final TaskIdentity self;
  private final Preflight preflight;
  private final SpoolMemory memory;
  private @Nullable Engine engine;

  /** How many restores of the log have been followed by a check of the source record. */
  private int restores;

  /** Creates a writer whose engine is not started. */
  SpoolingWriter(
      FileSystem fs,
      SinkPlan plan,
      FileNamer fileNamer,
      TaskIdentity self,
      Preflight preflight,
      SpoolMemory memory) {
    this.fs = fs;
    this.plan = plan;
    this.fileNamer = fileNamer;
    this.self = self;
    this.preflight = preflight;
    this.memory = memory;
  }

  /**
   * Starts the engine, which takes over the logs of dead tasks.
   *
   * @param isFirstConnection whether this is the task's first connection. The recovered files are
   *     then published at once, since the options may have changed since their records were acked.
   */
  void open(boolean isFirstConnection) throws IOException {
    Engine started = newEngine(isFirstConnection);
    engine = started;
    if (memory.sources != null && isFirstConnection) {
      memory.sources.open(fs, started.logs);
    }
    started.writer.open(!isFirstConnection, memory.unpublishedLog);
    memory.unpublishedLog = null;
    started.environment.endStartup();
    if (isFirstConnection) {
      if (started.writer.unfinishedFiles() > 0) {
        LOG.warn(
            "An earlier run left acked records for {} files in {}, which are published now",
            started.writer.unfinishedFiles(),
            FileSystems.describe(plan.outputFolder()));
      }
      started.writer.publishSealedFiles();
      if (self.index() == 0) {
        plan.format().compareWithFilesIn(fs, started.committer.folder);
      }
    }
  }

  private Engine newEngine(boolean isFirstConnection) throws IOException {
    Runnable onProgress = memory.progress::incrementAndGet;
    Path logFolder = Journal.folderIn(plan.outputFolder());
    FileSystemKind kind = FileSystemKind.of(fs, logFolder);
    HadoopLogStore logs = new HadoopLogStore(fs, logFolder, kind, onProgress);
    DirectoryCommitter committer =
        new DirectoryCommitter(fs, kind, logs, plan, fileNamer, onProgress);
    ProcessEnvironment environment =
        new ProcessEnvironment(
            self,
            memory.description.bolts(),
            plan.outputFolder(),
            isFirstConnection ? plan.taskCount() : 0);
    DestinationFinder<LakeWriter.Target> others =
        (owner, isSameBolt, isSameUser) -> {
          SinkPlan theirs = memory.description.planOf(owner, fs, isSameBolt, isSameUser);
          FileNamer names = theirs.equals(plan) ? fileNamer : new FileNamer(theirs);
          return new LakeWriter.Target(
              theirs.format(), new DirectoryCommitter(fs, kind, logs, theirs, names, onProgress));
        };
    WriterId id = memory.description.writerId(fs, self);
    LakeWriter.Config<Tuple> config =
        new LakeWriter.Config<>(
            plan.format(),
            !plan.isAppendable(),
            () -> plan.rotationPolicy().copy()::mark,
            requireNonNullElse(plan.rotationPolicy().maxAge(), DEFAULT_MAX_AGE));
    return new Engine(
        new LakeWriter<>(id, config, logs, committer, others, environment, onProgress),
        logs,
        committer,
        environment);
  }

  /** Starts the engine if it is not running, and the output folder has logs of any task. */
  void openIfLogsExist() throws IOException {
    if (engine == null && MetadataListing.of(fs, plan.outputFolder()).hasLogs()) {
      open(false);
    }
  }

  boolean hasOpenFile(FileKey key) {
    return engine != null && engine.writer.hasOpenFile(key);
  }

  @Override
  public void write(FileBatch batch) throws IOException {
    preflight.checkSpool(fs, plan);
    if (engine == null) {
      open(false);
    }
    Engine running = requireNonNull(engine);
    if (memory.sources != null) {
      memory.sources.beforeWrite(fs, running.logs);
    }
    memory.duplicates.addAndGet(running.writer.write(batch));
    if (memory.sources != null) {
      memory.sources.afterWrite(fs, running.logs, running.writer.lastingScopes());
    }
  }

  @Override
  public void maintain() throws IOException {
    if (engine != null) {
      engine.committer.actions.retry(false);
      engine.writer.maintain();
      if (memory.sources != null) {
        memory.sources.renew(fs, engine.logs, engine.writer.restores() > restores);
        restores = engine.writer.restores();
      }
    }
  }

  @Override
  public int unfinishedFiles() {
    return engine == null ? 0 : engine.writer.unfinishedFiles();
  }

  @Override
  public int close() throws IOException {
    openIfLogsExist();
    if (engine == null) {
      return 0;
    }
    engine.committer.actions.retry(true);
    engine.writer.close();
    if (memory.sources != null) {
      memory.sources.close(fs, engine.logs);
    }
    engine.logs.removeIfEmpty();
    engine.committer.actions.checkAllFinished();
    return 0;
  }

  @Override
  public void abandon() {
    if (engine != null) {
      // The publishing threads read the writer's temporary file, so they are stopped first.
      engine.environment.close();
      Optional.ofNullable(engine.writer.unpublishedLog())
          .ifPresent(log -> memory.unpublishedLog = log);
      engine.writer.abandon();
    }
  }
}
