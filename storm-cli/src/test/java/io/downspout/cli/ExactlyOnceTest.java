package io.downspout.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import io.downspout.cli.deadletter.DeadLetter;
import io.downspout.connector.Origins;
import io.downspout.testing.Checkout;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.storm.task.OutputCollector;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.topology.base.BaseRichBolt;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Tuple;
import org.apache.storm.tuple.Values;
import org.junit.jupiter.api.Test;

/**
 * Tests exactly-once in topology files. Each record carries an origin (its source position), by
 * which the file bolt drops duplicates.
 */
class ExactlyOnceTest extends CommandFixture {
  private static final String FILES =
      "spouts: [{id: in, type: files, with: {url: \"${here}/in\"}}]\n";
  private static final String OUT =
      "{id: out, type: files, with: {url: \"${here}/out\", exactly-once: true}, ";

  /** Emits each word of a line twice, as a replay would. */
  public static final class Words extends BaseRichBolt {
    private static final long serialVersionUID = 1L;
    private final boolean anchors;
    private transient OutputCollector collector;

    public Words(boolean anchors) {
      this.anchors = anchors;
    }

    @Override
    public void prepare(Map<String, Object> conf, TopologyContext context, OutputCollector given) {
      collector = given;
    }

    @Override
    public void execute(Tuple input) {
      String[] words = input.getString(0).split(" ", -1);
      for (int i = 0; i < 2 * words.length; i++) {
        collector.emit(
            anchors ? List.of(input) : List.of(),
            new Values(Origins.passOn(input, i / 2), words[i / 2]));
      }
      collector.ack(input);
    }

    @Override
    public void declareOutputFields(OutputFieldsDeclarer declarer) {
      declarer.declare(new Fields(Origins.FIELD, "word"));
    }
  }

  private Path words(boolean anchors) throws IOException {
    write("in/a", "to be\nto to\n");
    return write(
        "job.yaml",
        FILES
            + "bolts: [{id: words, className: %s, constructorArgs: [%b], from: in}, %s from: words, parallelism: 2}]"
                .formatted(Words.class.getName(), anchors, OUT));
  }

  private List<String> output(String name) throws IOException {
    try (Stream<Path> files = Files.list(folder.resolve(name))) {
      List<String> lines = new ArrayList<>();
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        lines.addAll(Files.readAllLines(file));
      }
      return lines;
    }
  }

  @Test
  void aUsersBoltPassesOriginsOnAndItsDuplicatesAreDropped() throws IOException {
    assertThat(run(words(true)).out())
        .containsPattern("written +4 ")
        .containsPattern("repeats +4,");
    assertThat(output("out")).containsExactly("to", "be", "to", "to");
  }

  @Test
  void aTupleWithNoAnchorEndsTheRun() throws IOException {
    Result result = run(words(false));
    assertThat(result.status()).isEqualTo(1);
    assertThat(result.err()).contains("every tuple needs an anchor");
  }

  @Test
  void aRecordIsWrittenOnceForEachPathAndOtherBoltsSeeNoOrigin() throws IOException {
    write("in/a", "one\n");
    run(
        write(
            "job.yaml",
            FILES
                + """
                bolts:
                  - {id: left, type: transform, from: in, with: {filter: "true"}}
                  - {id: right, type: transform, from: in, with: {filter: "true"}}
                  - {id: both, type: transform, from: [left, right], with: {filter: "true"}}
                  - {id: plain, type: files, from: in, with: {url: "${here}/plain", format: json}}
                  - %s from: [both, in]}
                """
                    .formatted(OUT)));
    assertThat(output("out")).containsExactly("one", "one", "one");
    assertThat(output("plain")).containsExactly("{\"line\":\"one\"}");
  }

  @Test
  void aDeadLetterHasNoOriginAndIsWrittenOnceWhenItIsReplayed() throws IOException {
    write("in/a", "1\nx\n2\nx\n");
    String job =
        FILES
            + "bolts: [{id: p, type: parse, from: in, with: {field: line, pattern: '(?<n>%s)'}}, "
            + OUT
            + "from: p}]";
    run(write("job.yaml", job.formatted("[0-9]")));
    assertThat(folder.resolve("state").resolve(DeadLetter.FILE))
        .content()
        .contains("\"x\"")
        .doesNotContain(Origins.FIELD);
    Path deadLetterFile = folder.resolve("state").resolve(DeadLetter.FILE);
    // A crash can store each dead letter twice.
    Files.writeString(deadLetterFile, Files.readString(deadLetterFile).repeat(2));
    assertThat(
            downspout(
                    "replay",
                    write("job.yaml", job.formatted(".")),
                    "--state-dir",
                    folder.resolve("state"))
                .status())
        .isZero();
    assertThat(output("out")).containsExactlyInAnyOrder("1", "2", "x", "x");
  }

  @Test
  void progressSurvivesDeletingTheStateFolderAndAddingAnOutputOrMoveTo() throws IOException {
    write("in/a", "one\n");
    run(write("job.yaml", FILES + "bolts: [" + OUT + "from: in}]"));
    Checkout.deleteTree(folder.resolve("state"));
    write("in/b", "two\n");
    run(
        write(
            "job.yaml",
            FILES
                + "bolts: [{id: more, type: files, from: in, with: {url: \"${here}/more\"}}, "
                + OUT.replace("true}", "true, move-to: \"${here}/done\"}")
                + "from: in}]"));
    assertThat(output("done")).containsExactly("two");
  }

  @Test
  void aLockThatWasAcquiredJustBeforeACrashDoesNotHideWhatWasRead() throws IOException {
    Path file = write("in/a", "one\n");
    Path job =
        write(
            "job.yaml",
            FILES.replace("}}]", ", locks: \"${here}/locks\"}}]")
                + "bolts: ["
                + OUT
                + "from: in}]");
    run(job);
    // The file grows, and gets the lock of a dead run that had not yet stored any offset in it.
    write("in/a", "one\ntwo\n");
    write(
        "locks/a",
        "0,downspout1~a~b~0~c~1~d~8x" + Files.getLastModifiedTime(file).toMillis() + ",0");
    run(job);
    assertThat(output("out")).containsExactlyInAnyOrder("one", "two");
  }

  @Test
  void checkSaysWhichComponentGivesNoOriginAndWhy() throws IOException {
    write("in/a", "");
    Map.of(
            "spouts: [{id: in, type: mqtt, with: {url: \"tcp://127.0.0.1:1\", topics: [a]}}]\n"
                + "bolts: ["
                + OUT
                + "from: in}]",
            "in gives none: a message of its system",
            FILES
                + "bolts: [{id: own, className: org.apache.storm.testing.TestWordCounter, from:"
                + " in}, "
                + OUT
                + "from: own}]",
            "own gives none: its class has to declare",
            FILES + "bolts: [" + OUT + "from: {id: in, stream: dead-letter}}]",
            "dead letters have none",
            FILES + "bolts: [" + OUT + "parallelism: 2, from: {id: in, by: [line]}}]",
            "take the grouping out",
            FILES + "bolts: [" + OUT + "from: in}]\nconfig: {topology.acker.executors: 0}",
            "exactly-once needs acks")
        .forEach(
            (job, reason) ->
                assertThatCode(
                        () -> {
                          Result result = downspout("check", write("job.yaml", job));
                          assertThat(result.status()).isEqualTo(2);
                          assertThat(result.err()).contains("job.yaml:2", reason);
                        })
                    .doesNotThrowAnyException());
  }
}
