package io.downspout.hdfs.internal.sink.parquet;

import io.downspout.lake.internal.format.Rows;
import io.downspout.record.internal.row.RowCursor;
import io.downspout.record.internal.type.RowType;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.bytes.HeapByteBufferAllocator;
import org.apache.parquet.column.ParquetProperties;
import org.apache.parquet.compression.CompressionCodecFactory.BytesInputCompressor;
import org.apache.parquet.hadoop.CodecFactory;
import org.apache.parquet.hadoop.ColumnChunkPageWriteStore;
import org.apache.parquet.hadoop.ParquetFileWriter;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.api.WriteSupport;
import org.apache.parquet.hadoop.metadata.BlockMetaData;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.io.OutputFile;
import org.apache.parquet.schema.MessageType;

/**
 * Writes a Parquet file from encoded rows of any shape. A {@link RowShredder} passes each row's
 * values to the {@link ColumnWriter}s, which encode whole pages. Parquet's library compresses the
 * pages, and writes the indexes and the footer. Its own record writer is bypassed, because that
 * costs three times as much.
 *
 * <p>The Parquet format calls {@link #write} for each file, usually on a publishing thread.
 */
public final class ParquetPageWriter {
  private static final int PAGE_ROWS = 20_000;
  private static final int PAGE_BYTES = 1 << 20;

  /** The sizes of the columns are checked after at most so many bytes of rows. */
  private static final int CHECK_BYTES = 128 << 10;

  private final MessageType schema;
  private final RowShredder shredder;
  private final ParquetFileWriter file;
  private final BytesInputCompressor compressor;
  private final long groupBytes;
  private final RowCursor row = new RowCursor();
  private ColumnChunkPageWriteStore pages;
  private long groupRows;
  private int rowsUntilPageEnd = PAGE_ROWS;
  private long uncheckedBytes;

  private ParquetPageWriter(
      RowType type,
      MessageType schema,
      ParquetFileWriter file,
      BytesInputCompressor compressor,
      long groupBytes) {
    this.schema = schema;
    this.file = file;
    this.compressor = compressor;
    this.groupBytes = groupBytes;
    shredder = new RowShredder(type, schema);
    pages = newRowGroup();
  }

  /**
   * Writes the file, and returns its number of rows.
   *
   * @param support gives the Parquet schema of the type, and the metadata for the footer
   */
  public static long write(
      RowType type,
      WriteSupport<Object> support,
      Rows rows,
      OutputFile out,
      CompressionCodecName codec,
      long groupBytes,
      Configuration hadoop)
      throws IOException {
    WriteSupport.WriteContext context = support.init(hadoop);
    Map<String, String> footer = new HashMap<>(context.getExtraMetaData());
    footer.put(ParquetWriter.OBJECT_MODEL_NAME_PROP, support.getName());
    CodecFactory codecs = new CodecFactory(hadoop, 1 << 16);
    try {
      ParquetFileWriter file =
          new ParquetFileWriter(
              out,
              context.getSchema(),
              ParquetFileWriter.Mode.CREATE,
              groupBytes,
              0,
              ParquetProperties.DEFAULT_COLUMN_INDEX_TRUNCATE_LENGTH,
              ParquetProperties.DEFAULT_STATISTICS_TRUNCATE_LENGTH,
              true);
      file.start();
      ParquetPageWriter writer =
          new ParquetPageWriter(
              type, context.getSchema(), file, codecs.getCompressor(codec), groupBytes);
      rows.forEach(writer::add);
      writer.endRowGroup();
      file.end(footer);
      return file.getFooter().getBlocks().stream().mapToLong(BlockMetaData::getRowCount).sum();
    } finally {
      codecs.release();
    }
  }

  private ColumnChunkPageWriteStore newRowGroup() {
    return new ColumnChunkPageWriteStore(
        compressor,
        schema,
        HeapByteBufferAllocator.getInstance(),
        ParquetProperties.DEFAULT_COLUMN_INDEX_TRUNCATE_LENGTH);
  }

  private void add(byte[] bytes, int offset, int length) throws IOException {
    shredder.add(row.reset(bytes, offset));
    groupRows++;
    uncheckedBytes += length;
    if (--rowsUntilPageEnd == 0 || uncheckedBytes >= Math.min(CHECK_BYTES, groupBytes)) {
      endFullPages();
    }
  }

  /**
   * Ends each page that is full, and then the row group if that is. A column's pages end by its own
   * size, so that a wide table of mostly nulls does not get many tiny ones.
   */
  private void endFullPages() throws IOException {
    long size = 0;
    for (ColumnWriter column : shredder.columns()) {
      if (rowsUntilPageEnd == 0 || column.pageBytes() >= PAGE_BYTES) {
        column.endPage(pages, groupRows);
      }
      size += column.chunkBytes();
    }
    uncheckedBytes = 0;
    rowsUntilPageEnd = rowsUntilPageEnd == 0 ? PAGE_ROWS : rowsUntilPageEnd;
    if (size >= groupBytes) {
      endRowGroup();
    }
  }

  private void endRowGroup() throws IOException {
    if (groupRows > 0) {
      for (ColumnWriter column : shredder.columns()) {
        column.endChunk(pages, groupRows);
      }
      file.startBlock(groupRows);
      pages.flushToFileWriter(file);
      file.endBlock();
      pages.close();
      pages = newRowGroup();
      groupRows = 0;
      rowsUntilPageEnd = PAGE_ROWS;
    }
  }
}
