package io.downspout.hdfs.spout;

import static java.util.Objects.requireNonNull;

import io.downspout.avro.internal.AvroTypes;
import io.downspout.connector.BadRecordException;
import io.downspout.connector.ConnectorConfig;
import io.downspout.connector.ExactValues;
import io.downspout.connector.internal.cause.Causes;
import io.downspout.connector.internal.model.PlainValueConverter;
import io.downspout.connector.internal.settings.Settings;
import io.downspout.hdfs.spout.internal.format.WritableValues;
import io.downspout.hdfs.spout.internal.lock.LockEntry;
import io.downspout.record.internal.type.RowType;
import java.io.EOFException;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.io.SequenceFile;
import org.apache.hadoop.io.Writable;
import org.apache.hadoop.io.WritableFactories;
import org.apache.hadoop.io.WritableUtils;
import org.apache.storm.tuple.Values;
import org.jspecify.annotations.Nullable;

/**
 * Reads the keys and values of a SequenceFile for {@link HdfsSpout}, into new Writables for each
 * record. Only one thread may use a reader.
 *
 * @param <KeyT> the key type that the caller expects; the file's header decides the actual type
 * @param <ValueT> the value type that the caller expects
 */
public class SequenceFileReader<KeyT extends Writable, ValueT extends Writable>
    extends ContainerReader {
  /** The names of the two fields. */
  @SuppressWarnings("MutablePublicArray")
  public static final String[] defaultFields = {"key", "value"};

  /** The setting that turns Writables into Strings, numbers and byte arrays. Default false. */
  public static final String PLAIN_VALUES = "hdfsspout.reader.plain.values";

  /** Accepted, but without effect. */
  public static final String BUFFER_SIZE = TextFileReader.BUFFER_SIZE;

  private static final Pattern OFFSET =
      Pattern.compile("\\{sync=(\\d{1,18}):afterSync=(\\d{1,18}):record=(\\d{1,18}):}");

  /**
   * A position in the file, in the form that Apache Storm's own reader stores.
   *
   * @param sync the byte from which to search for the next sync marker
   * @param afterSync how many records after that marker have been read
   * @param records how many records have been read in all
   */
  private record Offset(long sync, long afterSync, long records) implements FileOffset {
    @Override
    public int compareTo(FileOffset other) {
      return Long.compare(records, ((Offset) other).records);
    }

    @Override
    public Offset clone() {
      return this;
    }

    @Override
    public String toString() {
      return "{sync=" + sync + ":afterSync=" + afterSync + ":record=" + records + ":}";
    }
  }

  private final boolean returnsPlainValues;
  private final boolean usesExactValues;
  private final List<String> fields;
  private final int maxBytes;
  private @Nullable String type;
  private Offset offset;
  private SequenceFile.@Nullable Reader reader;
  private long length;

  /** Reads from the start. */
  public SequenceFileReader(FileSystem fs, Path file, Map<String, Object> conf) {
    this(fs, file, conf, LockEntry.START);
  }

  /** Resumes at an offset that this reader or Apache's recorded. */
  public SequenceFileReader(
      FileSystem fs, Path file, Map<String, Object> conf, String startOffset) {
    super(fs, file, "SequenceFile");
    long[] numbers = parseOffset(startOffset, OFFSET, 3);
    offset = new Offset(numbers[0], numbers[1], numbers[2]);
    returnsPlainValues = new Settings(conf).flag(PLAIN_VALUES, false);
    usesExactValues = new Settings(conf).flag(ExactValues.ENABLED, false);
    fields = new Settings(conf).list(Configs.OUTPUT_FIELDS).stream().map(String::valueOf).toList();
    maxBytes = ConnectorConfig.maxRecordBytes(conf);
  }

  @Override
  void open(FSDataInputStream in, long fileLength) throws IOException {
    length = fileLength;
    reader =
        new SequenceFile.Reader(
            fs.getConf(), SequenceFile.Reader.stream(in), SequenceFile.Reader.length(fileLength));
    Offset resume = offset;
    if (resume.sync > 0) {
      reader.sync(resume.sync);
    }
    offset = new Offset(resume.sync, 0, resume.records - resume.afterSync);
    for (long left = resume.afterSync; left > 0; ) {
      left = readPair() == null ? 0 : left - 1;
    }
  }

  private @Nullable List<Writable> readPair() throws IOException {
    SequenceFile.Reader from = requireNonNull(reader);
    Writable key =
        WritableFactories.newInstance(from.getKeyClass().asSubclass(Writable.class), fs.getConf());
    Writable value =
        WritableFactories.newInstance(
            from.getValueClass().asSubclass(Writable.class), fs.getConf());
    long before = from.getPosition();
    if (!from.next(key, value)) {
      // Hadoop takes a truncated block for the end of the file, so check that nothing is left but a
      // final sync marker, which has 20 bytes.
      if (before != length && (from.isBlockCompressed() || length - before != 20)) {
        throw new EOFException();
      }
      return null;
    }
    offset =
        from.syncSeen()
            ? new Offset(before, 1, offset.records + 1)
            : new Offset(offset.sync, offset.afterSync + 1, offset.records + 1);
    return List.of(key, value);
  }

  @Override
  @Nullable List<Object> readRecord() throws IOException, RecordParseException {
    List<Writable> pair = readPair();
    if (pair == null) {
      return null;
    }
    if (pair.get(1) instanceof org.apache.hadoop.io.BinaryComparable bytes
        && bytes.getLength() > maxBytes) {
      throw new RecordParseException(
          ConnectorConfig.oversized(bytes.getLength(), maxBytes),
          Arrays.copyOf(bytes.getBytes(), Math.min(1024, bytes.getLength())));
    }
    if (!returnsPlainValues) {
      return new Values(pair.toArray());
    }
    try {
      List<Object> values =
          new Values(WritableValues.of(pair.get(0)), WritableValues.of(pair.get(1)));
      return usesExactValues ? values : PlainValueConverter.inPlace(values);
    } catch (BadRecordException e) {
      throw new RecordParseException(
          Causes.describe(e) + "; the payload is the key and the value as they are stored",
          WritableUtils.toByteArray(pair.get(0), pair.get(1)));
    }
  }

  @Override
  String type() {
    if (type == null) {
      SequenceFile.Reader file = requireNonNull(reader);
      List<RowType.Field> pair =
          List.of(
              new RowType.Field(fields.get(0), WritableValues.typeOf(file.getKeyClass())),
              new RowType.Field(fields.get(1), WritableValues.typeOf(file.getValueClass())));
      type = AvroTypes.schemaOf(new RowType(RowType.nameAt(""), pair)).toString();
    }
    return type;
  }

  @Override
  public FileOffset getFileOffset() {
    return offset;
  }

  @Override
  public void close() {
    org.apache.hadoop.io.IOUtils.closeStream(reader);
    super.close();
  }
}
