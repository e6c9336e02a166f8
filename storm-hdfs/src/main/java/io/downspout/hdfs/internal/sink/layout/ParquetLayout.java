package io.downspout.hdfs.internal.sink.layout;

import static java.util.Objects.requireNonNull;

import io.downspout.connector.BadRecordException;
import io.downspout.connector.FatalConnectorException;
import io.downspout.connector.TimeSettings;
import io.downspout.connector.internal.cache.Recent;
import io.downspout.connector.internal.cause.Causes;
import io.downspout.connector.internal.text.Spelling;
import java.io.IOException;
import java.util.List;
import java.util.function.Function;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.io.OutputFile;
import org.apache.parquet.io.PositionOutputStream;
import org.jspecify.annotations.Nullable;

/**
 * Parquet files, of records as {@link AvroLayout} makes them. One cannot be read without its
 * footer, so each is made whole in memory.
 */
public final class ParquetLayout implements Packing {
  private final CompressionCodecName codec;
  private final Configuration hadoop;

  private ParquetLayout(CompressionCodecName codec, Configuration hadoop) {
    this.codec = codec;
    this.hadoop = hadoop;
  }

  /** Returns the layout for records in the first field, or with a schema for named fields. */
  public static Layout of(
      @Nullable Schema schema, TimeSettings times, String codecName, Configuration hadoop) {
    List<String> known = List.of("none", "snappy", "gzip", "zstd");
    if (!known.contains(codecName)) {
      throw new FatalConnectorException(
          "Parquet has no compression \"" + codecName + "\"" + Spelling.suggest(codecName, known));
    }
    ParquetLayout layout =
        new ParquetLayout(
            CompressionCodecName.fromConf(codecName.equals("none") ? null : codecName), hadoop);
    Layout.Formatter records = AvroLayout.formatter(schema, times);
    Recent<Object, Boolean> usable = new Recent<>(1000);
    if (schema != null) {
      layout.check(schema, FatalConnectorException::new);
    }
    return new Layout(
        (partition, tuple) -> {
          FileRecord record = records.format(partition, tuple);
          usable.get(
              requireNonNull(record.kind()),
              kind -> {
                layout.check(kind, BadRecordException::new);
                return true;
              });
          return record;
        },
        layout);
  }

  /** Avro has schemas that Parquet lacks, such as one that contains itself. */
  private void check(Object schema, Function<String, RuntimeException> failure) {
    try {
      begin(schema).pack(List.of());
    } catch (IOException | RuntimeException | StackOverflowError e) {
      throw failure.apply("the schema cannot be written as Parquet: " + Causes.describe(e));
    }
  }

  @Override
  public boolean isWholeFile() {
    return true;
  }

  @Override
  public Packer begin(@Nullable Object kind) {
    Schema schema = (Schema) requireNonNull(kind);
    return records -> {
      InMemory file = new InMemory();
      GenericDatumReader<Object> reader = new GenericDatumReader<>(schema);
      Configuration settings = new Configuration(hadoop);
      settings.setIfUnset("parquet.avro.write-old-list-structure", "false");
      try (ParquetWriter<Object> writer =
          new ParquetWriters(file, schema).withConf(settings).withCompressionCodec(codec).build()) {
        org.apache.avro.io.BinaryDecoder decoder = null;
        for (byte[] record : records) {
          decoder = org.apache.avro.io.DecoderFactory.get().binaryDecoder(record, decoder);
          writer.write(reader.read(null, decoder));
        }
      }
      return file.bytes.take();
    };
  }

  private static final class InMemory extends PositionOutputStream implements OutputFile {
    final Pieces bytes = new Pieces();

    @Override
    public PositionOutputStream create(long blockSize) {
      return this;
    }

    @Override
    public PositionOutputStream createOrOverwrite(long blockSize) {
      return this;
    }

    @Override
    public boolean supportsBlockSize() {
      return false;
    }

    @Override
    public long defaultBlockSize() {
      return 0;
    }

    @Override
    public long getPos() {
      return bytes.position();
    }

    @Override
    public void write(int value) {
      bytes.write(value);
    }

    @Override
    public void write(byte[] from, int offset, int length) {
      bytes.write(from, offset, length);
    }
  }
}
