package io.downspout.hdfs.spout.internal.format;

import io.downspout.connector.BadRecordException;
import io.downspout.hdfs.internal.ParquetInput;
import java.io.IOException;
import org.apache.parquet.ParquetReadOptions;
import org.apache.parquet.bytes.BytesUtils;
import org.apache.parquet.crypto.ParquetCryptoRuntimeException;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.Util;
import org.apache.parquet.format.converter.ParquetMetadataConverter;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.metadata.ParquetMetadata;
import org.apache.parquet.io.SeekableInputStream;

/**
 * Opens Parquet files for {@link ParquetRows}, also those whose footer the library cannot take.
 * Stateless.
 */
final class ParquetFooters {
  /** The footer's length and the magic number end a file. */
  private static final int TAIL_BYTES = 2 * Integer.BYTES;

  private ParquetFooters() {}

  /** Opens a file, or throws a {@link BadRecordException} if it is sound but cannot be read. */
  static ParquetFileReader open(ParquetInput file, ParquetReadOptions options) throws IOException {
    SeekableInputStream in = file.newStream();
    ParquetMetadata footer;
    try {
      footer = ParquetFileReader.readFooter(file, options, in);
    } catch (ParquetCryptoRuntimeException e) {
      throw new BadRecordException(
          "the Parquet file is encrypted, and cannot be read with these settings: "
              + e.getMessage());
    } catch (NullPointerException e) {
      // This is how the library fails on a logical type that is newer than itself.
      footer = withoutUnknownTypes(in, file.length());
    }
    return ParquetFileReader.open(file, footer, options, in);
  }

  /**
   * As the format's specification asks, a column of an unknown logical type is read by its physical
   * one.
   */
  private static ParquetMetadata withoutUnknownTypes(SeekableInputStream in, long length)
      throws IOException {
    in.seek(length - TAIL_BYTES);
    in.seek(length - TAIL_BYTES - BytesUtils.readIntLittleEndian(in));
    FileMetaData stored = Util.readFileMetaData(in);
    stored.getSchema().stream()
        .filter(
            column -> column.isSetLogicalType() && column.getLogicalType().getSetField() == null)
        .forEach(SchemaElement::unsetLogicalType);
    return new ParquetMetadataConverter().fromParquetMetadata(stored);
  }
}
