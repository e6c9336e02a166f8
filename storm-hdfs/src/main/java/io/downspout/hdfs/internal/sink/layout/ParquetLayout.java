package io.downspout.hdfs.internal.sink.layout;

import static java.util.Objects.requireNonNull;

import io.downspout.avro.internal.AvroTypes;
import io.downspout.connector.BadRecordException;
import io.downspout.connector.FatalConnectorException;
import io.downspout.connector.internal.cause.Causes;
import io.downspout.connector.internal.support.LruCache;
import io.downspout.connector.internal.text.Spelling;
import io.downspout.hdfs.internal.sink.parquet.ParquetPageWriter;
import io.downspout.lake.internal.format.ByteArrayBuilder;
import io.downspout.lake.internal.format.Rows;
import io.downspout.lake.internal.format.WrittenFile;
import io.downspout.record.internal.row.RowCursor;
import java.io.IOException;
import java.io.OutputStream;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import org.apache.avro.Schema;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.metadata.BlockMetaData;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.io.OutputFile;
import org.apache.parquet.io.PositionOutputStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The format of Parquet files. Its rows are in Avro's binary encoding, as {@link AvroLayout} makes
 * them. A Parquet file cannot be read without its footer, so the rows wait in a write-ahead log,
 * and each file is written whole. {@link ParquetPageWriter} does that, unless the user has settings
 * that need Parquet's own writer. That one gets the rows through {@link BinaryAvroWriteSupport}.
 *
 * <p>The formatter runs on the executor's thread. It refuses, before the ack, any record that could
 * not be written later. Several background threads may write files at once.
 */
public final class ParquetLayout extends AvroRowFormat {
  private static final Logger LOG = LoggerFactory.getLogger(ParquetLayout.class);

  /** How many Parquet files this process is writing now. */
  private static final AtomicInteger ACTIVE_WRITES = new AtomicInteger();

  /**
   * The bounds on the rows between two checks of the library writer's size. Parquet's default
   * bounds let large rows fill the heap.
   */
  private static final int MIN_ROWS_PER_SIZE_CHECK = 1;

  private static final int MAX_ROWS_PER_SIZE_CHECK = 1000;

  private final CompressionCodecName codec;
  private final Configuration hadoop;
  private final Map<String, String> userSettings;

  /**
   * Whether the user has Parquet settings other than the block size, which only the library
   * applies.
   */
  private final boolean needsLibraryWriter;

  /** The configured schema, or null if each record brings its own. */
  private final @Nullable Schema fixedSchema;

  /**
   * Whether the columns come from each record's type, so that all rows of this bolt were converted.
   */
  private final boolean hasSourceTypes;

  private ParquetLayout(Columns columns, CompressionCodecName codec, Configuration hadoop) {
    fixedSchema = columns.schema();
    hasSourceTypes = columns.mapping() != null;
    userSettings = StoredFormats.parquetSettingsIn(hadoop);
    this.codec = codec;
    needsLibraryWriter =
        !Set.of("block.size").containsAll(hadoop.getPropsWithPrefix("parquet.").keySet());
    this.hadoop = new Configuration(hadoop);
    this.hadoop.setIfUnset("parquet.avro.write-old-list-structure", "false");
  }

  /** Returns the layout. */
  public static Layout of(Columns columns, String codecName, Configuration hadoop) {
    Schema schema = columns.schema();
    List<String> known = List.of("none", "snappy", "gzip", "zstd");
    if (!known.contains(codecName)) {
      throw new FatalConnectorException(
          "Parquet has no compression \"" + codecName + "\"" + Spelling.suggest(codecName, known));
    }
    ParquetLayout layout =
        new ParquetLayout(
            columns,
            CompressionCodecName.fromConf(codecName.equals("none") ? null : codecName),
            hadoop);
    Layout rows =
        columns.layout(layout, source -> layout.checkSchema(source, BadRecordException::new));
    LruCache<Object, DecimalPrecisionCheck> checksBySchema = new LruCache<>(1000);
    boolean probesEachRecord =
        hadoop.getBoolean("parquet.avro.write-parquet-uuid", false)
            || hadoop.getBoolean("parquet.avro.write-old-list-structure", false);
    if (schema != null) {
      layout.checkSchema(schema, FatalConnectorException::new);
    }
    DecimalPrecisionCheck fixedSchemaCheck =
        schema == null ? null : new DecimalPrecisionCheck(schema, true);
    return new Layout(
        (partition, tuple) -> {
          FileRecord record = rows.formatter().format(partition, tuple);
          DecimalPrecisionCheck precision =
              fixedSchemaCheck != null
                  ? fixedSchemaCheck
                  : checksBySchema.get(
                      requireNonNull(record.schema()),
                      rowSchema -> {
                        layout.checkSchema(rowSchema, BadRecordException::new);
                        return new DecimalPrecisionCheck((Schema) rowSchema, columns.converts());
                      });
          precision.check(record.bytes(), 0);
          if (probesEachRecord) {
            layout.probeRecord(record);
          }
          return record;
        },
        layout,
        // A batch would pass by these checks of each record.
        probesEachRecord || (fixedSchemaCheck != null && fixedSchemaCheck.isNeeded())
            ? Layout.NO_BATCHES
            : rows.schemaOfBatch());
  }

  /**
   * Writes one record as a file that is discarded, so that the record is refused before its ack if
   * it cannot be written. Some of Parquet's settings make values unwritable, such as text in a UUID
   * column that is no UUID.
   */
  private void probeRecord(FileRecord record) {
    ByteArrayBuilder rows = new ByteArrayBuilder(0);
    rows.addRecord(record.bytes());
    try {
      write(
          record.schema(),
          reader -> reader.accept(rows.array(), 0, rows.size()),
          OutputStream.nullOutputStream());
    } catch (IOException e) {
      throw new BadRecordException(Causes.describe(e));
    }
  }

  /** Throws if Parquet cannot represent an Avro schema, such as a recursive one. */
  private void checkSchema(Object schema, Function<String, RuntimeException> failure) {
    try {
      write(schema, reader -> {}, OutputStream.nullOutputStream());
    } catch (StackOverflowError e) {
      throw failure.apply(
          "the schema cannot be written as Parquet: it contains itself; write Avro instead");
    } catch (IOException | RuntimeException e) {
      throw failure.apply("the schema cannot be written as Parquet: " + Causes.describe(e));
    }
  }

  @Override
  public void compareWithFilesIn(FileSystem fs, Path folder) {
    if (fixedSchema != null) {
      ParquetWriterBuilder builder =
          new ParquetWriterBuilder(
              new StreamOutputFile(OutputStream.nullOutputStream()), fixedSchema, true);
      SchemaChangeCheck.warnIfChanged(
          fs, folder, () -> builder.getWriteSupport(hadoop).init(hadoop).getSchema());
    }
  }

  @Override
  public String id() {
    return "parquet";
  }

  @Override
  public Map<String, String> settings() {
    Map<String, String> settings = new HashMap<>();
    settings.put(
        StoredFormats.CODEC,
        codec == CompressionCodecName.UNCOMPRESSED
            ? "none"
            : codec.name().toLowerCase(Locale.ROOT));
    settings.putAll(userSettings);
    return settings;
  }

  /**
   * Writes a file. A row group is held in memory, so by default its size is limited: concurrent
   * writes share a sixth of the heap, and one write gets at most half of that.
   */
  @Override
  public WrittenFile write(@Nullable Object rowSchema, Rows rows, OutputStream out)
      throws IOException {
    long share =
        Runtime.getRuntime().maxMemory() / 6 / Math.max(2, ACTIVE_WRITES.incrementAndGet());
    try {
      long groupBytes =
          hadoop.getLong("parquet.block.size", Math.min(ParquetWriter.DEFAULT_BLOCK_SIZE, share));
      Schema schema = (Schema) requireNonNull(rowSchema);
      StreamOutputFile target = new StreamOutputFile(out);
      ParquetWriterBuilder builder =
          new ParquetWriterBuilder(target, schema, decimalsFit(schema, rows));
      if (!needsLibraryWriter) {
        long count =
            ParquetPageWriter.write(
                AvroTypes.rowOf(schema),
                builder.getWriteSupport(hadoop),
                rows,
                target,
                codec,
                groupBytes,
                hadoop);
        return new WrittenFile(target.getPos(), count);
      }
      RowCursor row = new RowCursor();
      ParquetWriter<Object> writer =
          builder
              .withConf(hadoop)
              .withCompressionCodec(codec)
              .withRowGroupSize(groupBytes)
              .withSizeStatisticsEnabled(false)
              .withMinRowCountForPageSizeCheck(MIN_ROWS_PER_SIZE_CHECK)
              .withMaxRowCountForPageSizeCheck(MAX_ROWS_PER_SIZE_CHECK)
              .build();
      rows.forEach((bytes, offset, length) -> writer.write(row.reset(bytes, offset)));
      writer.close();
      long count =
          writer.getFooter().getBlocks().stream().mapToLong(BlockMetaData::getRowCount).sum();
      return new WrittenFile(target.getPos(), count);
    } finally {
      ACTIVE_WRITES.decrementAndGet();
    }
  }

  /**
   * Whether all decimals fit their fixed-length columns. Earlier versions of Downspout logged and
   * acked decimals with more digits than their precision, and only a variable-length column keeps
   * those whole.
   */
  private boolean decimalsFit(Schema schema, Rows rows) throws IOException {
    DecimalPrecisionCheck precision =
        new DecimalPrecisionCheck(schema, hasSourceTypes || schema.equals(fixedSchema));
    try {
      if (precision.isNeeded()) {
        rows.forEach((bytes, offset, length) -> precision.check(bytes, offset));
      }
      return true;
    } catch (BadRecordException e) {
      LOG.warn(
          "A file gets decimals that Spark cannot read, so that an acked record stays whole: {}",
          e.getMessage());
      return false;
    }
  }

  /**
   * Presents a stream as Parquet's output file, and counts its bytes. Closing it leaves the stream
   * open.
   */
  private static final class StreamOutputFile extends PositionOutputStream implements OutputFile {
    private final OutputStream out;
    private long position;

    StreamOutputFile(OutputStream out) {
      this.out = out;
    }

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
      return position;
    }

    @Override
    public void write(int value) throws IOException {
      out.write(value);
      position++;
    }

    @Override
    public void write(byte[] from, int offset, int length) throws IOException {
      out.write(from, offset, length);
      position += length;
    }
  }
}
