package io.downspout.hdfs.spout.internal.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.downspout.connector.BadRecordException;
import io.downspout.connector.internal.text.Spelling;
import io.downspout.connector.internal.value.FieldPaths;
import io.downspout.hdfs.internal.ParquetInput;
import io.downspout.hdfs.spout.internal.DamagedRecordException;
import io.downspout.record.internal.type.RowType;
import java.io.Closeable;
import java.io.IOException;
import java.time.DateTimeException;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.parquet.HadoopReadOptions;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.convert.GroupRecordConverter;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.metadata.BlockMetaData;
import org.apache.parquet.io.ColumnIOFactory;
import org.apache.parquet.io.RecordReader;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.Type;
import org.jspecify.annotations.Nullable;

/**
 * Reads the rows of a Parquet file as maps, with only the top-level columns that the wanted field
 * paths start at. It holds one row group in memory at a time, and converts values with {@link
 * ParquetValues}. The spout's Parquet reader uses it on the source's thread.
 */
public final class ParquetRows implements Closeable {
  private final ParquetFileReader file;
  private final MessageType wanted;
  private final ParquetValues values;
  private @Nullable RecordReader<Group> rows;
  private long leftInGroup;

  /** Opens a file, and skips its first {@code skip} rows. */
  public ParquetRows(
      FSDataInputStream in, long length, Configuration hadoop, List<String> paths, long skip)
      throws IOException {
    file =
        ParquetFooters.open(
            new ParquetInput(in, length),
            HadoopReadOptions.builder(hadoop)
                .withCodecFactory(new ParquetCodecs(hadoop))
                .withUseHadoopVectoredIo(false)
                .usePageChecksumVerification(true)
                .build());
    MessageType all = file.getFileMetaData().getSchema();
    List<Type> columns =
        all.getFields().stream()
            .filter(column -> paths.stream().anyMatch(path -> startsAt(path, column.getName())))
            .toList();
    if (columns.isEmpty()) {
      throw new BadRecordException(
          "it has none of the fields "
              + paths
              + ", but "
              + all.getFields().stream().map(Type::getName).toList());
    }

    wanted = new MessageType(all.getName(), columns);
    values = new ParquetValues(wanted, "");
    file.setRequestedSchema(wanted);
    long left = skip;
    for (BlockMetaData group : file.getRowGroups()) {
      if (group.getRowCount() > left) {
        break;
      }
      left -= group.getRowCount();
      file.skipNextRowGroup();
    }
    while (left > 0) {
      left = nextRow() == null ? 0 : left - 1;
    }
  }

  private static boolean startsAt(String path, String column) {
    return path.equals(FieldPaths.ALL)
        || FieldPaths.rootIn(column::equals, path) != null
        || Spelling.fold(path).equals(Spelling.fold(column));
  }

  public RowType type() {
    return values.type();
  }

  /** Returns the next row, or null at the end. */
  public @Nullable Map<String, @Nullable Object> next() throws IOException, DamagedRecordException {
    Group row = nextRow();
    try {
      return row == null ? null : values.record(row);
    } catch (DateTimeException | ArithmeticException e) {
      throw new DamagedRecordException(
          "a date or a time is out of range: " + e.getMessage(),
          String.valueOf(row).getBytes(UTF_8));
    }
  }

  private @Nullable Group nextRow() throws IOException {
    while (leftInGroup == 0 || rows == null) {
      PageReadStore pages = file.readNextRowGroup();
      if (pages == null) {
        return null;
      }
      leftInGroup = pages.getRowCount();
      rows =
          new ColumnIOFactory(file.getFileMetaData().getCreatedBy())
              .getColumnIO(wanted, file.getFileMetaData().getSchema())
              .getRecordReader(pages, new GroupRecordConverter(wanted));
    }
    leftInGroup--;
    return rows.read();
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
