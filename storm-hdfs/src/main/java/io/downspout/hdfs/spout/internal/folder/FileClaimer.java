package io.downspout.hdfs.spout.internal.folder;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static java.util.stream.Collectors.toSet;

import io.downspout.connector.FatalConnectorException;
import io.downspout.connector.Feed;
import io.downspout.connector.Lane;
import io.downspout.connector.internal.builtin.FileDeadLetters;
import io.downspout.connector.internal.cause.Causes;
import io.downspout.hadoopfs.internal.FileSystemErrors;
import io.downspout.hadoopfs.internal.ObjectStore;
import io.downspout.hdfs.spout.internal.lock.Fingerprint;
import io.downspout.hdfs.spout.internal.lock.LaneCheckpoint;
import io.downspout.hdfs.spout.internal.lock.LockEntry;
import io.downspout.hdfs.spout.internal.lock.LockFolder;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Chooses the next file to read, locks it, and opens it at the right offset. {@link FolderSource}
 * creates one for each connection, and calls it on the source's thread.
 *
 * <p>It works in passes. A pass lists the {@link LockFolder} and the {@link SourceFolder} once, and
 * queues the files that are ready. Each call of {@link #claimNext} then tries to claim one of them.
 * So the work is linear in the number of files.
 *
 * <p>A spout may keep finished files in place, and not archive them. It may then also follow them:
 * it reads them while they grow, and through log rotation.
 */
final class FileClaimer {
  private static final Logger LOG = LoggerFactory.getLogger(FileClaimer.class);
  private static final long MIN_LIST_PAUSE_NANOS = MILLISECONDS.toNanos(200);

  /** The least pause between listings on an object store, where each listing costs money. */
  private static final long STORE_LIST_PAUSE_NANOS = SECONDS.toNanos(1);

  private static final long POSTPONE_NANOS = SECONDS.toNanos(10);

  private final SpoutPlan plan;
  private final SourceFolder folder;
  private final LockFolder locks;

  /** Files that stay in the source folder, and need no more work unless they change. */
  private final Set<SourceFolder.ListedFile> handledFiles;

  private final Map<SourceFolder.ListedFile, Long> postponedUntil = new HashMap<>();
  private final SettleDetector settleDetector;
  private final ResumeOffsetFinder offsetFinder;
  private final FileArchiver archiver;
  private final FileLanes lanes;
  private final FinishedEntryCleaner cleaner;

  /** The file names in the latest listing, if files are kept in place. */
  private Set<String> names = Set.of();

  /** The file names in the listing before the latest. */
  private Set<String> earlierNames = Set.of();

  /** The locks that this task has already found held by another, so that it warns only once. */
  private final Set<String> contendedLocks = new HashSet<>();

  private final Deque<SourceFolder.ListedFile> queue = new ArrayDeque<>();

  /** The names of the locks that existed at the latest listing. */
  private Set<String> listedLocks = new HashSet<>();

  /**
   * The component's number of tasks during the task's first pass, and 0 afterwards. Only in that
   * pass may the task assume that an earlier copy of itself is dead, and take its locks at once.
   */
  private int tasksIfStarting;

  private long nextListing = System.nanoTime();
  private long listedAt;
  private long listingPause;

  /** Whether this pass has met a file that this task holds. It is true before the first pass. */
  private boolean passFoundWork = true;

  /** Whether a file has been left for a later pass, for example because another task holds it. */
  private boolean needsAnotherPass;

  private boolean hasListed;

  FileClaimer(
      SpoutPlan plan,
      SourceFolder folder,
      LockFolder locks,
      Set<SourceFolder.ListedFile> handledFiles,
      boolean starting)
      throws IOException {
    this.plan = plan;
    this.folder = folder;
    this.locks = locks;
    this.handledFiles = handledFiles;
    if (plan.job() != null && plan.givesOrigins() && folder.keepsFiles()) {
      locks.claimFor(plan.job(), !plan.hasDefaultLocks());
    }
    archiver = new FileArchiver(folder, locks);
    settleDetector = SettleDetector.of(plan.scan().settle(), folder, locks.clock);
    offsetFinder = new ResumeOffsetFinder(folder, locks, plan);
    lanes = new FileLanes(locks, plan);
    cleaner = new FinishedEntryCleaner(plan, locks);
    this.tasksIfStarting = starting ? plan.tasks() : 0;
  }

  /** Whether a whole pass found nothing to read and nothing to wait for. */
  boolean isDrained() {
    return queue.isEmpty() && !passFoundWork && !needsAnotherPass && !cleaner.hasWork();
  }

  /** Notes that a file changed while it was read, so that another pass is needed. */
  void requestAnotherPass() {
    needsAnotherPass = true;
  }

  /** Schedules a file to be read again after a pause, and after all other files. */
  void postpone(SourceFolder.ListedFile file) {
    postponedUntil.put(file, System.nanoTime() + POSTPONE_NANOS);
    needsAnotherPass = true;
  }

  boolean hasCandidates() {
    return !queue.isEmpty();
  }

  /**
   * Tries to claim the next queued file, and first starts a new pass if one is due. Returns null if
   * that file cannot be claimed, or if there is none.
   *
   * @param held the names of the locks that this task holds
   */
  @Nullable ClaimedFile claimNext(Feed feed, Set<String> held) throws IOException {
    lanes.keepOnly(held);
    if (queue.isEmpty() && System.nanoTime() - nextListing >= 0) {
      startPass(held);
    }
    cleaner.deleteSome(queue.isEmpty());
    SourceFolder.ListedFile file = queue.poll();
    if (file == null || handledFiles.contains(file)) {
      return null;
    }
    String lock = LockFolder.nameFor(file.name());
    ClaimedFile claimed = held.contains(lock) ? null : claim(file, lock, feed);
    passFoundWork |= claimed != null || held.contains(lock);
    if (queue.isEmpty()) {
      deleteTemporaryFiles();
    }
    if (queue.isEmpty() && claimed != null) {
      // The pass ended with work, so more files are likely, and the next pass starts sooner.
      nextListing = listedAt + listingPause / 10;
    }
    return claimed;
  }

  /** Lists the folders, queues the files that are ready, and deletes locks whose files are gone. */
  private void startPass(Set<String> held) throws IOException {
    long start = System.nanoTime();
    if (hasListed) {
      tasksIfStarting = 0;
    }
    hasListed = true;
    archiver.restoreGrownFiles();
    // List the locks first. A lock that has no file in the later listing is then truly orphaned.
    listedLocks = locks.list(tasksIfStarting);
    cleaner.beforeListing();
    SourceListing listing = folder.list();
    cleaner.afterListing(listing);
    List<SourceFolder.ListedFile> files = listing.files;
    Set<SourceFolder.ListedFile> present = new HashSet<>(files);
    handledFiles.retainAll(present);
    postponedUntil.keySet().retainAll(present);
    contendedLocks.retainAll(listedLocks);
    earlierNames = names;
    names =
        folder.keepsFiles()
            ? files.stream().map(SourceFolder.ListedFile::name).collect(toSet())
            : Set.of();
    settleDetector.beginPass();
    boolean unsettled = false;
    Set<String> unmatchedLocks = new HashSet<>(listedLocks);
    unmatchedLocks.removeAll(held);
    for (SourceFolder.ListedFile file : files) {
      String lock = LockFolder.nameFor(file.name());
      unmatchedLocks.remove(lock);
      if (handledFiles.contains(file) || postponedUntil.containsKey(file)) {
        continue;
      }
      if (!isSettled(file, start)) {
        unsettled = true;
      } else if (listedLocks.contains(lock)) {
        // Locked files come first, so that one left by a dead task is resumed soon.
        queue.addFirst(file);
      } else {
        queue.addLast(file);
      }
    }
    postponedUntil.forEach(
        (file, until) -> {
          if (start - until >= 0 && !handledFiles.contains(file)) {
            queue.addLast(file);
          }
        });
    for (String lock : unmatchedLocks) {
      if (listing.showsAbsent(lock)) {
        deleteOrphanedLock(lock);
      }
    }
    passFoundWork = false;
    needsAnotherPass = unsettled || !handledFiles.containsAll(postponedUntil.keySet());
    // The pause is at least ten times as long as the listing took, which limits the load that a
    // large folder causes.
    listingPause =
        Math.max(
            ObjectStore.of(folder.fs) == null ? MIN_LIST_PAUSE_NANOS : STORE_LIST_PAUSE_NANOS,
            10 * (System.nanoTime() - start));
    listedAt = System.nanoTime();
    nextListing = listedAt + listingPause;
  }

  private void deleteOrphanedLock(String lock) throws IOException {
    LockEntry last = locks.takeOver(lock, tasksIfStarting);
    if (last != null) {
      if (plan.scan().follow() && !last.offset().equals(LockEntry.START)) {
        locks.keepReplacedEntry(lock, last);
      }
      locks.delete(lock);
    }
  }

  /**
   * Whether a file may be read now. Normally it must have been unchanged for the configured settle
   * time. When following, a live file is read at once, and only what looks like a rotated copy
   * waits, because the copy may be incomplete.
   */
  private boolean isSettled(SourceFolder.ListedFile file, long now) throws IOException {
    if (!plan.scan().follow()) {
      boolean hasSettled = settleDetector.isSettled(file, now);
      if (settleDetector.shouldWarnOfChanges(file.name(), hasSettled, now)) {
        LOG.warn(
            "{} keeps changing, and is not read until it is still; for a live log, set follow:"
                + " true",
            folder.describe(file.name()));
      }
      return hasSettled;
    }
    // A rotated copy that keeps changing waits for only one settle time. Its time and length are
    // passed as 0, so that the wait counts from when its name was first seen.
    return !isRotated(file.name())
        || settleDetector.isOld(file)
        || settleDetector.isSeenUnchanged(new SourceFolder.ListedFile(file.name(), 0, 0), now);
  }

  /**
   * Whether a name looks like a rotated copy: the globs do not include it, or one of the last two
   * listings had the matching live file.
   */
  private boolean isRotated(String name) {
    return folder.keepsFiles()
        && (!plan.scan().names().includes(name)
            || RotatedLogNames.liveNames(name).stream()
                .anyMatch(live -> names.contains(live) || earlierNames.contains(live)));
  }

  /** Locks and opens a file. Returns null if it is finished, gone or held by another task. */
  private @Nullable ClaimedFile claim(SourceFolder.ListedFile file, String lock, Feed feed)
      throws IOException {
    LockEntry inherited = null;
    if (listedLocks.contains(lock)) {
      inherited = locks.takeOver(lock, tasksIfStarting);
      if (inherited == null) {
        return leaveForNextPass(file, lock);
      }
    } else if (isFinished(file, finishedEntryOf(lock))) {
      return null;
    } else if (!acquire(file, lock)) {
      needsAnotherPass = true;
      return null;
    }
    LockEntry finishedEntry = finishedEntryOf(lock);
    OpenFile opened =
        isFinished(file, finishedEntry) ? null : open(file, lock, inherited != null, feed);
    if (opened == null) {
      locks.delete(lock);
      return null;
    }
    ClaimedFile claimed = null;
    try {
      claimed = resume(file, lock, opened, inherited, finishedEntry, feed);
      return claimed;
    } finally {
      if (claimed == null) {
        opened.close();
      }
    }
  }

  /**
   * Creates a file's lock. If files are kept, the lock needs the fingerprint from the start,
   * because other tasks recognize a rotated file by it.
   */
  private boolean acquire(SourceFolder.ListedFile file, String lock) throws IOException {
    String fingerprint = file.fingerprint().toString();
    return folder.keepsFiles()
        ? locks.acquire(lock, fingerprint)
        : locks.acquireUnread(lock, fingerprint);
  }

  /**
   * Deletes the temporary file that locks are created from, so that the lock folder holds only
   * locks.
   */
  void deleteTemporaryFiles() throws IOException {
    locks.deleteTemplate();
  }

  /**
   * Opens a locked file, or returns null if it is gone. A name that cannot be opened becomes a dead
   * letter.
   */
  private @Nullable OpenFile open(
      SourceFolder.ListedFile file, String lock, boolean hasProgress, Feed feed)
      throws IOException {
    try {
      return folder.markAndOpen(file.name());
    } catch (IOException | IllegalArgumentException e) {
      if (!FileSystemErrors.isBadPath(e)) {
        if (!hasProgress) {
          locks.delete(lock);
        }
        throw e;
      }
      handledFiles.add(file);
      Lane lane = feed.openLane(0, at -> folder.describe(file.name()));
      lane.reject(
          0,
          new byte[0],
          folder.describe(file.name()),
          Causes.describe(e) + FileDeadLetters.REST_NOT_READ,
          null);
      return null;
    }
  }

  /**
   * Finds the offset at which to start, and stores it in the lock. Returns null if the file is not
   * to be read now.
   *
   * @param inherited the entry of the lock that was taken over, or null
   * @param finishedEntry the entry from when a kept file of this name was last finished, or null
   */
  private @Nullable ClaimedFile resume(
      SourceFolder.ListedFile file,
      String lock,
      OpenFile opened,
      @Nullable LockEntry inherited,
      @Nullable LockEntry finishedEntry,
      Feed feed)
      throws IOException {
    opened.throwIfOutage();
    String offset =
        offsetFinder.findOffset(
            file.name(),
            opened,
            inherited,
            finishedEntry,
            isRotated(file.name()) || plan.scan().follow());
    if (offset.equals(ResumeOffsetFinder.WAIT) || offset.equals(ResumeOffsetFinder.SKIP)) {
      needsAnotherPass |= offset.equals(ResumeOffsetFinder.WAIT);
      if (offset.equals(ResumeOffsetFinder.SKIP)) {
        handledFiles.add(file);
      }
      locks.delete(lock);
      return null;
    }
    if (!plan.givesOrigins()) {
      offset = LaneCheckpoint.readerOffsetIn(offset);
    } else if (opened.isReadable()) {
      if (inherited != null && offset.equals(inherited.offset())) {
        offset = continueLane(file, opened, inherited);
      }
      offset = lanes.checkpointFor(lock, offset).toString();
    }
    boolean lockIsCurrent =
        offset.equals(LockEntry.START)
            && inherited == null
            && opened.fingerprint.isSameAs(file.fingerprint())
            && !plan.scan().follow();
    if (!lockIsCurrent && !locks.update(lock, opened.fingerprint.toString(), offset, false)) {
      return leaveForNextPass(file, lock);
    }
    return new ClaimedFile(plan, folder, locks, archiver, file, opened, offset, lanes, feed);
  }

  /**
   * Returns the offset at which to go on with an inherited lock. A sink recognizes the records that
   * were in flight at a crash by their numbers, so they have to be read exactly as they were then.
   */
  private String continueLane(SourceFolder.ListedFile file, OpenFile opened, LockEntry inherited) {
    LaneCheckpoint checkpoint = LaneCheckpoint.parse(inherited.offset());
    if (checkpoint == null) {
      return inherited.offset();
    }
    if (!checkpoint.reader().isEmpty() && !checkpoint.reader().equals(plan.readers().numbering())) {
      if (!inherited.isReleased()) {
        throw new FatalConnectorException(
            "a run was killed while it read "
                + folder.describe(file.name())
                + " with another format, header or skip-lines, so the records that it stored would"
                + " not be recognized. Run the job with those options once, and stop it");
      }
      return checkpoint.readerOffset().toString();
    }
    Fingerprint before = inherited.fingerprint();
    if (!inherited.isReleased()
        && !plan.scan().follow()
        && before != null
        && before.length() < opened.fingerprint.length()) {
      // The last line may have been stored without its end. What was added gets a lane of its own.
      opened.fingerprint = before;
    }
    return inherited.offset();
  }

  private @Nullable LockEntry finishedEntryOf(String lock) throws IOException {
    return folder.keepsFiles() ? locks.finishedEntry(lock) : null;
  }

  private boolean isFinished(SourceFolder.ListedFile file, @Nullable LockEntry finishedEntry) {
    boolean finished =
        finishedEntry != null && file.fingerprint().isSameAs(finishedEntry.fingerprint());
    if (finished) {
      handledFiles.add(file);
    }
    return finished;
  }

  /**
   * Leaves a file for a later pass, and warns once if another process holds it. Always returns
   * null.
   */
  private @Nullable ClaimedFile leaveForNextPass(SourceFolder.ListedFile file, String lock)
      throws IOException {
    needsAnotherPass = true;
    if (contendedLocks.add(lock)
        && !locks.isFree(lock, tasksIfStarting)
        && !locks.isHeldByThisProcess(lock)) {
      LOG.warn(
          "{} is locked by another process; it is taken over if that shows no sign of life for {}"
              + " s",
          folder.describe(file.name()),
          plan.lockTimeout().toSeconds());
    }
    return null;
  }
}
