package io.downspout.hdfs.spout.internal.folder;

import io.downspout.connector.FatalConnectorException;
import io.downspout.connector.Feed;
import io.downspout.connector.Lane;
import io.downspout.connector.internal.cause.Causes;
import io.downspout.connector.internal.shape.FileLetters;
import io.downspout.hdfs.internal.Blocks;
import io.downspout.hdfs.internal.Failures;
import io.downspout.hdfs.spout.internal.DamagedFileException;
import io.downspout.hdfs.spout.internal.DamagedRecordException;
import io.downspout.hdfs.spout.internal.lock.LockEntry;
import io.downspout.hdfs.spout.internal.lock.LockFolder;
import java.io.IOException;
import java.util.List;
import org.apache.hadoop.fs.ChecksumException;
import org.apache.hadoop.hdfs.BlockMissingException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A file whose lock this task holds: its reader, its lane and its recorded progress. */
final class ClaimedFile {
  private static final Logger LOG = LoggerFactory.getLogger(ClaimedFile.class);
  private static final int RECORDS_PER_TURN = 8192;

  final SourceFolder.Listed listed;
  final String lockName;

  private final SpoutPlan plan;
  private final SourceFolder folder;
  private final LockFolder locks;
  private final SourceFolder.Ready ready;
  private final String startOffset;
  private final Lane lane;
  private @Nullable FileRecords reader;
  private boolean ended;
  private boolean putOff;
  private @Nullable String damage;
  private long position;
  private long committedPosition = -1;
  private long committedAt = System.nanoTime();
  private long commitNanos;
  private volatile boolean hasLines;

  ClaimedFile(
      SpoutPlan plan,
      SourceFolder folder,
      LockFolder locks,
      SourceFolder.Listed listed,
      SourceFolder.Ready ready,
      String startOffset,
      Feed feed) {
    this.plan = plan;
    this.folder = folder;
    this.locks = locks;
    this.listed = listed;
    this.ready = ready;
    this.startOffset = startOffset;
    this.lockName = LockFolder.nameFor(listed.name());
    this.lane = feed.openLane(0, this::origin);
  }

  private String origin(long at) {
    String file = folder.describe(listed.name());
    if (hasLines) {
      return file + ":" + at;
    }
    return at == 0
        ? file
        : file
            + ", record "
            + at
            + (startOffset.equals(LockEntry.START) ? "" : " after " + startOffset);
  }

  boolean isRead() {
    return ended;
  }

  /** Reads on while there is room. */
  void read(Feed feed) throws IOException {
    try {
      readSome(feed);
    } catch (FatalConnectorException e) {
      throw e;
    } catch (DamagedFileException | RuntimeException | ChecksumException e) {
      condemn(Causes.describe(e));
    } catch (IOException e) {
      if (Causes.find(e, BlockMissingException.class) != null) {
        missBlock(e, feed);
      } else if (Failures.isRefusal(e)) {
        condemn(Causes.describe(e));
      } else {
        throw e;
      }
    }
  }

  private void missBlock(IOException error, Feed feed) throws IOException {
    if (Blocks.areLost(folder.fs, ready.path())) {
      condemn("HDFS has lost a block of it: " + Causes.describe(error));
    } else {
      feed.report(
          folder.describe(listed.name())
              + " is tried again after the other files, as no data node gives one of its blocks");
      putOff = true;
      closeReader();
    }
  }

  /** Whether the rest of the file is to be read later. */
  boolean isPutOff() {
    return putOff;
  }

  /** Some readers wrap what the file system throws. */
  private void readSome(Feed feed) throws IOException, DamagedFileException {
    try {
      if (reader == null) {
        reader = plan.readers().open(folder.fs, ready.path(), startOffset);
      }
      for (int i = 0; i < RECORDS_PER_TURN && !ended && feed.hasRoom(); i++) {
        readRecord(reader);
      }
    } catch (RuntimeException e) {
      if (Failures.isRemote(e)) {
        throw new IOException(e);
      }
      throw e;
    }
  }

  private void readRecord(FileRecords from) throws IOException, DamagedFileException {
    try {
      List<Object> values = from.next();
      if (values == null) {
        closeReader();
      } else if (values.size() != plan.fields().size()) {
        throw new FatalConnectorException(
            "the reader gives "
                + values.size()
                + " values, but the output fields are "
                + plan.fields());
      } else {
        lane.add(advance(from), plan.stream(), values, RecordSizes.sizeOf(values), from.offset());
      }
    } catch (DamagedRecordException e) {
      long at = advance(from);
      lane.reject(at, e.payload(), origin(at), Causes.describe(e), from.offset());
    }
  }

  private long advance(FileRecords from) {
    long line = from.lineNumber();
    if (position == 0) {
      hasLines = line > 0;
    }
    position = line > 0 ? Math.max(position, line) : position + 1;
    return position;
  }

  /** Gives up on the rest of the file. The records before this point still go through. */
  void condemn(String reason) {
    long at = reader == null || reader.lineNumber() == 0 ? position : advance(reader);
    damage = origin(at) + ": " + reason;
    lane.reject(at, new byte[0], origin(at), reason + FileLetters.REST_NOT_READ, null);
    closeReader();
  }

  private void closeReader() {
    ended = true;
    if (reader != null) {
      reader.close();
    }
    reader = null;
  }

  boolean isFinished() {
    return ended && lane.isSettled();
  }

  /** Puts the file away and frees its lock, unless another task has taken it meanwhile. */
  void finish() throws IOException {
    String problem = damage != null ? damage : lane.strandedReason();
    if (putOff || (folder.keepsFiles() && problem != null)) {
      release(); // The next run goes on from the trouble, perhaps with other options.
    } else if (folder.keepsFiles()) {
      if (locks.owns(lockName)) {
        locks.markFinished(lockName);
      }
    } else if (locks.owns(lockName)) {
      if (problem == null) {
        folder.archive(ready.path(), listed.name());
      } else {
        folder.quarantine(ready.path(), listed.name(), problem);
      }
      locks.delete(lockName);
    }
    abandon();
  }

  /** Records progress if that is due, and returns false if the lock has been lost. */
  boolean commitIfDue(long now) throws IOException {
    long reached = lane.firstUnfinished();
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

  /** Records progress and gives the lock up, so that any task can resume at once. */
  void release() throws IOException {
    commit(true);
  }

  private boolean commit(boolean giveUp) throws IOException {
    Object checkpoint = lane.checkpoint();
    return locks.update(
        lockName,
        ready.fingerprint(),
        checkpoint == null ? startOffset : checkpoint.toString(),
        giveUp);
  }

  void abandon() {
    closeReader();
    lane.abandon();
  }
}
