package io.downspout.hdfs.spout.internal.folder;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.stream.Collectors.toSet;

import io.downspout.connector.internal.timing.TimerClock;
import io.downspout.hdfs.spout.internal.lock.LockFolder;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FileStatus;
import org.jspecify.annotations.Nullable;

/**
 * Deletes the entries that the lock folder keeps for finished files, once those files have left the
 * source folder. It works in sweeps: a sweep lists the entries, compares them with a later listing
 * of the source, and then deletes a few at a time, so that reading goes on.
 *
 * <p>{@link FileClaimer} calls it on the source's thread. Only the spout's first task sweeps.
 */
final class FinishedEntryCleaner {
  private static final Duration MIN_PAUSE = Duration.ofSeconds(10);

  /** While logs are followed, a rotated copy may appear some time after its file has gone. */
  private static final Duration FOLLOWED_GRACE = Duration.ofMinutes(10);

  private static final long SLICE_NANOS = MILLISECONDS.toNanos(20);

  private final SpoutPlan plan;
  private final LockFolder locks;
  private final Deque<FileStatus> obsolete = new ArrayDeque<>();

  /** When each entry's file was first found absent, by the monotonic clock. */
  private Map<String, Long> absentSince = new HashMap<>();

  private @Nullable List<FileStatus> entries;
  private long nextSweep = TimerClock.nanoTime();
  private boolean isSourceEmpty;

  FinishedEntryCleaner(SpoutPlan plan, LockFolder locks) {
    this.plan = plan;
    this.locks = locks;
  }

  /** Starts a sweep if one is due. It has to be called before the source folder is listed. */
  void beforeListing() throws IOException {
    long start = TimerClock.nanoTime();
    if (plan.archive() == null
        && plan.task().index() == 0
        && obsolete.isEmpty()
        && start - nextSweep >= 0) {
      entries = locks.listFinished();
      nextSweep = start + Math.max(MIN_PAUSE.toNanos(), 200 * (TimerClock.nanoTime() - start));
    }
  }

  void afterListing(SourceListing listing) {
    if (entries == null) {
      return;
    }
    isSourceEmpty = listing.allNames().isEmpty();
    List<FileStatus> absent =
        entries.stream().filter(entry -> listing.showsAbsent(entry.getPath().getName())).toList();
    entries = null;
    Set<String> needed = absent.isEmpty() ? Set.of() : neededEntries(listing);
    long now = TimerClock.nanoTime();
    Map<String, Long> before = absentSince;
    absentSince = new HashMap<>();
    for (FileStatus entry : absent) {
      String name = entry.getPath().getName();
      if (needed.contains(name) || (name.startsWith(".") && !listing.showsAllNames())) {
        continue;
      }
      long since = before.getOrDefault(name, now);
      if (plan.scan().follow() && now - since < FOLLOWED_GRACE.toNanos()) {
        absentSince.put(name, since);
      } else {
        obsolete.add(entry);
      }
    }
  }

  /**
   * Returns the names of the entries by which a present file may be recognized as a rotated log.
   */
  private static Set<String> neededEntries(SourceListing listing) {
    return listing.allNames().stream()
        .flatMap(
            name -> Stream.concat(Stream.of(name), RotatedLogNames.earlierNames(name).stream()))
        .map(LockFolder::nameFor)
        .flatMap(lock -> Stream.of(lock, LockFolder.replacedEntriesName(lock)))
        .collect(toSet());
  }

  boolean hasWork() {
    return !obsolete.isEmpty();
  }

  /**
   * Deletes obsolete entries for a short time, or only one if files are waiting to be read.
   *
   * <p>An entry is deleted only if it was written for this very folder. A lock folder can serve
   * several source folders, and a share that is not mounted looks like an empty folder. Earlier
   * versions of Downspout did not name the folder, so their entries go only if neither can be so.
   */
  void deleteSome(boolean isIdle) throws IOException {
    boolean isInSource = plan.source().equals(plan.locks().getParent());
    boolean ownsUnnamed = isInSource || (plan.hasDefaultLocks() && !isSourceEmpty);
    long start = System.nanoTime();
    while (!obsolete.isEmpty()) {
      locks.deleteFinished(obsolete.remove(), ownsUnnamed);
      if (!isIdle || System.nanoTime() - start > SLICE_NANOS) {
        return;
      }
    }
  }
}
