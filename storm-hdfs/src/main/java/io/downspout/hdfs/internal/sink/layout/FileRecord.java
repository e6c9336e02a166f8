package io.downspout.hdfs.internal.sink.layout;

import io.downspout.lake.internal.writer.FileKey;
import io.downspout.lake.internal.writer.KeyedRows;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A tuple after formatting, which is the record type of the file sinks.
 *
 * @param partition a validated path below the output folder, with no slash at either end
 * @param schema what the records of one file must have in common, such as an Avro schema; or null
 * @param batch null, unless the tuple has a batch of rows. The bytes are then those of them all
 */
@SuppressWarnings("ArrayRecordComponent")
public record FileRecord(
    String partition, @Nullable Object schema, byte[] bytes, @Nullable KeyedRows batch) {
  public FileRecord(String partition, @Nullable Object schema, byte[] bytes) {
    this(partition, schema, bytes, null);
  }

  public FileKey key() {
    return new FileKey(partition, schema);
  }

  /** Whether {@link #key} equals the given key. This allocates nothing. */
  public boolean hasKey(FileKey key) {
    return partition.equals(key.partition()) && Objects.equals(schema, key.schema());
  }
}
