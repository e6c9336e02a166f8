package io.downspout.hdfs.internal.sink.layout;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.downspout.avro.internal.AvroTypes;
import io.downspout.connector.internal.support.LruCache;
import java.nio.ByteBuffer;
import org.apache.avro.Schema;

/**
 * The base class of the formats whose rows are in Avro's binary encoding: Avro and Parquet. It
 * converts a file's schema to and from the JSON text that the write-ahead log stores with the rows.
 * Several threads may call it at once.
 */
abstract class AvroRowFormat implements OutputFormat {
  private final LruCache<ByteBuffer, Schema> parsed = new LruCache<>(100);

  @Override
  public final ByteBuffer encodeSchema(Object schema) {
    return ByteBuffer.wrap(schema.toString().getBytes(UTF_8));
  }

  @Override
  public final synchronized Object decodeSchema(ByteBuffer stored) {
    return parsed.get(stored, text -> AvroTypes.parse(UTF_8.decode(text.duplicate()).toString()));
  }
}
