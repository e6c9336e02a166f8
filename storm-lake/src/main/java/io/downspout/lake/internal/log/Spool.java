package io.downspout.lake.internal.log;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toCollection;
import static java.util.stream.Collectors.toSet;

import io.downspout.connector.internal.origin.LaneName;
import io.downspout.connector.internal.origin.Lineage;
import io.downspout.connector.internal.origin.Origin;
import io.downspout.lake.internal.commit.Destination;
import io.downspout.lake.internal.commit.PendingFile;
import io.downspout.lake.internal.dedup.EarlierOffsets;
import io.downspout.lake.internal.dedup.StoredOffsets;
import io.downspout.lake.internal.format.ByteArrayBuilder;
import io.downspout.lake.internal.format.Rows;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps one task's records durable between their ack and the publishing of their file. It is the
 * entry to this package: the lake writer adds rows and seals files, and the spool appends those
 * changes to its {@link WriteAheadLog}, has {@link FilePublisher} publish the sealed files, and has
 * {@link LogRecovery} take over the logs of dead tasks.
 *
 * <p>Changes are buffered until {@link #sync}. After any exception the spool has to be abandoned,
 * and a new one then takes its log over as it would after a crash. It is used by the writer's
 * thread only.
 */
public final class Spool {
  private static final Logger LOG = LoggerFactory.getLogger(Spool.class);

  /**
   * Above this size of sealed rows, or {@link #MAX_RUNNING} publishing operations, {@link
   * #maintain} blocks. That holds back new records.
   */
  private static final long MAX_SEALED_BYTES = 1 << 30;

  private static final int MAX_RUNNING = 10_000;

  private static final int MAX_CLAIM_FILES = 100;
  private static final int MANY_SEGMENTS = 500;
  private static final int MAX_RESTORES_IN_A_ROW = 3;

  private interface Step {
    void run() throws IOException;
  }

  private final LogStore store;
  private final WriterId writer;
  private final Environment environment;
  private final OtherLogs otherLogs;
  private final AbandonedLogs abandonedLogs;
  private final ForeignLogs foreignLogs;
  private final BackgroundDeletion deletion;
  private final LaneClaims claims;
  private final FilePublisher publisher;
  private final EntryBuffer entries = new EntryBuffer(false);
  private final List<PendingFile> recoveredFiles = new ArrayList<>();
  private LogState state = new LogState(new StoredOffsets());
  private StoredOffsets unsyncedOffsets = new StoredOffsets();
  private @Nullable WriteAheadLog log;

  /** The log of the writer for which this spool publishes a foreign log, or null. */
  private @Nullable WriteAheadLog principal;

  private boolean hasFencedLiveWriter;
  private int unpublishedForeignLogs;
  private int restores;

  /**
   * Creates a spool that has yet to be {@linkplain #open opened}.
   *
   * @param others finds the destinations of the logs that bolts with other settings have left
   */
  public Spool(
      LogStore store,
      Destination destination,
      DestinationFinder<Destination> others,
      WriterId writer,
      Environment environment) {
    this.store = store;
    this.writer = writer;
    this.environment = environment;
    otherLogs = new OtherLogs(store, environment);
    abandonedLogs = new AbandonedLogs(writer, otherLogs);
    foreignLogs = new ForeignLogs(store, writer, environment, otherLogs, others);
    deletion = new BackgroundDeletion(store, environment);
    claims = new LaneClaims(store, writer, otherLogs);
    publisher = new FilePublisher(destination, environment);
  }

  /**
   * Starts a new log, which takes over the logs of this task's dead predecessors. Those of other
   * groups are published at once.
   *
   * @param previous the {@link #unpublishedLog} of the spool that this task had before, or null
   */
  public void open(@Nullable String previous) throws IOException {
    if (previous != null) {
      LogListing.LogFiles files = otherLogs.list().logs.get(previous);
      if ((files == null || files.segments.isEmpty()) && !otherLogs.isTakenOver(previous)) {
        throw LogState.damaged(store, LogListing.name(previous, LogListing.SEGMENT, 0));
      }
    }
    List<LogListing.LogFiles> abandoned = abandonedLogs.find(AbandonedLogs.Occasion.OPEN, null);
    replaceLog(inOwnGroup(abandoned), false);
    foreignLogs.publishAbandoned(abandoned, log(), false);
  }

  private Set<String> inOwnGroup(List<LogListing.LogFiles> logs) {
    return logs.stream()
        .filter(other -> other.isOf(writer))
        .map(other -> other.id)
        .collect(toCollection(TreeSet::new));
  }

  /** Returns the id of the log if it has rows that are not published, and otherwise null. */
  public @Nullable String unpublishedLog() {
    return log != null && log.segments() > 0 && state.liveBytes > 0 ? log.id : null;
  }

  /**
   * Takes over one log of this spool's group, publishes it and closes, for a writer of another
   * group. Returns whether every file is finished.
   */
  boolean publishInPlaceOf(String id, WriteAheadLog caller) throws IOException {
    principal = caller;
    try {
      replaceLog(Set.of(id), false);
      if (!state.files.isEmpty()) {
        LOG.warn(
            "An earlier run left acked records in {}. This run publishes them with that run's"
                + " settings",
            store.describe(id));
      }
      sealAll();
      replaceLog(Set.of(), false);
      log().releaseLease();
      return state.files.isEmpty();
    } catch (IOException | RuntimeException e) {
      // This process goes on, so the log would otherwise seem to have a live writer.
      if (log != null) {
        log.tryDelete(LogListing.name(log.id, LogListing.LEASE));
      }
      throw e;
    } finally {
      abandon();
    }
  }

  /**
   * Runs a step. If it fails because an operator has moved or deleted the log, this writes a new
   * log from the spool's own copy of the rows, and runs the step again.
   */
  private void runRestoring(Step step) throws IOException {
    for (int attempt = 0; ; attempt++) {
      try {
        step.run();
        return;
      } catch (IOException e) {
        boolean isMissing = e instanceof LeaseLostException || store.isMissingFile(e);
        if (!isMissing
            || attempt == MAX_RESTORES_IN_A_ROW
            || !state.isConsistent
            || store.exists(LogListing.name(log().id, LogListing.LEASE))) {
          throw e;
        }
        restore();
      }
    }
  }

  private void restore() throws IOException {
    restores++;
    WriteAheadLog lost = log();
    publisher.collectAll(entries);
    entries.applyTo(state);
    publisher.restageLostFiles(state, store);
    // Another writer may have claimed the lanes while this one's claims were missing.
    claims.lanes.clear();
    Set<Long> known = Set.copyOf(state.files.keySet());
    adopt(
        new LogRecovery(store, writer, environment, otherLogs).restore(lost, state), known, false);
    LOG.warn(
        "{} was moved or deleted while this task used it. The task has written its spool again from"
            + " its own copy",
        store.describe(LogListing.name(lost.id, LogListing.LEASE)));
  }

  /** Returns how often the log was found to be moved or deleted. */
  public int restores() {
    return restores;
  }

  private WriteAheadLog log() {
    return requireNonNull(log);
  }

  /**
   * Returns the open files that were recovered from other logs since the last call. The caller may
   * add rows to them, and has to seal them in the end.
   */
  public List<PendingFile> takeRecoveredFiles() {
    List<PendingFile> files = List.copyOf(recoveredFiles);
    recoveredFiles.clear();
    return files;
  }

  public boolean hasClaimed(LaneName lane) {
    return claims.lanes.contains(lane);
  }

  /**
   * Claims some lanes, and takes over any log that conflicts with the claim. Afterwards {@link
   * #isStored} and {@link #earlierOffsets} know every stored record of those lanes. No change may
   * be waiting for a sync.
   */
  public void claim(Set<LaneName> lanes) throws IOException {
    runRestoring(() -> claimOnce(lanes));
  }

  private void claimOnce(Set<LaneName> lanes) throws IOException {
    log().claim(lanes);
    claims.lanes.addAll(lanes);
    while (true) {
      List<LogListing.LogFiles> conflicts = claims.findConflicts(lanes, log(), state.storedOffsets);
      log().checkLease();
      if (conflicts.isEmpty()) {
        return;
      }
      Set<String> ids = conflicts.stream().map(other -> other.id).collect(toSet());
      Set<String> inGroup = inOwnGroup(conflicts);
      if (otherLogs.hasLiveSuccessor(otherLogs.list(), ids)) {
        environment.backOff();
        log().heartbeatIfDue();
      } else if (inGroup.isEmpty()) {
        foreignLogs.publishConflicting(conflicts.get(0), log());
      } else {
        replaceLog(inGroup, false);
      }
    }
  }

  /** Returns the offsets that this bolt stored under other settings. Usually there are none. */
  public Collection<EarlierOffsets> earlierOffsets() {
    return claims.earlierOffsets.values();
  }

  /** Whether a record is stored, or will be after the next sync. */
  public boolean isStored(Origin origin, long part) {
    return state.storedOffsets.contains(origin, part) || unsyncedOffsets.contains(origin, part);
  }

  /** Records the origin of a row that is being added. */
  public void markStored(Origin origin, long part) {
    unsyncedOffsets.add(origin, part);
  }

  /**
   * Records the origins of a batch of rows, which differ from the first only in their positions.
   */
  public void markStored(Origin first, long part, long[] positions) {
    unsyncedOffsets.add(first, part, positions);
  }

  /** Whether no record of a lane is stored from a position on, as is usual. */
  public boolean hasNothingFrom(Origin origin, long part) {
    return state.storedOffsets.hasNothingFrom(origin, part)
        && unsyncedOffsets.hasNothingFrom(origin, part);
  }

  /** Starts a file, and returns its id. */
  public long createFile(String partition, ByteBuffer schema) throws IOException {
    long id = environment.random();
    entries.created(id, partition, schema, environment.now());
    return id;
  }

  /** Adds a run of rows to an open file. */
  public void add(long fileId, ByteArrayBuilder run) throws IOException {
    entries.records(fileId, run.array(), 0, run.size());
  }

  /** Marks a file as complete. It is published after the next sync. */
  public void seal(long fileId) throws IOException {
    entries.add(EntryBuffer.SEALED, fileId);
  }

  /** Returns the rows of a file that have been synced. */
  public Rows rowsOf(long fileId) {
    LogState.FileState file = state.files.get(fileId);
    return file == null ? reader -> {} : file.rowBuffer.rows();
  }

  /** Makes all changes durable in one write, after which their records may be acked. */
  public void sync() throws IOException {
    runRestoring(this::flush);
  }

  private void flush() throws IOException {
    if (!unsyncedOffsets.lanes().isEmpty()) {
      entries.offsets(unsyncedOffsets);
      unsyncedOffsets = new StoredOffsets();
    }
    if (!entries.isEmpty()) {
      entries.flush(log(), state);
      log().checkLease();
    }
  }

  /**
   * Advances the publishing of sealed files, sends the heartbeat, takes over the logs of dead
   * tasks, and compacts the log when that is due.
   */
  public void maintain() throws IOException {
    runRestoring(this::maintainOnce);
  }

  private void maintainOnce() throws IOException {
    do {
      advance(isBehind());
    } while (isBehind());
    List<LogListing.LogFiles> abandoned =
        log().heartbeatIfDue()
            ? abandonedLogs.find(AbandonedLogs.Occasion.HEARTBEAT, log)
            : List.of();
    Set<String> inGroup = inOwnGroup(abandoned);
    if (!inGroup.isEmpty() || needsCompaction()) {
      claims.lanes.retainAll(state.storedOffsets.lanes());
      replaceLog(inGroup, true);
    }
    foreignLogs.publishAbandoned(abandoned, log(), false);
  }

  private boolean isBehind() {
    return state.sealedBytes > MAX_SEALED_BYTES || publisher.running() > MAX_RUNNING;
  }

  /**
   * Whether the log should be replaced by a snapshot. That copies all unpublished rows and waits
   * for the publishing operations, so it is put off until it is cheap, unless the log is very
   * large.
   */
  private boolean needsCompaction() {
    long threshold = environment.compactionThresholdBytes();
    long live = state.liveBytes;
    long garbage = log().bytes() - live;
    int fileOverhead = log().claimFiles() / MAX_CLAIM_FILES + log().segments() / MANY_SEGMENTS;
    boolean isVeryLarge = garbage > 4 * live + 16 * threshold;
    boolean isMostlyGarbage = garbage > live + threshold;
    boolean hasTooManyFiles = fileOverhead * threshold > 2 * live;
    boolean isAllGarbage = state.files.isEmpty() && garbage > threshold / 64;
    return isVeryLarge
        || (publisher.running() == 0
            && !deletion.isRunning()
            && (isMostlyGarbage || hasTooManyFiles || isAllGarbage));
  }

  /** Logs the results of finished publishing operations, and then starts the next ones. */
  private void advance(boolean waits) throws IOException {
    publisher.collect(entries, waits);
    flush();
    publisher.start(state, log(), entries);
    if (waits) {
      log().heartbeatIfDue();
    }
    if (principal != null) {
      principal.heartbeatIfDue();
    }
  }

  /** Returns once all sealed files are published. */
  public void drain() throws IOException {
    runRestoring(this::drainOnce);
  }

  private void drainOnce() throws IOException {
    do {
      advance(true);
    } while (publisher.running() > 0 || !entries.isEmpty());
  }

  /** Replaces the log by a new one, which also takes over some other logs of its group. */
  private void replaceLog(Set<String> others, boolean deletesInBackground) throws IOException {
    if (log != null) {
      drainOnce();
      deletion.await(log);
    }
    Set<Long> known = Set.copyOf(state.files.keySet());
    adopt(
        new LogRecovery(store, writer, environment, otherLogs)
            .takeOver(others, log, state, claims.lanes),
        known,
        deletesInBackground);
  }

  /**
   * Goes on with the result of a takeover.
   *
   * @param known the ids of the files that the spool had before
   */
  private void adopt(LogRecovery.Result next, Set<Long> known, boolean deletesInBackground)
      throws IOException {
    state.close();
    state = next.state();
    log = next.log();
    hasFencedLiveWriter |= next.fencedLiveWriter();
    state.files.values().stream()
        .filter(file -> file.status == LogState.Status.OPEN && !known.contains(file.id))
        .forEach(file -> recoveredFiles.add(file.toPendingFile()));
    if (deletesInBackground) {
      deletion.start(next);
    } else {
      next.deleteOldLogs(store);
    }
  }

  /**
   * Returns how many files are not yet published, or have not had their rotation actions. After
   * {@link #close}, each of this job's logs that this bolt cannot publish counts as one.
   */
  public int unfinishedFiles() {
    return state.files.size() + unpublishedForeignLogs;
  }

  /**
   * Publishes all files, including those that other runs may have left, and leaves only a manifest
   * with the stored offsets.
   */
  public void close() throws IOException {
    runRestoring(this::closeOnce);
  }

  private void closeOnce() throws IOException {
    sealAll();
    deletion.await(log());
    List<LogListing.LogFiles> abandoned = abandonedLogs.find(AbandonedLogs.Occasion.CLOSE, log);
    if (!inOwnGroup(abandoned).isEmpty()) {
      replaceLog(inOwnGroup(abandoned), false);
      sealAll();
    }
    unpublishedForeignLogs = foreignLogs.publishAbandoned(abandoned, log(), true);
    List<String> obsolete = new ArrayList<>(claims.absorbClosedLogs(state));
    claims.lanes.clear();
    replaceLog(Set.of(), false);
    // A fenced writer that found no trace of its takeover would write its records a second time.
    boolean needsHistory =
        hasFencedLiveWriter
            || (!state.history.isEmpty() && !writer.description().lineage().equals(Lineage.NONE));
    if (state.files.isEmpty() && state.storedOffsets.lanes().isEmpty() && !needsHistory) {
      obsolete.add(LogListing.name(log().id, LogListing.MANIFEST));
    }
    for (String manifest : obsolete) {
      store.delete(manifest);
    }
    log().releaseLease();
  }

  private void sealAll() throws IOException {
    flush();
    for (LogState.FileState file : state.files.values()) {
      if (file.status == LogState.Status.OPEN) {
        seal(file.id);
      }
    }
    drainOnce();
  }

  /** Releases the log's resources after a failure, and writes nothing more. */
  public void abandon() {
    if (log != null) {
      log.abandon();
    }
    state.close();
  }
}
