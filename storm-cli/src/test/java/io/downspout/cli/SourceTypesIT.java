package io.downspout.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.downspout.avro.internal.AvroBinaryCodec;
import io.downspout.avro.internal.AvroTypes;
import io.downspout.connector.TimeSettings;
import io.downspout.connector.internal.value.JsonWriter;
import io.downspout.record.internal.row.LeftOutKeys;
import io.downspout.record.internal.row.RowEncoder;
import io.downspout.testing.RandomType;
import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.apache.avro.Schema;
import org.apache.avro.file.DataFileReader;
import org.apache.avro.file.DataFileWriter;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.storm.tuple.Fields;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Sends random types and values through each pair of formats, with no columns given where the
 * source has a type.
 */
class SourceTypesIT extends CommandFixture {
  private int copies;

  /** Writes an Avro file of a random type into the folder "in", and returns its records as JSON. */
  private List<String> writeRandomAvro(int seed, Set<RandomType.Extra> extras) throws IOException {
    Random random = new Random(seed);
    RandomType type = RandomType.record(random, extras);
    Schema schema = AvroTypes.parse(type.schema());
    write("type.avsc", type.schema());
    RowEncoder rows =
        new RowEncoder(AvroTypes.rowOf(schema), TimeSettings.DEFAULT, LeftOutKeys.IGNORED);
    List<String> records = new ArrayList<>();
    try (DataFileWriter<Object> file = new DataFileWriter<>(new GenericDatumWriter<>())) {
      file.create(schema, write("in/a.avro", "").toFile());
      for (int i = 0; i < 50; i++) {
        Map<String, Object> record = type.nextRecord(random);
        file.appendEncoded(ByteBuffer.wrap(rows.encode(new Fields("*"), List.of(record))));
        records.add(
            new String(new JsonWriter().line(List.of("*"), List.of(record)), UTF_8).strip());
      }
    }
    return records;
  }

  /** Copies a folder into a new one of another format, and returns that folder's name. */
  private String convert(String from, String format, String toFormat) throws IOException {
    String to = "copy" + copies++;
    boolean needsSchema = format.equals("json") && !toFormat.equals("json");
    Result result =
        copy(
            from,
            "fields: '*', format: " + format,
            to,
            "format: " + toFormat + (needsSchema ? ", schema: '${here}/type.avsc'" : ""));
    assertThat(result.out()).as(result.err()).containsPattern("written +50 ");
    return to;
  }

  private List<String> throughFormats(String... formats) throws IOException {
    String current = "in";
    for (int i = 1; i < formats.length; i++) {
      current = convert(current, formats[i - 1], formats[i]);
    }
    return linesIn(current);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5, 6})
  void valuesAreUnchangedByEachPairOfFormats(int seed) throws IOException {
    List<String> records = writeRandomAvro(seed, Set.of());

    assertThat(
            throughFormats(
                "avro", "avro", "parquet", "parquet", "avro", "json", "json", "parquet", "json",
                "avro", "json"))
        .isEqualTo(records);
  }

  @ParameterizedTest
  @ValueSource(ints = {11, 12, 13, 14})
  void bytesAreUnchangedByTheTypedFormats(int seed) throws IOException {
    List<String> records = writeRandomAvro(seed, Set.of(RandomType.Extra.BYTES));

    assertThat(throughFormats("avro", "parquet", "parquet", "avro", "json")).isEqualTo(records);
  }

  private List<String> avroRecordsIn(String name) throws IOException {
    List<String> records = new ArrayList<>();
    try (DataFileReader<Object> file =
        new DataFileReader<>(
            folder.resolve(name).toFile().listFiles(File::isFile)[0], new GenericDatumReader<>())) {
      file.forEach(
          record ->
              records.add(
                  HexFormat.of()
                      .formatHex(
                          new AvroBinaryCodec(null)
                              .encode(new byte[0], file.getSchema(), record))));
    }
    return records;
  }

  @ParameterizedTest
  @ValueSource(ints = {21, 22, 23, 24, 25, 26})
  void unionsKeepTheirBranches(int seed) throws IOException {
    writeRandomAvro(seed, Set.of(RandomType.Extra.values()));

    assertThat(avroRecordsIn(convert("in", "avro", "avro"))).isEqualTo(avroRecordsIn("in"));
  }

  @Test
  void chosenFieldsAndMetadataKeepTheirTypesThroughAFilter() throws IOException {
    writeJson("json/a.json", "{'id': 1, 'user': {'born': '2026-03-14'}}", "{'id': 2}");
    copy(
        "json",
        "format: json, fields: '*'",
        "in",
        "format: parquet, columns: {id: int, user: {born: date}}");

    Result result =
        run(
            write(
                "job.yaml",
                """
                spouts: [{id: in, type: files, with: {url: "${here}/in", format: parquet, fields: [id, born: user.born], metadata: [path]}}]
                bolts:
                  - {id: some, type: transform, from: in, with: {filter: id == 1}}
                  - {id: typed, type: files, from: some, with: {url: "${here}/typed", format: avro}}
                  - {id: text, type: files, from: some, with: {url: "${here}/text"}}
                """));

    assertThat(folder.resolve("typed").toFile().listFiles(File::isFile)[0])
        .as(result.err())
        .content(ISO_8859_1)
        .contains("\"logicalType\":\"date\"", "\"name\":\"path\"");
    assertThat(jsonIn("text"))
        .singleElement()
        .asString()
        .matches("\\{'id':1,'born':'2026-03-14','path':'[^']+'}");
  }

  @Test
  void aSequenceFileBringsItsTypes() throws IOException {
    writeJson("json/a.json", "{'n': 7, 'word': 'seven'}");
    copy("json", "format: json, fields: [n, word]", "in", "format: sequence");

    copy("in", "format: sequence", "typed", "format: parquet");
    copy("typed", "format: parquet, fields: '*'", "out", "format: json");

    assertThat(jsonIn("out")).containsExactly("{'key':7,'value':'seven'}");
  }

  @Test
  void aFieldInTheUrlIsRefused() throws IOException {
    write("in/a.txt", "a\n");

    assertThat(copy("in", "format: text", "{line}", "format: text").err())
        .contains("url takes no fields", "partition");
  }
}
