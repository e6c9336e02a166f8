package io.downspout.hdfs.spout.internal.folder;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;

/**
 * Tells which files have been still for long enough: by their time, or as this task has seen them,
 * if a clock is wrong.
 */
final class Stillness {
  private final long settleNanos;
  private Map<SourceFolder.Listed, Long> seenSince = new HashMap<>();
  private Map<SourceFolder.Listed, Long> inThisPass = new HashMap<>();

  Stillness(Duration settle) {
    settleNanos = settle.toNanos();
  }

  /** Forgets the files that the last pass over the folder did not ask about. */
  void beginPass() {
    seenSince = inThisPass;
    inThisPass = new HashMap<>();
  }

  boolean isStill(SourceFolder.Listed file, long nowMillis, long nowNanos) {
    return MILLISECONDS.toNanos(nowMillis - file.modified()) >= settleNanos
        || hasBeenSeen(file, nowNanos);
  }

  /** Whether this has been asked about in every pass for long enough. */
  boolean hasBeenSeen(SourceFolder.Listed file, long nowNanos) {
    long since = seenSince.getOrDefault(file, nowNanos);
    inThisPass.put(file, since);
    return nowNanos - since >= settleNanos;
  }
}
