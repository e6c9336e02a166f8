package io.downspout.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.downspout.cli.deadletter.DeadLetter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Runs jobs with and without batches, which must make no difference that a user sees. */
class BatchesIT extends CommandFixture {
  private static final String COLUMNS =
      "{id: long, at: timestamp, place: {city: string}, tags: [int], line: long}";

  /** Every hundredth line is one of these. */
  private static final List<String> ODD_LINES =
      List.of(
          "{'id': 1, 'at': '2026-03-14T09:05:00Z', 'id': 2}",
          "{'id': 'one', 'at': '2026-03-14T09:05:00Z'}",
          "{'id': 1, 'at': 'soon'}",
          "{'id': 1, 'at': '2026-03-14T09:05:00Z'} {'id': 2, 'at': 1773479100}",
          "{'id': 1, 'at': '14.03.2026', 'tags': '[1, 2]', 'coupon': 'SPRING'}\r",
          "{'id': 1, 'at': '2026-03-20T09:05:00Z'}",
          "",
          "not JSON");

  private record Outcome(List<String> rows, List<String> letters, List<String> counts) {}

  private Outcome runJob(String spout, String bolt, boolean batches, String... more)
      throws IOException {
    String name = "lake-" + batches;
    // A file stands where the folder of one day has to be.
    write(name + "/2026-03-20", "");
    Path job =
        write(
            name + ".yaml",
            """
            config: {downspout.batches: %s}
            spouts: [{id: in, type: files, with: {url: "${here}/in", locks: "${here}/%s.locks", metadata: [line: line-number], %s}}]
            bolts: [{id: out, type: files, from: in, with: {url: "${here}/%2$s", columns: %s, partition: "{at:yyyy-MM-dd}", %s}}]
            """
                .formatted(batches, name, spout, COLUMNS, bolt));
    Result result =
        downspout(
            Stream.concat(
                    Stream.of(
                        "run",
                        job,
                        "--until-idle",
                        "-c",
                        "hdfsspout.settle.ms=0",
                        "--state-dir",
                        folder.resolve(name + ".state")),
                    Arrays.stream(more))
                .toArray());
    Files.delete(folder.resolve(name + "/2026-03-20"));
    copy(name, "fields: '*', " + bolt.replaceFirst(",.*", ""), name + ".json", "format: json");
    return new Outcome(
        linesIn(name + ".json").stream().sorted().toList(),
        DeadLetter.readLast(folder.resolve(name + ".state").resolve(DeadLetter.FILE), 1000).stream()
            .map(
                letter ->
                    (letter.component()
                            + letter.origin().replaceFirst(" #\\w+", "")
                            + letter.reason()
                            + letter.excerpt())
                        .replace(name, ""))
            .sorted()
            .toList(),
        result
            .out()
            .lines()
            .filter(line -> line.matches(" +(read|written|retried|dead-lettered) .*"))
            .map(line -> line.replaceFirst(", see.*", ""))
            .toList());
  }

  @BeforeEach
  void writeInput() throws IOException {
    writeJson(
        "in/a.json",
        IntStream.range(0, 3000)
            .mapToObj(
                n ->
                    n % 100 == 99
                        ? ODD_LINES.get(n / 100 % ODD_LINES.size())
                        : "{'tags': [%d], 'id': %1$d, 'at': '2026-03-1%dT10:05:00+01:00', 'place': {'city': 'Troms\\u00f8'}}"
                            .formatted(n, n % 3))
            .toArray(String[]::new));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          format: jsonl, fields: "*" | format: parquet
          format: json, fields: "*" | format: parquet, exactly-once: true
          format: json, fields: [id, at, place, tags] | format: avro, exactly-once: true
          """)
  void rowsAndDeadLettersAndCountsAreTheSame(String spout, String bolt) throws IOException {
    Outcome single = runJob(spout, bolt, false);

    assertThat(runJob(spout, bolt, true)).isEqualTo(single);
    assertThat(single.rows()).hasSizeGreaterThan(2970);
    assertThat(single.letters())
        .hasSizeGreaterThan(15)
        .anyMatch(letter -> letter.contains("cannot be a folder"));
  }

  @Test
  void aWindowOfThreeRecordsStillFlows() throws IOException {
    assertThat(
            runJob(
                    "format: jsonl, fields: '*'",
                    "format: parquet",
                    true,
                    "-c",
                    "topology.max.spout.pending=3")
                .rows())
        .hasSizeGreaterThan(2970);
  }

  @Test
  void theValuesOfAKeyWithNoColumnAreCounted() throws IOException {
    Result result =
        copy(
            "in",
            "format: jsonl, fields: '*'",
            "lake",
            "format: parquet, columns: {id: long, at: string, tags: string}");

    assertThat(result.out()).containsPattern("left out +2,974 values");
  }
}
