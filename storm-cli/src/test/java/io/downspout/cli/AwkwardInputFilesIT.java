package io.downspout.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.SchemaBuilder;
import org.apache.avro.file.CodecFactory;
import org.apache.avro.file.DataFileWriter;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.generic.GenericRecordBuilder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Tests the file spout on awkward input: compressed, linked, still growing, in another charset or
 * binary. It also tests that a preview of such a spout leaves its files alone.
 */
class AwkwardInputFilesIT extends CommandFixture {
  @ParameterizedTest
  @ValueSource(strings = {"gzip", "bzip2", "deflate", "snappy"})
  void whatTheBoltCompressesIsReadBack(String compression) throws IOException {
    List<String> lines = IntStream.range(0, 30_000).mapToObj(i -> "line number " + i).toList();
    write("in/a.txt", String.join("\n", lines));
    copy("in", "", "packed", "compression: " + compression);
    copy("packed", "", "out", "");
    assertThat(linesIn("out")).isEqualTo(lines);

    try (Stream<Path> files = Files.list(folder.resolve("packed"))) {
      Path whole = files.filter(Files::isRegularFile).findFirst().orElseThrow();
      byte[] bytes = Files.readAllBytes(whole);
      Files.write(whole, Arrays.copyOf(bytes, bytes.length - 9));
    }
    copy("packed", "", "cut", "");
    assertThat(reasonsOf("cut"))
        .singleElement()
        .asString()
        .contains("the " + compression + " data is");
  }

  @Test
  void anAvroFileWithTheXzCodecIsRead() throws IOException {
    Schema schema = SchemaBuilder.record("R").fields().requiredLong("id").endRecord();
    try (DataFileWriter<GenericRecord> writer = new DataFileWriter<>(new GenericDatumWriter<>())) {
      writer.setCodec(CodecFactory.xzCodec(0)).create(schema, write("in/a.avro", "").toFile());
      writer.append(new GenericRecordBuilder(schema).set("id", 7L).build());
    }
    copy("in", "format: avro, fields: [id]", "out", "");
    assertThat(linesIn("out")).containsExactly("7");
  }

  @Test
  void globsChooseFilesAndLinksAreFollowedOnce() throws IOException {
    for (String name :
        List.of("in/a.log", "in/b.txt", "in/old/c.log", "in/sub/d.log", "outside/e.log")) {
      write(name, "x\n");
    }
    Files.createSymbolicLink(folder.resolve("in/linked"), folder.resolve("outside"));
    Files.createSymbolicLink(folder.resolve("in/again"), folder.resolve("in/sub"));
    Files.createSymbolicLink(folder.resolve("outside/loop"), folder.resolve("outside"));
    Files.createSymbolicLink(folder.resolve("outside/up"), folder);
    copy(
        "in",
        "include: '*.{log,out}', exclude: old, metadata: [file: path, line-number]",
        "out",
        "format: csv, fields: [file, line-number]");

    assertThat(linesIn("out"))
        .containsExactlyInAnyOrderElementsOf(
            Stream.of("a", "sub/d", "linked/e")
                .map(name -> folder + "/in/" + name + ".log,1")
                .toList());
  }

  @Test
  void untilIdleWaitsForAFileToStopChanging() throws IOException {
    long written = Files.getLastModifiedTime(write("in/a.txt", "one\n")).toMillis();
    copy("in", "settle: 1500ms", "out", "");
    assertThat(linesIn("out")).containsExactly("one");
    assertThat(System.currentTimeMillis()).isGreaterThanOrEqualTo(written + 1500);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          format: text, metadata: [line-number]     | café                    | {"line":"café","line-number":1}
          format: csv, fields: [b]                  | a;b/1;café              | {"b":"café"}
          format: csv, fields: [a], header: false   | café                    | {"a":"café"}
          format: json, fields: [a]                 | {/ "a": "café"/}        | {"a":"café"}
          """)
  void aLineInAnotherCharsetIsReplayedOnceThatCharsetIsSet(
      String options, String content, String expected) throws IOException {
    Files.write(write("in/a", ""), (content.replace('/', '\n') + "\n").getBytes(ISO_8859_1));
    copy("in", options, "out", "format: json");
    assertThat(reasonsOf("out")).singleElement().asString().contains("set the charset");

    Result result =
        downspout(
            "replay",
            job("in", options + ", charset: windows-1252", "out", "format: json"),
            "--state-dir",
            folder.resolve("out.state"));
    assertThat(linesIn("out")).as(result.err()).containsExactly(expected);
  }

  @Test
  void binaryDataIsOneDeadLetterThatAReplayKeeps() throws IOException {
    byte[] noise = new byte[5000];
    new Random(1).nextBytes(noise);
    Files.write(write("in/a.txt", ""), noise);
    copy("in", "charset: ISO-8859-1", "out", "");

    assertThat(
            downspout(
                    "replay",
                    folder.resolve("out.yaml"),
                    "--state-dir",
                    folder.resolve("out.state"))
                .err())
        .contains("the rest of a file");
    assertThat(reasonsOf("out")).singleElement().asString().contains("binary data");
  }

  @Test
  void aPreviewShowsEachStepAndTouchesNothing() throws IOException {
    writeJson(
        "in/a.jsonl", "{'id':1,'at':1773479100,'n':1.50}", "{'id':2,'at':'soon'}", "{'id':3}");
    Path file =
        job(
            "in",
            "format: json, fields: [id, at, n], archive: '${here}/done'",
            "out",
            "format: parquet, columns: {id: long, at: timestamp}, partition:"
                + " 'day={at:yyyy-MM-dd}'");
    Map<String, String> before = contents(folder);

    Result result = downspout("preview", file, "-n", 2);

    assertThat(result.out())
        .as(result.err())
        .contains(
            "n: 1.50 (decimal)",
            "n: (missing)",
            "/out/day=2026-03-14/  {\"id\":1,\"at\":\"2026-03-14T09:05:00Z\"}",
            "dead letter: field at")
        .doesNotContain("id: 3");
    assertThat(contents(folder)).isEqualTo(before);
    assertThat(folder).isDirectoryNotContaining("glob:**/{done,out}");
  }
}
