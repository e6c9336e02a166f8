package io.downspout.hdfs.spout;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import io.downspout.connector.ExactValues;
import io.downspout.connector.internal.cause.Causes;
import io.downspout.connector.internal.model.PlainValueConverter;
import io.downspout.connector.internal.settings.Settings;
import io.downspout.connector.internal.value.FieldSelection;
import io.downspout.hdfs.spout.internal.DamagedRecordException;
import io.downspout.hdfs.spout.internal.format.ParquetRows;
import io.downspout.hdfs.spout.internal.format.PartitionFolders;
import io.downspout.hdfs.spout.internal.lock.LockEntry;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * Reads a Parquet file, for the reader type {@code parquet}, and returns the columns that the
 * spout's output fields name. {@link ParquetRows} does the decoding, and the offset is a count of
 * rows. It runs on the source's thread.
 */
final class ParquetFileReader extends ContainerReader {
  private static final Pattern OFFSET = Pattern.compile("\\{row=(\\d{1,18}):}");

  private record Offset(long rows) implements FileOffset {
    @Override
    public int compareTo(FileOffset other) {
      return Long.compare(rows, ((Offset) other).rows);
    }

    @Override
    public Offset clone() {
      return this;
    }

    @Override
    public String toString() {
      return "{row=" + rows + ":}";
    }
  }

  private final List<String> paths;

  /** Whether {@link ExactValues} are on, so that times and decimals keep their types. */
  private final boolean usesExactValues;

  private long count;
  private @Nullable ParquetRows rows;
  private @Nullable PartitionFolders folders;
  private @Nullable String type;

  public ParquetFileReader(FileSystem fs, Path file, Map<String, Object> conf) {
    this(fs, file, conf, LockEntry.START);
  }

  public ParquetFileReader(FileSystem fs, Path file, Map<String, Object> conf, String startOffset) {
    super(fs, file, "Parquet file");
    count = parseOffset(startOffset, OFFSET, 1)[0];
    paths = new Settings(conf).list(Configs.OUTPUT_FIELDS).stream().map(String::valueOf).toList();
    usesExactValues = new Settings(conf).flag(ExactValues.ENABLED, false);
  }

  @Override
  void open(FSDataInputStream in, long length) throws IOException {
    rows = new ParquetRows(in, length, fs.getConf(), paths, count);
    folders = new PartitionFolders(getFilePath(), paths, rows.type().names());
  }

  @Override
  String type() {
    type =
        requireNonNullElseGet(
            type, () -> requireNonNull(folders).schemaWith(requireNonNull(rows).type()));
    return type;
  }

  @Override
  @Nullable List<Object> readRecord() throws IOException, RecordParseException {
    Map<String, @Nullable Object> row;
    try {
      row = requireNonNull(rows).next();
    } catch (DamagedRecordException e) {
      count++;
      throw new RecordParseException(Causes.describe(e), e.payload());
    }
    if (row == null) {
      return null;
    }
    count++;
    List<Object> values =
        requireNonNull(folders).fill(FieldSelection.pick(paths, row, "Parquet row"));
    return usesExactValues ? values : PlainValueConverter.inPlace(values);
  }

  @Override
  public FileOffset getFileOffset() {
    return new Offset(count);
  }

  @Override
  public void close() {
    org.apache.hadoop.io.IOUtils.closeStream(rows);
    super.close();
  }
}
