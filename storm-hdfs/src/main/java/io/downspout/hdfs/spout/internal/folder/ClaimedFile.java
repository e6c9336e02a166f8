package io.downspout.hdfs.spout.internal.folder;

import static java.util.Objects.requireNonNull;

import io.downspout.connector.FatalConnectorException;
import io.downspout.connector.Feed;
import io.downspout.connector.Lane;
import io.downspout.connector.internal.builtin.FileDeadLetters;
import io.downspout.connector.internal.cause.Causes;
import io.downspout.connector.internal.rows.RawMessage;
import io.downspout.hadoopfs.internal.FileSystemErrors;
import io.downspout.hdfs.spout.internal.DamagedFileException;
import io.downspout.hdfs.spout.internal.DamagedRecordException;
import io.downspout.hdfs.spout.internal.ReadableRange;
import io.downspout.hdfs.spout.internal.lock.Fingerprint;
import io.downspout.hdfs.spout.internal.lock.LaneCheckpoint;
import io.downspout.hdfs.spout.internal.lock.LockFolder;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.function.LongFunction;
import org.apache.hadoop.fs.ChecksumException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A file whose lock this task holds, from the claim until its last record is acked. It adds the
 * records to the file's {@link Lane}, through which the connector kit emits them and tracks their
 * acks. It commits the acked offset to the lock, and at the end archives the file or marks it as
 * finished. {@link FileClaimer} creates it, and {@link FolderSource} drives it on the source's
 * thread.
 */
final class ClaimedFile {
  private static final Logger LOG = LoggerFactory.getLogger(ClaimedFile.class);
  private static final int RECORDS_PER_BATCH = 8192;
  private static final long LARGE_RECORD_BYTES = Runtime.getRuntime().maxMemory() / 24;

  /** How long a file must have been unchanged before a last record with no line end is logged. */
  private static final long UNTERMINATED_WARNING_MILLIS = 5000;

  final SourceFolder.ListedFile listed;
  final String lockName;

  private final SpoutPlan plan;
  private final SourceFolder folder;
  private final LockFolder locks;
  private final FileArchiver archiver;
  private final OpenFile file;
  private final String startOffset;

  /**
   * The checkpoint at which this read started, or null if records have no origins. An origin is a
   * record's source position, by which an exactly-once sink recognizes a replay. With origins, a
   * record's position in the lane is a count and not its line, because several records may share a
   * line.
   */
  private final @Nullable LaneCheckpoint startCheckpoint;

  private final String displayPath;
  private final RecordPositions positions;
  private final LongFunction<String> describeLine;
  private final Lane lane;
  private @Nullable FileRecords reader;
  private boolean ended;

  /** Whether reading stopped because a block is unavailable, so that the rest is read later. */
  private boolean postponed;

  private boolean isInArchiveTier;
  private final long claimedAt = System.nanoTime();

  /** The fingerprint that is stored in the lock. It gains a checksum if the file changes. */
  private Fingerprint fingerprint;

  private boolean changed;
  private boolean overwritten;

  /** Whether a last record with no line end was left unread, because more of it may be written. */
  private boolean skippedUnterminatedRecord;

  private boolean hasLargeRecord;

  /** Where and why reading was given up, or null. */
  private @Nullable String damage;

  private long count;
  private @Nullable Object lastReaderOffset;
  private long committedPosition = -1;
  private long committedAt = System.nanoTime();

  /** How long the last commit took. */
  private long commitNanos;

  ClaimedFile(
      SpoutPlan plan,
      SourceFolder folder,
      LockFolder locks,
      FileArchiver archiver,
      SourceFolder.ListedFile listed,
      OpenFile file,
      String offset,
      FileLanes lanes,
      Feed feed) {
    this.plan = plan;
    this.folder = folder;
    this.locks = locks;
    this.archiver = archiver;
    this.listed = listed;
    this.file = file;
    this.fingerprint = file.fingerprint;
    this.startOffset = LaneCheckpoint.readerOffsetIn(offset);
    startCheckpoint = LaneCheckpoint.parse(offset);
    count = startCheckpoint == null ? 0 : startCheckpoint.count();
    this.displayPath = folder.describe(listed.name());
    this.positions = new RecordPositions(displayPath, startOffset);
    describeLine = positions::describe;
    this.lockName = LockFolder.nameFor(listed.name());
    this.lane =
        startCheckpoint == null
            ? feed.openLane(0, describeLine)
            : feed.openLane(count + 1, at -> displayPath + ", record " + at)
                .withOrigins(
                    startCheckpoint.lane().toString(),
                    () -> lanes.horizonFor(startCheckpoint.lane()));
  }

  /** Whether a record is in flight that is so large that the heap may not hold another. */
  boolean hasLargeRecordInFlight() {
    hasLargeRecord &= !lane.isSettled();
    return hasLargeRecord;
  }

  boolean isFullyRead() {
    return ended;
  }

  /**
   * Reads a batch of records, or fewer if the feed, the queue of records to emit, fills up. Throws
   * on an outage. A problem with this file alone ends its reading with a dead letter, or postpones
   * it.
   */
  void read(Feed feed) throws IOException {
    try {
      readBatch(feed);
    } catch (FatalConnectorException e) {
      throw e;
    } catch (DamagedFileException | RuntimeException | ChecksumException e) {
      rejectRemainder(Causes.describe(e));
    } catch (IOException e) {
      if (FileSystemErrors.isMissingBlock(e)) {
        handleMissingBlock(e, feed);
      } else if (FileSystemErrors.isFileInaccessible(e)) {
        isInArchiveTier = FileSystemErrors.isInArchiveTier(e);
        rejectRemainder(inaccessibleReason(e));
      } else {
        throw e;
      }
    }
  }

  /** Returns the dead letter's reason for a file that is forbidden or in an archive tier. */
  static String inaccessibleReason(IOException error) {
    return (FileSystemErrors.isInArchiveTier(error)
            ? "the object is in an archive tier; restore it, and the next run reads it: "
            : "")
        + Causes.describe(error);
  }

  /** Gives up on the file if HDFS has lost a block for good, and otherwise postpones it. */
  private void handleMissingBlock(IOException error, Feed feed) throws IOException {
    if (file.hasLostBlock()) {
      rejectRemainder("HDFS has lost a block of it: " + Causes.describe(error));
    } else {
      feed.report(
          folder.describe(listed.name())
              + " is tried again after the other files, as no data node gives one of its blocks");
      postponed = true;
      closeReader();
    }
  }

  /** Whether the rest of the file is to be read later. */
  boolean isPostponed() {
    return postponed;
  }

  /**
   * Opens the reader if necessary, and reads a batch. Some readers wrap the file system's
   * exceptions in unchecked ones, which are turned back into an IOException here.
   */
  private void readBatch(Feed feed) throws IOException, DamagedFileException {
    try {
      if (reader == null) {
        reader =
            plan.readers()
                .open(
                    folder.fs,
                    file.path,
                    startOffset,
                    new ReadableRange(
                        file.stream(), file.fingerprint.length(), this::isLastRecordComplete));
        lastReaderOffset = startCheckpoint == null ? null : reader.offset();
      }
      for (int i = 0; i < RECORDS_PER_BATCH && !ended && !hasLargeRecord && feed.hasRoom(); i++) {
        readRecord(reader);
      }
    } catch (RuntimeException e) {
      if (FileSystemErrors.isEnvironmental(e)) {
        throw new IOException(e);
      }
      throw e;
    }
  }

  /**
   * Whether a last record with no line end is complete: the spout does not follow growing files,
   * and this file has not changed since it was opened.
   */
  private boolean isLastRecordComplete() throws IOException {
    skippedUnterminatedRecord =
        plan.scan().follow() || !file.fingerprint.isSameAs(file.currentFingerprint());
    return !skippedUnterminatedRecord;
  }

  private void readRecord(FileRecords from) throws IOException, DamagedFileException {
    try {
      List<Object> values = from.next();
      if (values == null) {
        closeReader();
      } else if (values.size() + plan.metadata().size() != plan.fields().size()) {
        throw new FatalConnectorException(
            "the reader gives "
                + values.size()
                + " values, but the output fields are "
                + plan.fields());
      } else {
        long at = positions.advance(from);
        int size;
        if (values instanceof RawMessage raw) {
          raw.setLine(at, describeLine);
          // The decoded row is held beside the line.
          size = 2 * raw.length();
        } else {
          size = RecordSizes.sizeOf(values);
        }
        hasLargeRecord = size > LARGE_RECORD_BYTES;
        lane.add(
            nextLanePosition(at),
            plan.stream(),
            plan.withMetadata(values, displayPath, from),
            size,
            checkpoint(from));
      }
    } catch (DamagedRecordException e) {
      long at = positions.advance(from);
      hasLargeRecord = 2L * e.payload().length > LARGE_RECORD_BYTES;
      lane.reject(
          nextLanePosition(at),
          e.payload(),
          positions.describe(at),
          Causes.describe(e),
          checkpoint(from));
    }
  }

  /** Returns the lane position for the next record, and counts the record if it has an origin. */
  private long nextLanePosition(long at) {
    return startCheckpoint == null ? at : ++count;
  }

  /** Returns the checkpoint after the record just read, or null if a read cannot resume there. */
  private @Nullable Object checkpoint(FileRecords from) {
    Object readerOffset = from.offset();
    if (startCheckpoint == null) {
      return readerOffset;
    }
    // If the reader's offset has not moved, a restart returns this record again, and it must then
    // get the same count.
    boolean moved = !readerOffset.equals(lastReaderOffset);
    lastReaderOffset = readerOffset;
    return moved
        ? new LaneCheckpoint(startCheckpoint.lane(), count, startCheckpoint.reader(), readerOffset)
        : null;
  }

  /** Gives up on the rest of the file with one dead letter. Earlier records are still delivered. */
  void rejectRemainder(String reason) {
    long at =
        reader == null || reader.lineNumber() == 0
            ? positions.current()
            : positions.advance(reader);
    damage = positions.describe(at) + ": " + reason;
    lane.reject(
        nextLanePosition(at),
        new byte[0],
        positions.describe(at),
        reason + FileDeadLetters.REST_NOT_READ,
        null);
    closeReader();
  }

  private void closeReader() {
    ended = true;
    if (reader != null) {
      reader.close();
    }
    reader = null;
  }

  /**
   * Whether reading has ended and no record is pending. A file that is open for writing on HDFS is
   * also held for as long as a file has to be unchanged before it is read. Its modification time
   * does not show whether it is still growing.
   */
  boolean isFinished() {
    return ended
        && lane.isSettled()
        && (!file.hasWriter
            || plan.scan().follow()
            || System.nanoTime() - claimedAt >= plan.scan().settle().toNanos());
  }

  /**
   * Whether the file changed while it was read, so that there is more to read. Valid after {@link
   * #finish}.
   */
  boolean hasChanged() {
    return changed;
  }

  private void detectChange() throws IOException {
    Fingerprint now = file.isReadable() ? file.currentFingerprint() : fingerprint;
    changed = !fingerprint.isSameAs(now) && (now != null || folder.keepsFiles());
    if (changed && !folder.keepsFiles()) {
      overwritten = requireNonNull(now).length() <= fingerprint.length();
      fingerprint = fingerprint.withChecksum(Fingerprint.contentOf(file.stream()));
    } else if (changed) {
      overwritten = file.isOverwritten();
    }
    if (changed && !plan.scan().follow() && now != null) {
      LOG.warn(
          "{} changed while it was read; {} once it is still. If files are written this slowly,"
              + " raise settle",
          displayPath,
          overwritten ? "it is read again" : "the rest is read");
    } else if (skippedUnterminatedRecord
        && !changed
        && System.currentTimeMillis() - fingerprint.modified() > UNTERMINATED_WARNING_MILLIS) {
      LOG.warn(
          "The last record of {} has no line end, and is not read unless it gets one", displayPath);
    }
  }

  /**
   * Archives or quarantines the file or marks it as finished, or else releases it to be resumed
   * later. Nothing is changed if another task has taken over the lock.
   */
  void finish() throws IOException {
    String problem = damage != null ? damage : lane.strandedReason();
    if (!postponed) {
      detectChange();
    }
    if (postponed || isInArchiveTier || (folder.keepsFiles() ? problem != null : changed)) {
      release(); // A later read resumes at the problem, perhaps with other options.
    } else if (folder.keepsFiles()) {
      if (locks.owns(lockName)) {
        locks.markFinished(
            lockName,
            fingerprint,
            LaneCheckpoint.readerOffsetIn(offset()),
            startCheckpoint != null);
      }
    } else if (locks.owns(lockName)) {
      archiveOrQuarantine(problem);
    }
    abandon();
  }

  private void archiveOrQuarantine(@Nullable String problem) throws IOException {
    try {
      if (problem == null) {
        archiver.archive(listed.name(), file, LaneCheckpoint.readerOffsetIn(offset()));
      } else {
        folder.quarantine(file.path, listed.name(), problem);
      }
      locks.delete(lockName);
    } catch (IOException e) {
      if (!FileSystemErrors.isInArchiveTier(e)) {
        throw e;
      }
      LOG.warn("{} stays where it is, as it is in an archive tier", displayPath);
      isInArchiveTier = true;
      release();
    }
  }

  /** Whether the file remains in the source folder after it is finished. */
  boolean staysInPlace() {
    return isInArchiveTier || folder.keepsFiles();
  }

  /**
   * Commits the acked offset if that is due by time or by count, which also serves as the lock's
   * heartbeat. Returns false if another task has taken over the lock.
   */
  boolean commitIfDue(long now) throws IOException {
    long reached = lane.firstUnfinished();
    // Commits by count are spaced so that they take at most about a tenth of the time.
    boolean byCount =
        plan.commitCount() > 0
            && reached - Math.max(1, committedPosition) >= plan.commitCount()
            && now - committedAt >= 10 * commitNanos;
    if (!byCount && now - committedAt < plan.heartbeatNanos()) {
      return true;
    }
    committedPosition = reached;
    boolean owned = commit(false);
    committedAt = System.nanoTime();
    commitNanos = committedAt - now;
    if (!owned) {
      LOG.warn("Another task has taken over {}", folder.describe(listed.name()));
    }
    return owned;
  }

  /** Commits the acked offset and releases the lock, so that any task can resume at once. */
  void release() throws IOException {
    commit(true);
  }

  private boolean commit(boolean release) throws IOException {
    // If a damaged or changed file has no pending records, its lane ends here: the lock gets an
    // offset without the lane's name. Exactly-once sinks keep state for a lane until all older
    // lanes have ended, so a file that is never repaired would make them keep it for ever.
    boolean endsLane =
        release && (damage != null || changed) && lane.isSettled() && lane.strandedReason() == null;
    return locks.update(
        lockName,
        fingerprint.toString(),
        endsLane ? LaneCheckpoint.readerOffsetIn(offset()) : offset(),
        release);
  }

  /**
   * Returns the offset to commit. For a file that was overwritten during the read, that is the
   * start offset, because the records may have come from either content.
   */
  private String offset() {
    Object checkpoint = lane.checkpoint();
    return overwritten
        ? startOffset
        : checkpoint != null
            ? checkpoint.toString()
            : Objects.toString(startCheckpoint, startOffset);
  }

  /** Closes the file and ends its lane, without touching the lock. */
  void abandon() {
    closeReader();
    file.close();
    lane.abandon();
  }
}
