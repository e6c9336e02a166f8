package io.downspout.hdfs.spout.internal.lock;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import io.downspout.connector.FatalConnectorException;
import io.downspout.connector.internal.settings.JobIdentity;
import io.downspout.hadoopfs.internal.FileSystemClock;
import io.downspout.hadoopfs.internal.FileSystems;
import io.downspout.hadoopfs.internal.Leases;
import io.downspout.hadoopfs.internal.ObjectStore;
import io.downspout.hadoopfs.internal.ShortDigest;
import io.downspout.hdfs.internal.TaskIdentity;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RemoteIterator;
import org.apache.hadoop.util.functional.RemoteIterators;
import org.jspecify.annotations.Nullable;

/**
 * Acquires, renews and takes over the lock files of one source folder, for one session of one task,
 * which lasts until the task reconnects. A lock holds a {@link LockEntry} with its owner and the
 * offset at which to resume. Locks only keep tasks from doing the same work: if two tasks ever hold
 * one lock, records are duplicated but none is lost.
 *
 * <p>For files that are kept in place, the subfolder {@code .done} holds the last entry of each
 * finished file, and the entries of files that were replaced under their names.
 *
 * <p>The spout's main loop calls this class on the source's thread. It writes through {@link
 * LockWriter}.
 */
public final class LockFolder {
  /**
   * The counter that the names of lanes are made from, for exactly-once.
   *
   * @param scope a random number that is chosen when the counter starts
   */
  public record Epoch(long scope, long number) {}

  /**
   * The lock that a task holds while it takes over another lock. Apache Storm's own spout uses it
   * too.
   */
  private static final String DIR_LOCK = "DIRLOCK";

  private static final String TEMPORARY = ".writing~";
  private static final String FINISHED = ".done";
  private static final String FOLLOWED = ".followed";

  /** Holds the digest of the job that last used the folder, as the offset of an entry. */
  private static final String JOB = ".job1";

  /**
   * Holds the {@link Epoch} as an entry: the number in place of the time, and the scope as offset.
   */
  private static final String EPOCH = ".epoch1";

  /** Starts the first line of a file in {@link #FINISHED}, which names its source folder. */
  private static final String SOURCE_LINE_START = "source1 ";

  private static final int MAX_REPLACED_ENTRIES = 32;
  private static final int READ_ATTEMPTS = 5;
  private static final int TAIL_BYTES = 8192;

  /** The clock of the lock folder's file system. */
  public final FileSystemClock clock;

  private final FileSystem fs;
  private final Path folder;
  private final TaskIdentity self;
  private final String ownPrefix;
  private final String sourceLine;
  private final StaleLockDetector staleLockDetector;
  private final LockWriter writer;
  private final HardLinkLockCreator linkCreator;

  /**
   * Creates the folder if it is missing.
   *
   * @param sourceId a digest that identifies the source folder
   */
  public LockFolder(
      FileSystem fs,
      Path folder,
      String sourceId,
      TaskIdentity self,
      StaleLockDetector staleLockDetector)
      throws IOException {
    sourceLine = SOURCE_LINE_START + sourceId + "\n";
    this.fs = fs;
    this.folder = folder;
    this.self = self;
    this.ownPrefix = self.token() + "~";
    this.staleLockDetector = staleLockDetector;
    this.writer = new LockWriter(fs, new Path(folder, TEMPORARY + self.token()));
    linkCreator =
        new HardLinkLockCreator(
            fs, new Path(folder, TEMPORARY + self.token() + "~pattern"), self, writer);
    clock = new FileSystemClock(fs, new Path(folder, TEMPORARY + self.token() + "~clock"));
    writer.makeFolder(folder);
  }

  /**
   * Returns the lock's name for a path within the source folder. A file directly in that folder has
   * a lock of the same name, as Apache's spout expects.
   */
  public static String nameFor(String relative) {
    if (!relative.contains("/") && !relative.equalsIgnoreCase(DIR_LOCK)) {
      return relative;
    }
    String name = relative.substring(relative.lastIndexOf('/') + 1).replaceAll("[^\\w.-]", "_");
    return name.substring(0, Math.min(name.length(), 100))
        + "~"
        + UUID.nameUUIDFromBytes(relative.getBytes(UTF_8));
  }

  /** Whether a lock's name is one that {@link #nameFor} gives to a file in a subfolder. */
  public static boolean isForNestedFile(String lock) {
    return lock.matches(".*~\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}");
  }

  /** Returns the names of all locks, and deletes the temporary files that dead tasks left. */
  public Set<String> list(int tasksIfStarting) throws IOException {
    Set<String> names = new HashSet<>();
    for (RemoteIterator<FileStatus> files = FileSystems.list(fs, folder); files.hasNext(); ) {
      FileStatus file = files.next();
      String name = file.getPath().getName();
      TaskIdentity owner =
          name.startsWith(TEMPORARY)
              ? TaskIdentity.parse(name.substring(TEMPORARY.length()))
              : null;
      if (owner != null && self.considersDead(owner, tasksIfStarting)) {
        fs.delete(file.getPath(), false);
      }
      if (file.isFile() && !name.startsWith(".")) {
        names.add(name);
      }
    }
    staleLockDetector.keepOnly(names);
    if (names.remove(DIR_LOCK) && isFree(DIR_LOCK, tasksIfStarting)) {
      delete(DIR_LOCK);
    }
    return names;
  }

  /** Creates a lock, and returns false if it exists. */
  public boolean acquire(String name, String fingerprint) throws IOException {
    return writer.create(
        path(name), LockEntry.of(System.currentTimeMillis(), self, fingerprint, LockEntry.START));
  }

  /**
   * Takes over a free lock, keeping its offset and fingerprint. Returns the new entry with the time
   * of the old one, or null if the lock is not free, or if another takeover is in progress.
   */
  public @Nullable LockEntry takeOver(String name, int tasksIfStarting) throws IOException {
    if (!isFree(name, tasksIfStarting) || !acquire(DIR_LOCK, "")) {
      return null;
    }
    try {
      if (!isFree(name, tasksIfStarting)) {
        return null;
      }
      LockEntry last = requireNonNullElse(read(path(name)), new LockEntry(0, "", LockEntry.START));

      String fingerprint =
          last.ownerTask() == null
              ? LockEntry.FROM_APACHE
              : last.owner().substring(last.owner().lastIndexOf('~') + 1);
      LockEntry taken = LockEntry.of(System.currentTimeMillis(), self, fingerprint, last.offset());
      writer.replace(path(name), taken, LaneCheckpoint.parse(taken.offset()) != null);
      return new LockEntry(last.millis(), taken.owner(), taken.offset());
    } finally {
      delete(DIR_LOCK);
    }
  }

  /**
   * Whether a lock exists and may be taken over: it is released or stale, or its owner is dead.
   *
   * @param tasksIfStarting the spout's number of tasks if this task has just started, and otherwise
   *     0. A starting task assumes that an earlier copy of itself is dead
   */
  public boolean isFree(String name, int tasksIfStarting) throws IOException {
    try {
      long modified = fs.getFileStatus(path(name)).getModificationTime();
      LockEntry entry = read(path(name));
      TaskIdentity owner = entry == null ? null : entry.ownerTask();
      return (owner != null && self.considersDead(owner, tasksIfStarting))
          || staleLockDetector.isStale(
              name, modified, entry, clock::isOlderThan, System.nanoTime());
    } catch (FileNotFoundException e) {
      return false;
    }
  }

  /**
   * Whether the lock is gone, or is held by a task of this topology in this process. Either way, no
   * warning is needed.
   */
  public boolean isHeldByThisProcess(String name) throws IOException {
    // A lock is missing for a moment between two owners, so read it several times. A lock that
    // keeps existing without an entry belongs to another process.
    for (int attempt = 1; attempt <= READ_ATTEMPTS; attempt++) {
      LockEntry entry = read(path(name));
      if (entry != null) {
        TaskIdentity owner = entry.ownerTask();
        return owner != null
            && owner.instance().equals(self.instance())
            && owner.pid() == self.pid();
      }
      if (!fs.exists(path(name))) {
        return true;
      }
    }
    return false;
  }

  /**
   * As {@link #acquire}, but cheaper, because it may leave out the fingerprint. Use it if no task
   * needs the fingerprint before the lock has an offset.
   */
  public boolean acquireUnread(String name, String fingerprint) throws IOException {
    return linkCreator.create(path(name), fingerprint);
  }

  /** Deletes the template file that {@link #acquireUnread} keeps between calls. */
  public void deleteTemplate() throws IOException {
    linkCreator.deleteTemplate();
  }

  public boolean owns(String name) throws IOException {
    LockEntry entry = read(path(name));
    return entry != null && entry.owner().startsWith(ownPrefix);
  }

  /**
   * Stores an offset in a lock and renews or releases it. Returns false if this session no longer
   * owns the lock.
   */
  public boolean update(String name, String fingerprint, String offset, boolean release)
      throws IOException {
    if (!owns(name)) {
      return false;
    }
    writer.replace(
        path(name),
        LockEntry.of(release ? 0 : System.currentTimeMillis(), self, fingerprint, offset),
        LaneCheckpoint.parse(offset) != null);
    return true;
  }

  public void delete(String name) throws IOException {
    fs.delete(path(name), false);
  }

  /**
   * Records that a file which stays in the source folder is finished up to an offset, and then
   * deletes its lock.
   */
  public void markFinished(String name, Fingerprint fingerprint, String offset, boolean durably)
      throws IOException {
    writeToFinishedFolder(
        name,
        LockEntry.of(System.currentTimeMillis(), self, fingerprint.toString(), offset).toString(),
        durably);
    delete(name);
  }

  /**
   * Keeps the entry of a file that another has replaced under the same name. The old file may have
   * been rotated, and reappear under another name.
   */
  public void keepReplacedEntry(String name, LockEntry entry) throws IOException {
    writeToFinishedFolder(
        replacedEntriesName(name),
        Stream.concat(Stream.of(entry), replacedEntries(name).stream())
            .distinct()
            .limit(MAX_REPLACED_ENTRIES)
            .map(LockEntry::toString)
            .collect(joining("\n")),
        false);
  }

  /** Returns the entries that {@link #keepReplacedEntry} has kept, newest first. */
  public List<LockEntry> replacedEntries(String name) throws IOException {
    try (InputStream in = FileSystems.read(fs, path(FINISHED + "/" + replacedEntriesName(name)))) {
      return LockEntry.all(new String(in.readAllBytes(), ISO_8859_1));
    } catch (FileNotFoundException e) {
      return List.of();
    }
  }

  /** Returns the time that {@link #setFollowedSince} has stored, or null. */
  public @Nullable Long followedSince() throws IOException {
    LockEntry first = finishedEntry(FOLLOWED);
    return first == null ? null : first.millis();
  }

  /**
   * Stores a modification time that is later than that of every rotated log which was in the source
   * folder when a spout first followed it.
   */
  public void setFollowedSince(long time) throws IOException {
    writeToFinishedFolder(
        FOLLOWED, LockEntry.of(time, self, "", LockEntry.START).toString(), false);
  }

  /**
   * Marks the folder as a job's. Throws if a job with other outputs has used it last, as the files
   * that the other has read would be left out.
   *
   * @param isNamed whether the user has named the folder, and so has chosen to go on from it
   */
  public void claimFor(JobIdentity job, boolean isNamed) throws IOException {
    LockEntry last = read(path(JOB));
    if (last != null && !isNamed && !job.digests().contains(last.offset())) {
      throw new FatalConnectorException(
          "this job notes its progress in "
              + FileSystems.describe(folder)
              + ", but a job with other outputs has since read on from there. To go on without the"
              + " files that it has read, set locks to that folder, or to a copy of it if that job"
              + " will run too. To read every file again, set locks to a new folder");
    }
    if (last == null || !last.offset().equals(job.digest())) {
      writer.replace(
          path(JOB), LockEntry.of(System.currentTimeMillis(), self, "", job.digest()), true);
    }
  }

  /** Returns the epoch, and starts the counter if there is none. */
  public Epoch epoch() throws IOException {
    LockEntry stored = read(path(EPOCH));
    if (stored != null && stored.offset().matches("\\d{1,18}")) {
      return new Epoch(Long.parseLong(stored.offset()), stored.millis());
    }
    // Tasks that start together may each choose a scope. All adopt the last one at their next read.
    Epoch first = new Epoch(UUID.randomUUID().getLeastSignificantBits() >>> 5, 1);
    setEpoch(first);
    return first;
  }

  public void setEpoch(Epoch epoch) throws IOException {
    writer.replace(
        path(EPOCH), LockEntry.of(epoch.number(), self, "", Long.toString(epoch.scope())), true);
  }

  public boolean isEpochOlderThan(Duration age) throws IOException {
    return clock.isOlderThan(fs.getFileStatus(path(EPOCH)).getModificationTime(), age);
  }

  /**
   * Returns the name under which a lock's replaced entries are kept. It starts with a dot, so it
   * cannot clash with the entry of a source file: hidden files are never read.
   */
  public static String replacedEntriesName(String name) {
    return ".was~" + ShortDigest.of(name);
  }

  private void writeToFinishedFolder(String name, String entry, boolean durably)
      throws IOException {
    writer.makeFolder(new Path(folder, FINISHED));
    writer.replace(path(FINISHED + "/" + name), sourceLine + entry, durably);
  }

  /** Returns the entry that {@link #markFinished} stored, or null. */
  public @Nullable LockEntry finishedEntry(String name) throws IOException {
    Path file = path(FINISHED + "/" + name);
    return fs.exists(file) ? read(file) : null;
  }

  /** Returns the files that hold the entries of finished and replaced source files. */
  public List<FileStatus> listFinished() throws IOException {
    try {
      return RemoteIterators.toList(
          RemoteIterators.filteringRemoteIterator(
              FileSystems.list(fs, path(FINISHED)),
              file -> file.isFile() && !file.getPath().getName().equals(FOLLOWED)));
    } catch (FileNotFoundException e) {
      return List.of();
    }
  }

  /**
   * Deletes a file from {@link #listFinished}, unless it has been written since or belongs to
   * another source folder.
   *
   * @param ownsUnnamed whether a file that names no source folder is this one's
   */
  public void deleteFinished(FileStatus listed, boolean ownsUnnamed) throws IOException {
    try {
      String start;
      try (InputStream in = FileSystems.read(fs, listed.getPath())) {
        start = new String(in.readNBytes(sourceLine.length()), ISO_8859_1);
      }
      boolean isOwn = start.startsWith(SOURCE_LINE_START) ? start.equals(sourceLine) : ownsUnnamed;
      // A listing of an object store can give a more precise time than a status does.
      if (isOwn
          && fs.getFileStatus(listed.getPath()).getModificationTime()
              <= listed.getModificationTime()) {
        fs.delete(listed.getPath(), false);
      }
    } catch (FileNotFoundException e) {
      // Another process has deleted it.
    }
  }

  /** Returns the entry of a lock, or null if there is none. */
  public @Nullable LockEntry peek(String name) throws IOException {
    return read(path(name));
  }

  private Path path(String name) {
    return FileSystems.child(folder, name);
  }

  /**
   * Reads a lock's last entry, or returns null. It retries, because an object store fails a read if
   * the owner renews the lock at the same time.
   */
  private @Nullable LockEntry read(Path lock) throws IOException {
    for (int attempt = 1; ; attempt++) {
      try {
        return readTail(lock);
      } catch (IOException e) {
        if (attempt == READ_ATTEMPTS || !ObjectStore.isConcurrentChange(e)) {
          throw e;
        }
      }
    }
  }

  /**
   * Reads a lock to its end, and keeps only the tail in memory. Apache's locks grow without limit,
   * and HDFS may not know their length, so seeking to the end is not possible.
   */
  private @Nullable LockEntry readTail(Path lock) throws IOException {
    try (InputStream in = FileSystems.read(fs, lock)) {
      String tail = new String(in.readNBytes(TAIL_BYTES), ISO_8859_1);
      for (boolean more = tail.length() == TAIL_BYTES; more; ) {
        byte[] next = in.readNBytes(TAIL_BYTES);
        more = next.length == TAIL_BYTES;
        tail =
            tail.substring(tail.indexOf('\n', Math.max(0, tail.length() - TAIL_BYTES)) + 1)
                + new String(next, ISO_8859_1);
      }
      return LockEntry.last(tail);
    } catch (FileNotFoundException e) {
      return null;
    } catch (org.apache.hadoop.hdfs.CannotObtainBlockLengthException e) {
      Leases.recover(fs, lock);
      throw e;
    }
  }
}
