package io.downspout.hdfs.spout.internal.folder;

import io.downspout.connector.internal.rows.RawMessage;
import io.downspout.connector.internal.settings.JobIdentity;
import io.downspout.connector.internal.value.SourceRecords;
import io.downspout.hdfs.internal.TaskIdentity;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.storm.tuple.Fields;
import org.jspecify.annotations.Nullable;

/**
 * The validated settings of one spout task. {@code SpoutSettings} builds it, and the classes of
 * this package read it.
 *
 * @param tasks the number of tasks of the spout
 * @param fileSystem the file system for the paths that have no scheme
 * @param archive null if files are kept in place, and then {@code badFiles} is null too
 * @param metadata the values to append to each record, each {@code path}, {@code line-number} or
 *     the type
 * @param job the spout's job, or null if the topology was not loaded from a file
 * @param hasDefaultLocks whether the lock folder was chosen for that job, and not named by the user
 * @param givesOrigins whether each record carries its source position, for exactly-once delivery
 * @param commitCount how many acked records trigger a commit, or 0 to commit by time only
 * @param heartbeatNanos the time between commits to a lock, which must be well below the timeout
 */
public record SpoutPlan(
    Configuration hadoop,
    String stream,
    Fields fields,
    TaskIdentity task,
    int tasks,
    FileRecords.Opener readers,
    Path fileSystem,
    Path source,
    Path locks,
    @Nullable Path archive,
    @Nullable Path badFiles,
    ScanOptions scan,
    List<String> metadata,
    @Nullable JobIdentity job,
    boolean hasDefaultLocks,
    boolean clocksInSync,
    boolean rereadApacheLocks,
    boolean givesOrigins,
    int commitCount,
    Duration lockTimeout,
    long heartbeatNanos) {
  /** Returns a record's values followed by the configured metadata. Line 0 becomes null. */
  List<Object> withMetadata(List<Object> values, String file, FileRecords from) {
    if (metadata.isEmpty()) {
      return values;
    }
    List<Object> all = values instanceof RawMessage ? values : new ArrayList<>(values);
    for (String part : metadata) {
      all.add(
          switch (part) {
            case "path" -> file;
            case SourceRecords.TYPE_FIELD -> from.type();
            default -> from.lineNumber() > 0 ? (Object) from.lineNumber() : null;
          });
    }
    return all;
  }
}
