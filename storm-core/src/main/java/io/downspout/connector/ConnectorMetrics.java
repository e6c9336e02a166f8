package io.downspout.connector;

import io.downspout.connector.internal.report.TaskReporter;

/** The names under which every connector registers its metrics with Storm. */
public final class ConnectorMetrics {
  /** Counter: records that a spout took from its source, unreadable ones too. */
  public static final String READ = "records-read";

  /** Counter: records that a bolt's system confirmed. */
  public static final String WRITTEN = "records-written";

  /** Counter: the size of the records that a bolt's system confirmed. */
  public static final String BYTES_WRITTEN = "bytes-written";

  /** Counter: writes that the system confirmed. */
  public static final String BATCHES = "batches-written";

  /** Counter: retries of records. */
  public static final String RETRIED = "records-retried";

  /** Counter {@value}: records sent to the dead-letter stream. */
  public static final String DEAD_LETTERED = TaskReporter.DEAD_LETTERED_METRIC;

  /**
   * Counter {@value}: bad records that were failed or discarded, as nothing consumes the
   * dead-letter stream.
   */
  public static final String REJECTED = TaskReporter.REJECTED_METRIC;

  /**
   * Counter: records that a source skipped, or found deleted. For a source with offsets, such as
   * Kafka, it counts offsets.
   */
  public static final String SKIPPED = "records-skipped";

  /** Counter: values that a bolt has not written, as its columns have no place for their keys. */
  public static final String KEYS_LEFT_OUT = "keys-left-out";

  /** Counter: rejected records that a spout has left in its source. */
  public static final String STRANDED = "records-stranded";

  /** Gauge: files with acked records that a bolt has yet to close and move. */
  public static final String FILES_UNFINISHED = "files-unfinished";

  /** Gauge: unfinished files of another process, which may still be alive. */
  public static final String FILES_OF_OTHERS = "files-of-other-runs";

  /** Gauge: duplicates that a bolt which writes exactly once has dropped so far. */
  public static final String REPEATS = "records-repeated";

  /** Counter: times that the system became unreachable. */
  public static final String OUTAGES = "outages";

  /** Gauge: 1 while connected, otherwise 0. */
  public static final String CONNECTED = "connected";

  /** Gauge: records taken in and not yet finished. */
  public static final String PENDING = "records-pending";

  /** Gauge: records in the source that are not yet finished, if the system reports that. */
  public static final String LAG = "lag";

  private ConnectorMetrics() {}
}
