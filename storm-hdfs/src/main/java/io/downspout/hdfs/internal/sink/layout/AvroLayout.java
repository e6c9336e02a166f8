package io.downspout.hdfs.internal.sink.layout;

import static java.util.Objects.requireNonNull;

import io.downspout.avro.internal.AvroTypes;
import io.downspout.connector.BadRecordException;
import io.downspout.connector.FatalConnectorException;
import io.downspout.connector.internal.error.OptionalLibrary;
import io.downspout.record.internal.type.RowType;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.avro.AvroRuntimeException;
import org.apache.avro.Schema;
import org.apache.avro.file.CodecFactory;
import org.apache.avro.file.DataFileConstants;
import org.apache.avro.file.DataFileWriter;
import org.apache.avro.generic.GenericDatumWriter;
import org.jspecify.annotations.Nullable;

/**
 * The format of Avro container files. A record is a datum in Avro's binary encoding, a file has one
 * schema, and each sync ends a block. {@link ParquetLayout} uses the same formatter.
 *
 * <p>The formatter runs on the executor's thread. The format has no state of its own, so several
 * threads may encode files with it at once.
 */
public final class AvroLayout extends AvroRowFormat implements AppendableFormat {
  private static final Pattern NAME = Pattern.compile("[\\p{L}_][\\p{L}\\p{Nd}_]*");
  private static final Map<String, String> ALIASES =
      Map.of("none", "null", "zstd", "zstandard", "gzip", "deflate");

  private final CodecFactory codec;

  private final String codecName;

  private AvroLayout(String codecName) {
    this.codecName = codecName;
    codec = codec(codecName);
  }

  /** Returns the layout, after probing its codec. */
  public static Layout of(Columns columns, String codecName) {
    AvroLayout layout = new AvroLayout(codecName);
    FormatProbe.run(layout, codecName);
    return columns.layout(layout, AvroLayout::checkNames);
  }

  /** Refuses the names that another format allows, and that Avro's readers would not take. */
  private static void checkNames(Schema columns) {
    RowType type = AvroTypes.rowOf(columns);
    Stream.concat(
            type.names().stream(),
            type.pathsOf(any -> true).stream()
                .flatMap(path -> Arrays.stream(path.split("\\.", -1))))
        .filter(name -> !NAME.matcher(name).matches())
        .forEach(
            name -> {
              throw new BadRecordException(
                  "\""
                      + name
                      + "\" cannot name an Avro field, which takes letters, digits and _; rename it"
                      + " with fields, or write parquet");
            });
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
