package io.downspout.hdfs.spout;

import static java.util.Objects.requireNonNull;

import io.downspout.avro.internal.AvroSchemaOptions;
import io.downspout.avro.internal.AvroTypes;
import io.downspout.avro.internal.AvroValues;
import io.downspout.avro.internal.OrderedDatumReader;
import io.downspout.connector.BadRecordException;
import io.downspout.connector.ExactValues;
import io.downspout.connector.internal.settings.Settings;
import io.downspout.hdfs.spout.internal.format.PartitionFolders;
import io.downspout.hdfs.spout.internal.lock.LockEntry;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.time.DateTimeException;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.avro.Schema;
import org.apache.avro.file.DataFileConstants;
import org.apache.avro.file.DataFileReader;
import org.apache.avro.file.DataFileWriter;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.generic.GenericRecord;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.storm.tuple.Values;
import org.jspecify.annotations.Nullable;

/**
 * Reads an Avro container file for {@link HdfsSpout}, and returns the fields of each record that
 * the spout's output fields name. With {@link #defaultFields} it returns the GenericRecord itself.
 * Only one thread may use a reader.
 */
public class AvroFileReader extends ContainerReader {
  /** The one field that holds the whole record. */
  @SuppressWarnings("MutablePublicArray")
  public static final String[] defaultFields = {"record"};

  private static final Pattern OFFSET =
      Pattern.compile("\\{block=(\\d{1,18}):inBlock=(\\d{1,18}):}");

  /** The byte at which a block starts, and how many of that block's records have been read. */
  private record Offset(long block, long inBlock) implements FileOffset {
    @Override
    public int compareTo(FileOffset other) {
      return Comparator.comparingLong(Offset::block)
          .thenComparingLong(Offset::inBlock)
          .compare(this, (Offset) other);
    }

    @Override
    public Offset clone() {
      return this;
    }

    @Override
    public String toString() {
      return "{block=" + block + ":inBlock=" + inBlock + ":}";
    }
  }

  /** What the records of one schema are read with. */
  private record Converter(AvroValues values, PartitionFolders folders, String type) {}

  private final List<String> fields;

  /** Whether {@link ExactValues} are on, so that times and decimals keep their types. */
  private final boolean usesExactValues;

  /** Has one entry, unless the file's schema is a union of records. */
  private final Map<Schema, Converter> converters = new HashMap<>();

  private @Nullable Converter converter;

  private Offset offset;
  private @Nullable BlockReader reader;

  /** Whether each record is returned as one GenericRecord, and not as selected fields. */
  private boolean returnsWholeRecord;

  private long length;

  /** Reads from the start. */
  public AvroFileReader(FileSystem fs, Path file, Map<String, Object> conf) {
    this(fs, file, conf, LockEntry.START);
  }

  /** Resumes at an offset. */
  public AvroFileReader(FileSystem fs, Path file, Map<String, Object> conf, String startOffset) {
    super(fs, file, "Avro file");
    long[] numbers = parseOffset(startOffset, OFFSET, 2);
    offset = new Offset(numbers[0], numbers[1]);
    usesExactValues = new Settings(conf).flag(ExactValues.ENABLED, false);
    fields = new Settings(conf).list(Configs.OUTPUT_FIELDS).stream().map(String::valueOf).toList();
  }

  @Override
  void open(FSDataInputStream in, long fileLength) throws IOException {
    length = fileLength;
    reader = new BlockReader(new Input(in, fileLength));
    returnsWholeRecord =
        fields.isEmpty()
            || (fields.equals(List.of(defaultFields))
                && (reader.getSchema().getType() != Schema.Type.RECORD
                    || reader.getSchema().getField(defaultFields[0]) == null));
    if (offset.block > 0) {
      reader.seek(offset.block);
    }
    for (long i = 0; i < offset.inBlock; i++) {
      reader.next(null);
    }
  }

  @Override
  @Nullable List<Object> readRecord() throws IOException, RecordParseException {
    BlockReader from = requireNonNull(reader);
    while (!from.hasNext()) {
      if (from.previousSync() == length) {
        return null;
      }
      from.skipEmptyBlock();
    }
    long block = from.previousSync();
    Schema schema = from.getSchema();
    if (schema.getType() != Schema.Type.RECORD && !schema.isUnion()) {
      throw new BadRecordException(
          "the Avro file's schema is of type "
              + schema.getType().getName()
              + ", and only records are read");
    }
    Object value = from.next(null);
    offset =
        from.previousSync() == block
            ? new Offset(block, offset.inBlock + 1)
            : new Offset(from.previousSync(), 0);
    if (!(value instanceof GenericRecord record)) {
      throw badRecord("the Avro value is not a record", schema, value);
    }
    if (returnsWholeRecord) {
      return new Values(record);
    }
    converter = converters.computeIfAbsent(record.getSchema(), this::converterFor);
    try {
      return converter.folders.fill(converter.values.pick(record));
    } catch (BadRecordException e) {
      // If the schema has none of the fields, the whole file is bad, and not only this record.
      if (!converter.values.hasAnyField()) {
        throw e;
      }
      throw badRecord("a string in the Avro record is not UTF-8 text", schema, record);
    } catch (DateTimeException | ArithmeticException e) {
      throw badRecord("a date or a time is out of range: " + e.getMessage(), schema, record);
    }
  }

  private Converter converterFor(Schema schema) {
    AvroValues values = new AvroValues(schema, schema, fields, usesExactValues);
    PartitionFolders folders =
        new PartitionFolders(getFilePath(), fields, AvroSchemaOptions.names(schema));
    return new Converter(
        values,
        folders,
        folders.isEmpty() ? values.schemaText() : folders.schemaWith(AvroTypes.rowOf(schema)));
  }

  @Override
  String type() {
    return requireNonNull(converter).type;
  }

  /**
   * Returns the exception for a bad record. Its payload is an Avro file that holds only this value,
   * so that the dead letter keeps both the bytes and the schema.
   */
  private static RecordParseException badRecord(
      String reason, Schema schema, @Nullable Object value) throws IOException {
    ByteArrayOutputStream payload = new ByteArrayOutputStream();
    try (DataFileWriter<Object> writer = new DataFileWriter<>(new GenericDatumWriter<>())) {
      writer.create(schema, payload).append(value);
    }
    return new RecordParseException(reason, payload.toByteArray());
  }

  @Override
  public FileOffset getFileOffset() {
    return offset;
  }

  /**
   * Avro's reader, extended to get past an empty block. Its {@code hasNext} is false at the end of
   * the file, but also at an empty block and at a truncated one.
   */
  private static final class BlockReader extends DataFileReader<Object> {
    /** A block has at least a byte each for its count and its size, and a sync marker. */
    private static final int FRAME_BYTES = 2 + DataFileConstants.SYNC_SIZE;

    BlockReader(Input input) throws IOException {
      super(input, new OrderedDatumReader());
    }

    /**
     * Moves past the block that gave no record, or throws unless that block is complete and empty.
     */
    void skipEmptyBlock() throws IOException {
      long start = previousSync();
      blockFinished();
      if (getBlockCount() != 0 || previousSync() - start < FRAME_BYTES + getBlockSize()) {
        throw new EOFException();
      }
    }
  }

  private record Input(FSDataInputStream in, long length)
      implements org.apache.avro.file.SeekableInput {
    @Override
    public void seek(long position) throws IOException {
      in.seek(position);
    }

    @Override
    public long tell() throws IOException {
      return in.getPos();
    }

    @Override
    public int read(byte[] buffer, int offset, int count) throws IOException {
      return in.read(buffer, offset, count);
    }

    @Override
    public void close() {}
  }
}
