package io.downspout.hdfs.spout.internal.folder;

import io.downspout.hdfs.spout.internal.lock.Fingerprint;
import io.downspout.hdfs.spout.internal.lock.LockEntry;
import io.downspout.hdfs.spout.internal.lock.LockFolder;
import java.io.IOException;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds how much of a file that stays in its folder has been read before, under its name or one
 * that it was rotated from.
 */
final class Lineage {
  /** Says that a lock for the file's earlier name is in use, so its offset is still to come. */
  static final String WAIT = "wait";

  /** Says that the file is an old rotated one that nobody has asked for. */
  static final String UNWANTED = "unwanted";

  private final SourceFolder folder;
  private final LockFolder locks;
  private final Watch watch;

  Lineage(SourceFolder folder, LockFolder locks, Watch watch) {
    this.folder = folder;
    this.locks = locks;
    this.watch = watch;
  }

  /**
   * Returns the offset at which to go on, or one of the two words.
   *
   * @param inherited the entry of a lock that was taken over, or null
   * @param isRotated whether its name is like that of a live file which is or was there
   */
  String offsetOf(
      String name,
      OpenFile file,
      @Nullable LockEntry inherited,
      @Nullable LockEntry note,
      boolean isRotated)
      throws IOException {
    if (!file.isReadable()) {
      return inherited != null && file.fingerprint.isSameAs(inherited.fingerprint())
          ? inherited.offset()
          : LockEntry.START;
    }
    for (LockEntry own : Stream.of(inherited, note).filter(Objects::nonNull).toList()) {
      if (continues(own, file)) {
        return own.offset();
      }
    }
    LockEntry replaced =
        inherited != null && !inherited.offset().equals(LockEntry.START) ? inherited : note;
    if (replaced != null) {
      locks.markDisplaced(LockFolder.nameFor(name), replaced);
    }
    return isRotated ? underEarlierName(name, file) : LockEntry.START;
  }

  /** A file that was only touched is read again, unless it is live. */
  private boolean continues(LockEntry entry, OpenFile file) throws IOException {
    Fingerprint was = entry.fingerprint();
    return was != null
        && (was.checksum() < 0
            ? was.isSameAs(file.fingerprint)
            : (watch.follow()
                    || was.isSameAs(file.fingerprint)
                    || was.length() < file.fingerprint.length())
                && file.beginsWith(was));
  }

  private String underEarlierName(String name, OpenFile file) throws IOException {
    long watchedSince = Long.MAX_VALUE;
    for (String earlier : Rotations.earlierNames(name)) {
      String lock = LockFolder.nameFor(earlier);
      LockEntry held = locks.peek(lock);
      for (LockEntry entry :
          Stream.of(held, locks.finishedNote(lock), locks.displacedNote(lock))
              .filter(Objects::nonNull)
              .toList()) {
        Fingerprint was = entry.fingerprint();
        if (was != null
            && was.length() > 0
            && (file.beginsWith(was) || file.unpacksTo(was))
            && !folder.stillHas(earlier, was)) {
          return entry.equals(held) ? WAIT : entry.offset();
        }
        watchedSince =
            was != null && earlier.equals(Rotations.liveName(name))
                ? Math.min(watchedSince, was.modified())
                : watchedSince;
      }
    }
    // One that was rotated unseen is newer than what has been read of the live file.
    return watch.names().includes(name) || file.fingerprint.modified() >= watchedSince
        ? LockEntry.START
        : UNWANTED;
  }
}
