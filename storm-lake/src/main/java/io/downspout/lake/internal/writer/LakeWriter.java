package io.downspout.lake.internal.writer;

import io.downspout.connector.internal.cause.Causes;
import io.downspout.connector.internal.origin.LaneName;
import io.downspout.connector.internal.origin.Origin;
import io.downspout.connector.internal.rows.RowBatch;
import io.downspout.connector.internal.support.LruCache;
import io.downspout.lake.internal.commit.Committer;
import io.downspout.lake.internal.commit.Destination;
import io.downspout.lake.internal.commit.PendingFile;
import io.downspout.lake.internal.dedup.EarlierOffsets;
import io.downspout.lake.internal.format.ByteArrayBuilder;
import io.downspout.lake.internal.format.FileFormat;
import io.downspout.lake.internal.format.Rows;
import io.downspout.lake.internal.log.DestinationFinder;
import io.downspout.lake.internal.log.Environment;
import io.downspout.lake.internal.log.LogStore;
import io.downspout.lake.internal.log.Spool;
import io.downspout.lake.internal.log.WriterId;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Writes one task's records into a lake, each once. It drops the records that are already stored,
 * assigns the others to open files, and seals a file when it is large or old enough. Its {@link
 * Spool} makes the records durable and publishes the sealed files.
 *
 * <p>Deduplication relies on the topology's routing: for a given number of tasks, a record always
 * goes to the same one (see {@link Origin#shard}). So each task needs to know only its own stored
 * offsets, and those of the logs that it takes over when the number changes.
 *
 * <p>A connector calls {@link #open}, then {@link #write} and {@link #maintain} in any order, and
 * then {@link #close}, all on its writer's thread. After any exception it has to call {@link
 * #abandon} and open a new writer, which recovers as it would after a crash.
 *
 * @param <T> what the caller's records are made from
 */
public final class LakeWriter<T> {
  /** Beyond so many open files the oldest is sealed early. Each takes some heap. */
  private static final int MAX_OPEN_FILES =
      (int) Math.max(10_000, Runtime.getRuntime().maxMemory() >> 14);

  /**
   * How a writer makes its files.
   *
   * @param estimatesSize whether the rolling policy gets a file's likely size after compression,
   *     rather than the size of its rows
   * @param rolling returns a new policy for each file
   * @param maxFileAge the age at which a file is sealed in any case
   */
  public record Config<T>(
      FileFormat format,
      boolean estimatesSize,
      Supplier<RollingPolicy<T>> rolling,
      Duration maxFileAge) {}

  /** The format and the committer of a log that a bolt with other settings has left. */
  public record Target(FileFormat format, Committer committer) {}

  /** A file that still takes records. */
  private final class OpenFile {
    final long id;
    final FileKey key;
    final RollingPolicy<T> rolling;

    /** When the file got its first row, on the monotonic clock. */
    final long openedAt;

    long bytes;

    /** The rows of the current batch, which the spool has not got yet. */
    @Nullable ByteArrayBuilder run;

    int lastRunBytes = 64;
    boolean isSealed;

    OpenFile(long id, FileKey key, RollingPolicy<T> rolling, long openedAt) {
      this.id = id;
      this.key = key;
      this.rolling = rolling;
      this.openedAt = openedAt;
    }
  }

  private final Config<T> config;
  private final Committer committer;
  private final Environment environment;
  private final SizeEstimator estimator;
  private final DataFileWriter fileWriter;
  private final Spool spool;
  private final LruCache<Object, ByteBuffer> encodedSchemas = new LruCache<>(100);

  /** The open files, oldest first. */
  private final Map<FileKey, OpenFile> openFiles = new LinkedHashMap<>();

  private final List<OpenFile> filesWithRuns = new ArrayList<>();
  private final Set<Long> lastingScopes = new HashSet<>();

  /**
   * Creates a writer that has yet to be opened.
   *
   * @param onProgress is called now and then while a file is written
   */
  public LakeWriter(
      WriterId id,
      Config<T> config,
      LogStore store,
      Committer committer,
      DestinationFinder<Target> others,
      Environment environment,
      Runnable onProgress) {
    this.config = config;
    this.committer = committer;
    this.environment = environment;
    estimator = new SizeEstimator(config.estimatesSize());
    fileWriter = new DataFileWriter(config.format(), estimator, onProgress);
    DestinationFinder<Destination> destinations =
        (owner, isSameBolt, isSameUser) -> {
          Target target = others.find(owner, isSameBolt, isSameUser);
          return destination(
              target.committer,
              new DataFileWriter(target.format, new SizeEstimator(false), onProgress));
        };
    spool = new Spool(store, destination(committer, fileWriter), destinations, id, environment);
  }

  private static Destination destination(Committer committer, DataFileWriter writer) {
    return new Destination(committer, file -> out -> writer.write(file, out));
  }

  /**
   * Takes over the logs of this task's dead predecessors.
   *
   * @param resumesFiles whether their open files take more records; otherwise those are sealed
   * @param previous the {@link #unpublishedLog} of the writer that this task had before, or null.
   *     If that log has vanished, this throws
   */
  public void open(boolean resumesFiles, @Nullable String previous) throws IOException {
    spool.open(previous);
    adoptRecoveredFiles(key -> resumesFiles);
  }

  /** Returns the id of the log if it has rows that are not published, and otherwise null. */
  public @Nullable String unpublishedLog() {
    return spool.unpublishedLog();
  }

  private void adoptRecoveredFiles(Predicate<FileKey> resumes) throws IOException {
    for (PendingFile recovered : spool.takeRecoveredFiles()) {
      FileKey key =
          new FileKey(recovered.partition(), config.format().decodeSchema(recovered.schema()));
      if (resumes.test(key) && !openFiles.containsKey(key)) {
        // The wall clock may be wrong here, which only makes the file rotate early or late once.
        long age = Math.max(0, environment.now() - recovered.createdAt());
        OpenFile file =
            new OpenFile(
                recovered.id(), key, config.rolling().get(), environment.monotonicMillis() - age);
        file.bytes = recovered.bytes();
        openFiles.put(key, file);
      } else {
        spool.seal(recovered.id());
      }
    }
  }

  public boolean hasOpenFile(FileKey key) {
    return openFiles.containsKey(key);
  }

  /** Returns how often the log was found to be moved or deleted, and was written again. */
  public int restores() {
    return spool.restores();
  }

  /** Returns the scopes of the claimed lanes that have no epoch and never end, as Kafka's do. */
  public Set<Long> lastingScopes() {
    return lastingScopes;
  }

  /**
   * Makes a batch durable, and returns how many of its records were duplicates. Afterwards every
   * record that was not rejected may be acked.
   */
  public int write(InputBatch<T> batch) throws IOException {
    claimLanes(batch);
    BitSet duplicates = new BitSet();
    int duplicateRecords = 0;
    for (int i = 0; i < batch.size(); i++) {
      KeyedRows keyed = batch.rows(i);
      int stored = keyed == null ? writeRecord(batch, i) : writeRows(batch, i, keyed);
      if (stored > 0) {
        batch.checkTracked(i);
        duplicates.set(i);
        duplicateRecords += stored;
      }
    }
    for (OpenFile file : filesWithRuns) {
      flushRun(file);
    }
    filesWithRuns.clear();
    spool.sync();
    // The first copy of a duplicate can be in this very batch, so none is reported before the sync.
    duplicates.stream().forEach(batch::skipDuplicate);
    return duplicateRecords;
  }

  /** Adds one record unless it is stored already, and returns 1 if it is. */
  private int writeRecord(InputBatch<T> batch, int index) throws IOException {
    Origin origin = batch.origin(index);
    long part = origin.isNone() ? 0 : batch.part(index);
    if (!origin.isNone() && isStored(batch, index, origin, part)) {
      return 1;
    }
    if (add(batch, index) && !origin.isNone()) {
      spool.markStored(origin, part);
      // The source may yet read a replayed record again, if its position was not committed.
      if (origin.replayed() != null && !origin.replayed().isNone()) {
        spool.markStored(origin.replayed(), part);
      }
    }
    return 0;
  }

  /**
   * Adds a batch of rows unless they are all stored already, and returns their number if they are.
   */
  private int writeRows(InputBatch<T> batch, int index, KeyedRows keyed) throws IOException {
    RowBatch rows = keyed.rows();
    Origin first = batch.origin(index);
    long part = first.isNone() ? 0 : batch.part(index);
    long stored =
        first.isNone() || (spool.earlierOffsets().isEmpty() && spool.hasNothingFrom(first, part))
            ? 0
            : Arrays.stream(rows.positions())
                .filter(position -> isStored(batch, index, first.at(position), part))
                .count();
    if (stored == rows.size()) {
      return rows.size();
    }
    String refusal =
        stored > 0 ? "some of its records are stored already" : preparePartitions(keyed.keys());
    if (refusal != null) {
      batch.reject(index, refusal);
      return 0;
    }
    addRows(keyed, batch.element(index));
    if (!first.isNone()) {
      spool.markStored(first, part, rows.positions());
    }
    return 0;
  }

  private boolean isStored(InputBatch<T> batch, int index, Origin origin, long part) {
    if (spool.isStored(origin, part)) {
      return true;
    }
    for (EarlierOffsets earlier : spool.earlierOffsets()) {
      if (earlier.contains(origin, part, batch.spool1Part(index))) {
        return true;
      }
    }
    return false;
  }

  /** Prepares the partitions that have no open file, and returns why one is refused, or null. */
  private @Nullable String preparePartitions(List<FileKey> keys) throws IOException {
    String refusal = null;
    for (int i = 0; i < keys.size() && refusal == null; i++) {
      refusal =
          openFiles.containsKey(keys.get(i))
              ? null
              : committer.preparePartition(keys.get(i).partition());
    }
    return refusal;
  }

  /** Only the built-in rolling policies get batches, and those never throw. */
  private void addRows(KeyedRows keyed, T element) throws IOException {
    RowBatch rows = keyed.rows();
    List<@Nullable OpenFile> files =
        new ArrayList<>(Collections.nCopies(keyed.keys().size(), null));
    for (int row = 0; row < rows.size(); row++) {
      int target = rows.fileOfRow()[row];
      OpenFile file = files.get(target);
      if (file == null || file.isSealed) {
        FileKey key = keyed.keys().get(target);
        file = openFiles.get(key);
        file = file == null ? createFile(key, config.rolling().get()) : file;
        files.set(target, file);
      }
      int length = rows.length(row);
      append(
          file,
          rows.bytes(),
          rows.start(row),
          length,
          file.rolling.shouldRollAfter(element, estimator.estimate(file.bytes + length)));
    }
  }

  /**
   * Claims the lanes (Kafka partitions or source files) that are new in a batch, which makes their
   * stored offsets known.
   */
  private void claimLanes(InputBatch<T> batch) throws IOException {
    Set<LaneName> lanes = new HashSet<>();
    LaneName last = Origin.NONE.lane();
    for (int i = 0; i < batch.size(); i++) {
      Origin origin = batch.origin(i);
      if (!origin.isNone() && !origin.lane().equals(last)) {
        last = origin.lane();
        if (!spool.hasClaimed(last)) {
          batch.checkTracked(i);
          lanes.add(last);
        }
      }
      Origin replayed = origin.replayed();
      if (replayed != null && !replayed.isNone() && !spool.hasClaimed(replayed.lane())) {
        lanes.add(replayed.lane());
      }
    }
    if (!lanes.isEmpty()) {
      environment.runExclusively(() -> spool.claim(lanes));
      lanes.stream()
          .filter(lane -> lane.epoch() == 0)
          .forEach(lane -> lastingScopes.add(lane.scope()));
      // Another run may have had other columns, which only a schema would show.
      boolean isIdle = openFiles.isEmpty();
      adoptRecoveredFiles(key -> isIdle && key.schema() != null);
    }
  }

  /** Adds a record to the open file of its key, and returns false if it is rejected instead. */
  private boolean add(InputBatch<T> batch, int index) throws IOException {
    FileKey key = batch.key(index);
    byte[] row = batch.row(index);
    OpenFile file = openFiles.get(key);
    RollingPolicy<T> rolling = file == null ? config.rolling().get() : file.rolling;
    String refusal = file == null ? committer.preparePartition(key.partition()) : null;
    if (refusal != null) {
      batch.reject(index, refusal);
      return false;
    }
    boolean isLast;
    try {
      long rowBytes = (file == null ? 0 : file.bytes) + row.length;
      isLast = rolling.shouldRollAfter(batch.element(index), estimator.estimate(rowBytes));
    } catch (RuntimeException e) {
      batch.reject(index, "the rotation policy threw: " + Causes.describe(e));
      return false;
    }
    append(file == null ? createFile(key, rolling) : file, row, 0, row.length, isLast);
    return true;
  }

  private void append(OpenFile file, byte[] row, int offset, int length, boolean isLast)
      throws IOException {
    if (file.run == null) {
      file.run = new ByteArrayBuilder(file.lastRunBytes + file.lastRunBytes / 2);
      filesWithRuns.add(file);
    }
    file.run.addRecord(row, offset, length);
    file.bytes += length;
    if (isLast) {
      seal(file);
    } else if (estimator.needsSample(file.bytes)) {
      writeSample(file, file.run);
    }
  }

  private OpenFile createFile(FileKey key, RollingPolicy<T> rolling) throws IOException {
    if (openFiles.size() >= MAX_OPEN_FILES) {
      seal(openFiles.values().iterator().next());
    }
    long id = spool.createFile(key.partition(), encodedSchema(key));
    OpenFile file = new OpenFile(id, key, rolling, environment.monotonicMillis());
    openFiles.put(key, file);
    return file;
  }

  private ByteBuffer encodedSchema(FileKey key) {
    return key.schema() == null
        ? ByteBuffer.allocate(0)
        : encodedSchemas.get(key.schema(), config.format()::encodeSchema);
  }

  /** Writes an open file's rows to nowhere, so that the estimator learns how well they compress. */
  private void writeSample(OpenFile file, ByteArrayBuilder run) throws IOException {
    Rows synced = spool.rowsOf(file.id);
    Rows all =
        reader -> {
          synced.forEachRun(reader);
          reader.accept(run.array(), 0, run.size());
        };
    fileWriter.write(
        new PendingFile(file.id, "", encodedSchema(file.key), 0, file.bytes, all),
        OutputStream.nullOutputStream());
  }

  private void flushRun(OpenFile file) throws IOException {
    if (file.run != null) {
      spool.add(file.id, file.run);
      file.lastRunBytes = file.run.size();
      file.run = null;
    }
  }

  private void seal(OpenFile file) throws IOException {
    flushRun(file);
    file.isSealed = true;
    spool.seal(file.id);
    openFiles.remove(file.key);
  }

  /**
   * Seals the files that are old enough, and advances publishing. It blocks while publishing is far
   * behind. It has to be called several times a second, also while no records come.
   */
  public void maintain() throws IOException {
    long openedBy = environment.monotonicMillis() - config.maxFileAge().toMillis();
    for (OpenFile file :
        openFiles.values().stream().takeWhile(oldest -> oldest.openedAt <= openedBy).toList()) {
      seal(file);
    }
    spool.maintain();
    adoptRecoveredFiles(key -> false);
  }

  /** Returns once all sealed files are published. */
  public void publishSealedFiles() throws IOException {
    spool.drain();
  }

  /** Returns how many files are not yet published, or have not had their rotation actions. */
  public int unfinishedFiles() {
    return spool.unfinishedFiles();
  }

  /** Publishes all files. What could not be published is still among the unfinished files. */
  public void close() throws IOException {
    openFiles.clear();
    spool.close();
  }

  /** Releases the writer's resources, and writes nothing more. */
  public void abandon() {
    spool.abandon();
  }
}
