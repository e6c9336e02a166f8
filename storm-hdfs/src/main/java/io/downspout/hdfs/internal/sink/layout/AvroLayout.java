package io.downspout.hdfs.internal.sink.layout;

import static java.util.Objects.requireNonNull;

import io.downspout.avro.internal.AvroBinaryCodec;
import io.downspout.avro.internal.AvroTypes;
import io.downspout.connector.BadRecordException;
import io.downspout.connector.FatalConnectorException;
import io.downspout.connector.TimeSettings;
import io.downspout.connector.internal.error.OptionalLibrary;
import io.downspout.record.internal.row.LeftOutKeys;
import io.downspout.record.internal.row.RowEncoder;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.apache.avro.AvroRuntimeException;
import org.apache.avro.Schema;
import org.apache.avro.file.CodecFactory;
import org.apache.avro.file.DataFileConstants;
import org.apache.avro.file.DataFileWriter;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.generic.GenericRecord;
import org.jspecify.annotations.Nullable;

/**
 * The format of Avro container files. A record is a datum in Avro's binary encoding, a file has one
 * schema, and each sync ends a block. {@link ParquetLayout} uses the same formatter.
 *
 * <p>The formatter runs on the executor's thread. The format has no state of its own, so several
 * threads may encode files with it at once.
 */
public final class AvroLayout extends AvroRowFormat implements AppendableFormat {
  private static final byte[] NO_PREFIX = {};
  private static final Map<String, String> ALIASES =
      Map.of("none", "null", "zstd", "zstandard", "gzip", "deflate");

  private final CodecFactory codec;

  private final String codecName;

  private AvroLayout(String codecName) {
    this.codecName = codecName;
    codec = codec(codecName);
  }

  /**
   * Returns the layout, after probing its codec. With a schema, records are built from a tuple's
   * named fields. Without one, each tuple has a record in its first field.
   */
  public static Layout of(@Nullable Schema schema, TimeSettings times, String codecName) {
    AvroLayout layout = new AvroLayout(codecName);
    FormatProbe.run(layout, codecName);
    return new Layout(formatter(schema, times), layout);
  }

  private static CodecFactory codec(String name) {
    try {
      return CodecFactory.fromString(ALIASES.getOrDefault(name, name));
    } catch (AvroRuntimeException e) {
      // Avro does not know snappy if the snappy library has failed to load.
      OptionalLibrary.requireForCodec(name);
      throw new FatalConnectorException(
          "Avro has no codec \"" + name + "\"; it has deflate, bzip2, snappy, zstandard and xz", e);
    }
  }

  /** Returns the formatter that encodes a tuple as an Avro datum. It is for one thread. */
  static Layout.Formatter formatter(@Nullable Schema inputSchema, TimeSettings times) {
    if (inputSchema != null) {
      RowEncoder rows = new RowEncoder(AvroTypes.rowOf(inputSchema), times, LeftOutKeys.IGNORED);
      return (partition, tuple) -> new FileRecord(partition, inputSchema, rows.encode(tuple));
    }
    AvroBinaryCodec binary = new AvroBinaryCodec(null);
    @Nullable Schema[] last = new Schema[2];
    return (partition, tuple) -> {
      Object value = tuple.getValue(0);
      if (!(value instanceof GenericRecord record)) {
        throw new BadRecordException(
            "the first field is "
                + (value == null ? "null" : "a " + value.getClass().getName())
                + ", not a GenericRecord; use withSchema to write named fields");
      }
      Schema schema = canonicalSchema(record.getSchema(), last);
      return new FileRecord(partition, schema, binary.encode(NO_PREFIX, schema, record));
    };
  }

  /**
   * Returns the previous record's schema object if the given schema equals it, so that later
   * comparisons of the two are quick.
   *
   * @param last a cache of two elements: the previous call's argument, and its result
   */
  @SuppressWarnings("ReferenceEquality")
  private static Schema canonicalSchema(Schema inputSchema, @Nullable Schema[] last) {
    if (inputSchema != last[0]) {
      last[0] = inputSchema;
      last[1] = inputSchema.equals(last[1]) ? last[1] : inputSchema;
    }
    return requireNonNull(last[1]);
  }

  @Override
  public BlockEncoder newEncoder(@Nullable Object schema) throws IOException {
    ChunkedOutputStream out = new ChunkedOutputStream();
    UUID random = UUID.randomUUID();
    byte[] marker =
        ByteBuffer.allocate(DataFileConstants.SYNC_SIZE)
            .putLong(random.getMostSignificantBits())
            .putLong(random.getLeastSignificantBits())
            .array();
    DataFileWriter<Object> writer =
        new DataFileWriter<>(new GenericDatumWriter<>())
            .setCodec(codec)
            .create((Schema) requireNonNull(schema), out, marker);
    return new BlockEncoder() {
      @Override
      public List<byte[]> encode(List<byte[]> records) throws IOException {
        for (byte[] record : records) {
          writer.appendEncoded(ByteBuffer.wrap(record));
        }
        writer.flush();
        return out.drain();
      }

      @Override
      public byte[] terminator() {
        return marker;
      }

      @Override
      public void close() throws IOException {
        writer.close();
      }
    };
  }

  @Override
  public String id() {
    return "avro";
  }

  @Override
  public Map<String, String> settings() {
    return Map.of(StoredFormats.CODEC, codecName);
  }
}
