package io.downspout.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.downspout.cli.deadletter.DeadLetter;
import io.downspout.connector.internal.model.Missing;
import io.downspout.connector.internal.value.JsonWriter;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.storm.topology.BasicOutputCollector;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.topology.base.BaseBasicBolt;
import org.apache.storm.tuple.Tuple;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Values keep their meaning on the way through paths, formats, partitions and dead letters. */
class ValuesIT extends CommandFixture {
  private static final String ALL = "format: json, fields: '*'";
  private static final String PARQUET = "format: parquet, rotate: {every: 100ms}, ";

  @Test
  void aWholeRecordKeepsItsKeysItsOrderAndItsDigits() throws IOException {
    String[] records = {
      "{'z':59.913868999999998,'a':{'y':2e23,'b':[1.50,null]},'n':18446744073709551615}",
      "{'other':true}"
    };
    writeJson("in/a.jsonl", records);
    copy("in", ALL, "out", "");
    assertThat(jsonIn("out")).containsExactly(records);
  }

  @Test
  void nestedPathsCanSelectRenameAndPartitionFields() throws IOException {
    writeJson("in/a.jsonl", "{'c':{'country':'NO'},'c.id':7,'items':[{'sku':'a'}]}");
    copy(
        "in",
        ALL,
        "out",
        "format: csv, header: true, fields: [c.id, sku: 'items[0].sku', items, absent], partition:"
            + " 'c={c.country}'");
    assertThat(jsonIn("out/c=NO"))
        .containsExactly("c.id,sku,items,absent", "7,a,'[{''sku'':''a''}]',");
  }

  @Test
  void aPartitionAndAColumnAgreeOnEveryTime() throws IOException {
    writeJson(
        "in/a.jsonl",
        "{'at':1773531000}",
        "{'at':'1773531000000'}",
        "{'at':1773531000000000}",
        "{'at':1773531000.0}",
        "{'at':'15.03.2026 00:30'}",
        "{'at':'2026-03-14T23:30:00Z'}",
        "{'at':'2026-03-14T23:30:00.000000001Z'}");
    copy(
        "in",
        ALL,
        "typed",
        PARQUET
            + "columns: {at: timestamp, on: date}, fields: [at, on: at], zone: Europe/Oslo,"
            + " partition: 'day={at:yyyy-MM-dd}'");
    copy("typed/day=2026-03-15", "format: parquet, fields: '*'", "out", "");

    assertThat(jsonIn("out"))
        .hasSize(6)
        .containsOnly("{'at':'2026-03-14T23:30:00Z','on':'2026-03-15'}");
    assertThat(reasonsOf("typed"))
        .singleElement()
        .asString()
        .contains("field at", "make that a string, to keep all digits");
  }

  @Test
  void aValueThatDoesNotFitNamesItsFieldAndAMissingOneGetsTheDefault() throws IOException {
    write(
        "s.avsc",
        """
        {"type":"record","name":"r","fields":[{"name":"cur","type":"string","default":"EUR"},{"name":"f","type":["null","float"],"default":null},
         {"name":"l","type":["null",{"type":"array","items":"int"}],"default":null}]}\
        """);
    writeJson(
        "in/a.jsonl", "{'f':0.1}", "{'cur':null}", "{'f':1234567.89}", "{'l':[1,3000000000]}");
    copy(
        "in",
        "format: json, fields: [cur, f, l]",
        "typed",
        "format: avro, schema: '${here}/s.avsc'");
    copy("typed", "format: avro, fields: '*'", "out", "");

    assertThat(jsonIn("out")).containsExactly("{'cur':'EUR','f':0.1,'l':null}");
    assertThat(reasonsOf("typed"))
        .containsExactlyInAnyOrder(
            "field cur: null does not fit string",
            "field f: \"1234567.89\" does not fit float",
            "field l[1]: \"3000000000\" does not fit int");
  }

  @Test
  void aReplayedDeadLetterKeepsItsMissingKeysAndItsDigits() throws IOException {
    writeJson("in/a.jsonl", "{'at':'01/02/2026','n':1.10}");
    copy("in", "format: json, fields: [at, n, absent]", "out", "partition: 'm={at:MM}'");
    Path fixedJob =
        job(
            "in",
            "format: json, fields: [at, n, absent]",
            "out",
            "partition: 'm={at:MM}', time-format: d/M/yyyy");

    assertThat(
            DeadLetter.readLast(folder.resolve("out.state").resolve(DeadLetter.FILE), 1)
                .get(0)
                .payload())
        .hasFieldOrPropertyWithValue("absent", Missing.KEY);
    assertThat(downspout("replay", fixedJob, "--state-dir", folder.resolve("out.state")).status())
        .isZero();
    assertThat(jsonIn("out/m=02")).containsExactly("{'at':'01/02/2026','n':1.10,'absent':null}");
  }

  @Test
  void aUsersBoltGetsPlainJavaValues() throws IOException {
    writeJson("in/a.jsonl", "{'a':1.5,'b':0.12345678901234567890,'c':{'k':2.5}}");
    Path file =
        write(
            "t.yaml",
            """
            spouts: [{id: in, type: files, with: {url: "${here}/in", format: json, fields: [a, b, c, d]}}]
            bolts:
              - {id: split, type: route, parallelism: 2, from: {id: in, by: [c.k]}, with: {field: a, streams: [x], otherwise: default}}
              - {id: own, className: '%s', from: [split, {id: split, stream: x}]}
            """
                .formatted(RecordingBolt.class.getName()));

    assertThat(run(file, "-c", "topology.testing.always.try.serialize=true").status()).isZero();
    assertThat(RecordingBolt.SEEN)
        .containsExactly(1.5, "0.12345678901234567890", Map.of("k", 2.5), null);
    assertThat(RecordingBolt.SEEN.get(2)).isExactlyInstanceOf(HashMap.class);
  }

  /** Records the values that it receives. */
  public static final class RecordingBolt extends BaseBasicBolt {
    static final List<Object> SEEN = Collections.synchronizedList(new ArrayList<>());

    @Override
    public void execute(Tuple tuple, BasicOutputCollector collector) {
      SEEN.addAll(tuple.getValues());
    }

    @Override
    public void declareOutputFields(OutputFieldsDeclarer declarer) {}
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          fields: [a, a: b]                                       | given twice
          format: parquet, columns: {a: lnog}                     | did you mean
          format: parquet, columns: {a: decimal(12,2)}            | in quotes
          format: parquet, columns: {c: long}                     | in has no field
          partition: 'd={a:yyyy}', time-unit: {b: ms}             | as a time
          fields: [c.d]                                           | in has no field
          """)
  void aConfigurationErrorIsFoundByCheck(String options, String words) throws IOException {
    write("in/a.jsonl", "");
    assertThat(downspout("check", job("in", "format: json, fields: [a, b]", "out", options)).err())
        .contains("out.yaml:2", words);
  }

  /**
   * Converts records from each format to each other one. The column types restore what a text
   * format has lost.
   */
  @Test
  void randomRecordsSurviveConversionBetweenAnyTwoFormats() throws IOException {
    String columns =
        "columns: {n: long, d: 'decimal(30,10)', f: double, t: timestamp-nanos, day: date, clock:"
            + " time, s: string, ok: boolean, o: {z: [long], a: string}}";
    Map<String, String> formats =
        Map.of(
            "json",
            "format: json",
            "csv",
            "format: csv, header: true, compression: gzip",
            "avro",
            "format: avro, " + columns,
            "parquet",
            PARQUET + columns);
    Random random = new Random(14);
    List<String> records = Stream.generate(() -> randomRecord(random)).limit(100).toList();
    write("0/a.jsonl", String.join("\n", records));
    // Every ordered pair of two formats occurs as adjacent entries in this list.
    List<String> chain =
        List.of(
            "json", "csv", "avro", "parquet", "json", "avro", "csv", "parquet", "avro", "json",
            "parquet", "csv", "json", "avro", "json");
    for (int i = 1; i < chain.size(); i++) {
      Result result =
          copy(
              "" + (i - 1),
              "fields: '*', format: " + chain.get(i - 1),
              "" + i,
              formats.get(chain.get(i)));
      assertThat(result.out())
          .as("step " + i + ": " + reasonsOf("" + i))
          .containsPattern("written +100 ");
    }
    assertThat(linesIn("" + (chain.size() - 1))).containsExactlyInAnyOrderElementsOf(records);
  }

  private static String randomRecord(Random random) {
    List<String> texts =
        List.of("", " a ", "\"", "a,b;c", "line\nbreak\r\n", "Grüße 🌧", "=1", "null", "007");
    Map<String, Object> inner = new LinkedHashMap<>();
    inner.put("z", random.longs(random.nextInt(3)).boxed().toList());
    inner.put("a", texts.get(random.nextInt(texts.size())));
    return new String(
            new JsonWriter()
                .line(
                    List.of("n", "d", "f", "t", "day", "clock", "s", "ok", "o"),
                    Arrays.asList(
                        random.nextBoolean() ? random.nextLong() : null,
                        BigDecimal.valueOf(random.nextLong(), 10),
                        Math.scalb(random.nextDouble(), random.nextInt(400) - 200),
                        Instant.ofEpochSecond(random.nextInt(), random.nextInt(1_000_000_000)),
                        LocalDate.ofEpochDay(random.nextInt(100_000) - 50_000),
                        LocalTime.ofNanoOfDay(1000 * random.nextLong(86_400_000_000L)),
                        texts.get(random.nextInt(texts.size())),
                        random.nextBoolean(),
                        inner)),
            UTF_8)
        .strip();
  }

  @Test
  void anIntegerIsTakenInTheUnitOfAColumnOnlyIfTheUserChoseThat() throws IOException {
    writeJson(
        "in/a.jsonl",
        "{'any':-315619200000}",
        "{'ms':-315619200000}",
        "{'day':45730}",
        "{'clock':-5}");
    copy(
        "in",
        ALL,
        "typed",
        "format: avro, columns: {any: timestamp, ms: timestamp-millis, day: date, clock:"
            + " time-millis}");
    copy("typed", "format: avro, fields: [ms]", "out", "");

    assertThat(linesIn("out")).containsExactly("1960-01-01T00:00:00Z");
    assertThat(reasonsOf("typed"))
        .hasSize(3)
        .filteredOn(reason -> reason.contains("time-unit"))
        .hasSize(2);
  }

  @Test
  void aMongoDocumentHasItsPathsNestedAndKeepsItsOwnId() throws IOException {
    writeJson(
        "in/a.jsonl",
        "{'k':1,'u':{'name':'a'},'at':{'$date':'2026-03-14 10:05'}}",
        "{'k':2,'_id':9}");
    Path file =
        write(
            "t.yaml",
            """
            spouts: [{id: in, type: files, with: {url: "${here}/in", format: json, fields: "*"}}]
            bolts:
              - id: out
                type: mongodb
                from: in
                with: {url: "mongodb://127.0.0.1:1/d", collection: c, id: k, fields: [u.name, at, _id], dates: [at], zone: Europe/Oslo}
            """);
    assertThat(downspout("preview", file).out().replace('"', '\''))
        .contains(
            "{'u': {'name': 'a'}, 'at': {'$date': '2026-03-14T09:05:00Z'}, '_id': 1}",
            "an _id of its own");
  }

  @Test
  void onlyARecordBeyondTheDepthLimitIsDeadLettered() throws IOException {
    writeJson(
        "in/a.jsonl",
        "{'v':" + "[".repeat(499) + "]".repeat(499) + "}",
        "{'v':" + "[".repeat(990) + "]".repeat(990) + "}",
        "{'id':3}");
    copy("in", "format: json, fields: [id, v]", "out", "");
    assertThat(jsonIn("out")).hasSize(2).contains("{'id':3,'v':null}");
    assertThat(reasonsOf("out")).singleElement().asString().contains("500 levels");
  }

  @Test
  void aParseThatWouldReplaceAFieldIsAConfigurationError() throws IOException {
    write("in/a.jsonl", "");
    Path file =
        write(
            "t.yaml",
            """
            spouts: [{id: in, type: files, with: {url: "${here}/in", format: json, fields: [id, body]}}]
            bolts:
              - {id: inner, type: parse, from: in, with: {field: body, format: json, fields: ["${name}"]}}
              - {id: out, type: files, from: inner, with: {url: "${here}/out"}}
            """);
    assertThat(downspout("check", file, "-p", "name=id").err())
        .contains("t.yaml:3", "fields: {other: id}");
    assertThat(downspout("check", file, "-p", "name=n").status()).isZero();
  }
}
