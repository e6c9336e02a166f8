package io.downspout.hdfs.spout.internal.format;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.compression.CompressionCodecFactory;
import org.apache.parquet.compression.CompressionCodecFactory.BytesInputCompressor;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.hadoop.util.HadoopCodecs;
import org.brotli.dec.BrotliInputStream;

/**
 * The codecs with which {@link ParquetRows} reads one file. They are the library's, and two that it
 * lacks: Brotli, and the LZ4 without Hadoop's framing that older C++ and Python writers have left.
 */
final class ParquetCodecs implements CompressionCodecFactory {
  private interface Decompression {
    BytesInput apply(byte[] page, int size) throws IOException;
  }

  private final CompressionCodecFactory library;

  ParquetCodecs(Configuration hadoop) {
    library = HadoopCodecs.newFactory(hadoop, 0);
  }

  @Override
  public BytesInputCompressor getCompressor(CompressionCodecName codec) {
    return library.getCompressor(codec);
  }

  @Override
  public BytesInputDecompressor getDecompressor(CompressionCodecName codec) {
    return switch (codec) {
      case LZ4 -> decompressor(this::lz4);
      case BROTLI -> decompressor(ParquetCodecs::brotli);
      default -> library.getDecompressor(codec);
    };
  }

  /**
   * Hadoop's framing starts with the sizes of a block and of its first chunk, which a raw block is
   * unlikely to mimic.
   */
  private BytesInput lz4(byte[] page, int size) throws IOException {
    ByteBuffer header = ByteBuffer.wrap(page);
    boolean isFramed =
        page.length >= Long.BYTES
            && Integer.toUnsignedLong(header.getInt()) <= size
            && Integer.toUnsignedLong(header.getInt()) <= page.length - Long.BYTES;
    return library
        .getDecompressor(isFramed ? CompressionCodecName.LZ4 : CompressionCodecName.LZ4_RAW)
        .decompress(BytesInput.from(page), size);
  }

  private static BytesInput brotli(byte[] page, int size) throws IOException {
    try (BrotliInputStream in = new BrotliInputStream(new ByteArrayInputStream(page))) {
      return BytesInput.from(in.readNBytes(size));
    }
  }

  private static BytesInputDecompressor decompressor(Decompression decompression) {
    return new BytesInputDecompressor() {
      @Override
      public BytesInput decompress(BytesInput page, int size) throws IOException {
        return decompression.apply(page.toInputStream().readAllBytes(), size);
      }

      @Override
      public void decompress(ByteBuffer page, int pageSize, ByteBuffer output, int size)
          throws IOException {
        output.put(
            decompress(BytesInput.from(page.slice(page.position(), pageSize)), size)
                .toInputStream()
                .readAllBytes());
      }

      @Override
      public void release() {}
    };
  }

  @Override
  public void release() {
    library.release();
  }
}
