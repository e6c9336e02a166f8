package io.downspout.hdfs.spout;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.downspout.connector.ExactValues;
import io.downspout.connector.FatalConnectorException;
import io.downspout.hdfs.FormatReaders;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.avro.file.DataFileWriter;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.generic.GenericRecordBuilder;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.NanoTime;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.io.LocalOutputFile;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.MessageTypeParser;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Tests the spout's readers on files with types and codecs that other programs write, and that the
 * file bolts do not.
 */
class ForeignFilesTest extends ReaderFixture {
  @TempDir Path folder;

  ForeignFilesTest() throws IOException {}

  @Test
  void parquetIsReadByItsLogicalTypesAndResumedAtAnyRow() throws Exception {
    MessageType type =
        MessageTypeParser.parseMessageType(
            """
            message m { required int32 price (DECIMAL(9,2)); required int64 hash (INTEGER(64,false)); required int96 at; required int64 clock (TIME(MICROS,false));
              optional group old (LIST) { repeated int32 array; } }\
            """);
    try (ParquetWriter<Group> writer =
        ExampleParquetWriter.builder(new LocalOutputFile(folder.resolve("a")))
            .withType(type)
            .withRowGroupRowCountLimit(2)
            .build()) {
      for (int row = 0; row < 5; row++) {
        // Julian day 2,440,589 is 2 January 1970. The time of day in row 1 is out of range.
        Group group =
            new SimpleGroup(type)
                .append("price", 1999 + row)
                .append("hash", -1L)
                .append("at", new NanoTime(2_440_589, 7))
                .append("clock", row == 1 ? 86_400_000_000L : 0);
        group.addGroup("old").append("array", 1).append("array", 2);
        writer.write(group);
      }
    }
    byte[] content = Files.readAllBytes(folder.resolve("a"));
    conf.putAll(
        Map.of(
            Configs.OUTPUT_FIELDS,
            List.of("price", "hash", "at", "old[1]", "clock"),
            ExactValues.ENABLED,
            true));

    List<Object> rows = read("parquet", content, "0");

    assertThat(rows)
        .hasSize(5)
        .first()
        .hasToString("[19.99, 18446744073709551615, 1970-01-02T00:00:00.000000007Z, 2, 00:00]");
    assertThat(rows.get(1)).asString().contains("out of range");
    assertThat(read("parquet", content, offsets.get(2))).isEqualTo(rows.subList(3, 5));
  }

  @Test
  void aMissingCodecIsReportedWithTheDependencyToAdd() throws Exception {
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    try (DataFileWriter<Object> writer = new DataFileWriter<>(new GenericDatumWriter<>())) {
      writer
          .create(FormatReaders.PAIR, file)
          .append(new GenericRecordBuilder(FormatReaders.PAIR).set("id", "a").build());
    }
    // Make the header name the codec xz, whose library the build lacks. Avro's zigzag encoding
    // doubles the length before each string.
    byte[] content =
        file.toString(ISO_8859_1)
            .replaceFirst("Obj\1\2", "Obj\1\4\24avro.codec\4xz")
            .getBytes(ISO_8859_1);

    assertThatThrownBy(() -> read("avro", content, "0"))
        .isInstanceOf(FatalConnectorException.class)
        .hasMessageContainingAll("add the dependency org.tukaani:xz", "--jar");
  }
}
