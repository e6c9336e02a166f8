package io.downspout.hdfs.common;

import io.downspout.connector.BadRecordException;
import io.downspout.connector.internal.value.Timestamps;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import org.apache.storm.tuple.Tuple;
import org.jspecify.annotations.Nullable;

/**
 * Partitions by the time in a field. The value may be a {@code java.time} object, a Date, seconds
 * or milliseconds since 1970, or text in a common form. One that is ambiguous is a dead letter.
 */
public class EventTimePartitioner implements Partitioner {
  private static final long serialVersionUID = 1L;

  private final @Nullable String field;
  private final String pattern;
  private ZoneId zone = ZoneOffset.UTC;
  private @Nullable String timeFormat;
  private transient @Nullable Timestamps reader;
  private transient @Nullable DateTimeFormatter writer;

  /**
   * Creates a partitioner.
   *
   * @param field the field with the time, or null for the time of writing
   * @param pattern a {@link DateTimeFormatter} pattern for the path, such as {@code
   *     'day='yyyy-MM-dd}
   */
  public EventTimePartitioner(@Nullable String field, String pattern) {
    this.field = field;
    this.pattern = pattern;
    Timestamps.checkPattern(pattern);
  }

  /** Sets the zone of the folders, and of values that name none. Default UTC. */
  public EventTimePartitioner withZone(String zoneId) {
    zone = ZoneId.of(zoneId);
    return this;
  }

  /** Sets a {@link DateTimeFormatter} pattern that is tried first on text. Default: none. */
  public EventTimePartitioner withTimeFormat(String timeFormat) {
    Timestamps.checkPattern(timeFormat);
    this.timeFormat = timeFormat;
    return this;
  }

  @Override
  public String getPartitionPath(Tuple tuple) {
    if (reader == null || writer == null) {
      reader = new Timestamps(zone, timeFormat);
      writer = DateTimeFormatter.ofPattern(pattern, Locale.ENGLISH).withZone(zone);
    }
    try {
      return writer.format(
          field == null ? Instant.now() : reader.read(tuple.getValueByField(field)));
    } catch (BadRecordException e) {
      throw new BadRecordException("field " + field + ": " + e.getMessage());
    }
  }
}
