package io.downspout.hdfs.spout;

import static org.assertj.core.api.Assertions.assertThat;

import io.downspout.hadoopfs.internal.FileSystems;
import io.downspout.testing.DuckDb;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.io.LocalOutputFile;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.MessageTypeParser;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Tests sound Parquet files that the library cannot read by itself. */
class ParquetVariantsTest {
  private static final String HALF = "message m { required fixed_len_byte_array(2) v (FLOAT16); }";

  @TempDir java.nio.file.Path folder;

  private byte[] write(CompressionCodecName codec, String... halves) throws IOException {
    MessageType schema = MessageTypeParser.parseMessageType(HALF);
    java.nio.file.Path file = folder.resolve("written");
    try (ParquetWriter<Group> writer =
        ExampleParquetWriter.builder(new LocalOutputFile(file))
            .withType(schema)
            .withCompressionCodec(codec)
            .build()) {
      for (String half : halves) {
        writer.write(
            new SimpleGroup(schema)
                .append("v", Binary.fromConstantByteArray(HexFormat.of().parseHex(half))));
      }
    }
    return Files.readAllBytes(file);
  }

  private List<Object> read(java.nio.file.Path file, String field) throws Exception {
    Path path = new Path(file.toUri());
    FileReader reader =
        new ParquetFileReader(
            FileSystems.open(path, new Configuration()),
            path,
            Map.of(Configs.OUTPUT_FIELDS, List.of("v", field)));
    List<Object> values = new ArrayList<>();
    for (List<Object> row = reader.next(); row != null; row = reader.next()) {
      values.add(row.get(1));
    }
    reader.close();
    return values;
  }

  private List<Object> read(byte[] content) throws Exception {
    return read(Files.write(folder.resolve("read"), content), "v");
  }

  /** Replaces the one place at which some bytes occur. */
  private static byte[] patched(byte[] content, String hex, String replacement) {
    HexFormat spaced = HexFormat.ofDelimiter(" ");
    assertThat(spaced.formatHex(content)).containsOnlyOnce(hex);
    return spaced.parseHex(spaced.formatHex(content).replace(hex, replacement));
  }

  @Test
  void halfFloatsAreReadExactly() throws Exception {
    assertThat(
            read(write(CompressionCodecName.UNCOMPRESSED, "003e", "ff7b", "0100", "0080", "00fc")))
        .containsExactly(1.5f, 65_504f, 0x1p-24f, -0f, Float.NEGATIVE_INFINITY);
  }

  @Test
  void anUnknownLogicalTypeIsReadAsItsPhysicalOne() throws Exception {
    // In the footer, FLOAT16 is the field 15 of a union, in which no type has the number 9.
    byte[] unknown =
        patched(write(CompressionCodecName.UNCOMPRESSED, "003e"), "fc 00 00", "9c 00 00");

    assertThat(read(unknown)).containsExactly((Object) new byte[] {0, 0x3e});
  }

  @Test
  void lz4IsReadWithHadoopsFraming() throws Exception {
    assertThat(read(write(CompressionCodecName.LZ4, "003e"))).containsExactly(1.5f);
  }

  @Test
  void lz4IsReadWithoutHadoopsFraming() throws Exception {
    // The codec follows the column's name, as twice its number.
    byte[] plain = patched(write(CompressionCodecName.LZ4_RAW, "003e"), "76 15 0e", "76 15 0a");

    assertThat(read(plain)).containsExactly(1.5f);
  }

  private java.nio.file.Path fromDuckDb(String name, String value, String codec)
      throws IOException {
    java.nio.file.Path file = Files.createDirectories(folder.resolve(name)).resolve("a.parquet");
    DuckDb.query("copy (select %s as v) to '%s' (compression %s)".formatted(value, file, codec));
    return file;
  }

  @Test
  void brotliIsRead() throws Exception {
    assertThat(read(fromDuckDb("in", "'text'", "brotli"), "v")).containsExactly("text");
  }

  @Test
  void anIntervalIsReadAsIsoText() throws Exception {
    assertThat(read(fromDuckDb("in", "interval '14 months 2 days 1.5 seconds'", "snappy"), "v"))
        .containsExactly("P14M2DT1.5S");
  }

  @Test
  void aFieldCanNameTheColumnInAFoldersName() throws Exception {
    assertThat(read(fromDuckDb("city=A%2FB", "1", "snappy"), "city")).containsExactly("A/B");
  }
}
