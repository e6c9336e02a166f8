package io.downspout.hdfs.internal.sink;

import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * What a task's {@link SpoolingWriter} keeps from one connection to the next. {@link FileSink} owns
 * it. The writer's thread uses it, and other threads only read its counters.
 */
final class SpoolMemory {
  final OutputDescription description;

  /**
   * Null unless the bolt writes exactly once, and also in a replay, whose spouts keep no position.
   */
  final @Nullable SourceRecord sources;

  /** It is raised with every write. */
  final AtomicLong progress = new AtomicLong();

  /** The number of records that were already stored. */
  final AtomicLong duplicates = new AtomicLong();

  /** The id of the last connection's log, if that had unpublished rows. */
  @Nullable String unpublishedLog;

  SpoolMemory(OutputDescription description, @Nullable SourceRecord sources) {
    this.sources = sources;
    this.description = description;
  }
}
