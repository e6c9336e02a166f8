package io.downspout.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.downspout.cli.deadletter.DeadLetter;
import io.downspout.cli.replay.ReplayInput;
import io.downspout.cli.replay.ReplayPlan;
import io.downspout.cli.topology.LoadedTopology;
import io.downspout.cli.topology.OutputAccess;
import io.downspout.cli.topology.TopologyLoader;
import io.downspout.cli.yaml.TopologyFile;
import io.downspout.cli.yaml.VariableResolver;
import io.downspout.connector.internal.origin.LaneName;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Tests that a record which became a dead letter is in an exactly-once output once after its
 * replay. A crash is simulated by putting a folder back as it was before a command.
 */
class ReplayOnceIT extends CommandFixture {
  private static final String JOB =
      """
      spouts: [{id: in, type: files, with: {url: "${here}/in", locks: "${here}/locks", format: jsonl, fields: [n], charset: %s}}]
      bolts:
        - {id: p, type: parse, from: in, with: {field: n, pattern: '(?<m>%s)'}}
        - {id: out, type: files, from: p, parallelism: 2, with: {url: "${here}/out", exactly-once: true}}
      """;

  private boolean isRenamed;

  /** Writes the job, which rejects letters and Latin-1 unless it is mended. */
  private Path job(boolean isMended) throws IOException {
    String text = isMended ? JOB.formatted("ISO-8859-1", ".") : JOB.formatted("UTF-8", "[0-9]");
    return write("job.yaml", isRenamed ? text.replaceAll("(id|from): ", "$0new-") : text);
  }

  private void writeInput(String... values) throws IOException {
    Files.write(
        write("in/a", ""),
        Arrays.stream(values).map("{\"n\":\"%s\"}"::formatted).toList(),
        ISO_8859_1);
  }

  private Result replay(boolean isMended) throws IOException {
    return downspout("replay", job(isMended), "--state-dir", folder.resolve("state"));
  }

  private List<String> lake() throws IOException {
    try (Stream<Path> files = Files.list(folder.resolve("out"))) {
      List<String> lines = new ArrayList<>();
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        lines.addAll(Files.readAllLines(file));
      }
      return lines.stream().sorted().toList();
    }
  }

  private Path inState(String name) {
    return folder.resolve("state").resolve(name);
  }

  /** Runs the job, and then leaves the file's lock as if nothing had been committed. */
  private void runAndCrash() throws IOException {
    run(job(false));
    LaneName lane =
        DeadLetter.readLast(inState(DeadLetter.FILE), 1).get(0).record().source().lane();
    Path done = folder.resolve("locks/.done/a");
    String owner = Files.readString(done).split(",", -1)[1];
    Files.delete(done);
    write("locks/a", "0," + owner + ",o1:" + lane + ":0:0");
  }

  /** Replays, and then puts its input back as if it had been killed just before its end. */
  private void replayAndCrash(boolean isMended) throws IOException {
    Path letters = Files.copy(inState(DeadLetter.FILE), inState(DeadLetter.REPLAYING));
    Files.delete(inState(DeadLetter.FILE));
    LoadedTopology loaded =
        new TopologyLoader(
                new TopologyFile(job(true).toString(), false),
                new VariableResolver(Map.of("here", folder.toString()), Map.of()))
            .load(Map.of(), folder.resolve("state"), false, 0, OutputAccess.NONE);
    new ReplayInput(folder.resolve("state"))
        .prepare(new ReplayPlan(loaded, letters), new PrintWriter(Writer.nullWriter()));
    byte[] input = Files.readAllBytes(letters);
    byte[] replayState = Files.readAllBytes(inState(DeadLetter.REPLAY_STATE));
    replay(isMended);
    Files.write(letters, input);
    Files.write(inState(DeadLetter.REPLAY_STATE), replayState);
  }

  @Test
  void aRecordThatIsReadAgainIsLeftToItsLetter() throws IOException {
    writeInput("1", "x", "é");
    runAndCrash();

    assertThat(run(job(true)).out()).containsPattern("read +3");
    assertThat(lake()).containsExactly("1");
    replay(true);
    assertThat(lake()).containsExactly("1", "x", "é");
  }

  @Test
  void lettersFollowTheirComponentsThroughARename() throws IOException {
    writeInput("1", "x", "é");
    runAndCrash();
    isRenamed = true;

    assertThat(run(job(true)).out()).containsPattern("read +3");
    assertThat(lake()).containsExactly("1");
    replay(true);
    assertThat(lake()).containsExactly("1", "x", "é");
  }

  @Test
  void aKilledReplayWritesNothingTwiceAfterARename() throws IOException {
    writeInput("x", "é", "1");
    run(job(false));
    replayAndCrash(true);
    isRenamed = true;

    assertThat(replay(true).out()).containsPattern("repeats +2,");
    assertThat(lake()).containsExactly("1", "x", "é");
  }

  @Test
  void aRecordThatWasReplayedIsNotWrittenWhenItIsReadAgain() throws IOException {
    writeInput("1", "x", "é");
    runAndCrash();

    replay(true);
    Files.delete(inState(DeadLetter.REPLAYED));
    assertThat(run(job(true)).out()).containsPattern("repeats +3,");
    assertThat(lake()).containsExactly("1", "x", "é");
  }

  @Test
  void aRecordThatWasReplayedDoesNotBecomeASecondLetter() throws IOException {
    writeInput("1", "x", "é");
    runAndCrash();
    replay(true);

    run(job(false));
    replay(true);
    assertThat(lake()).containsExactly("1", "x", "é");
    assertThat(inState(DeadLetter.REPLAYED)).doesNotExist();
  }

  @Test
  void aReplayThatWasKilledWritesNothingTwice() throws IOException {
    writeInput("x", "é", "1");
    run(job(false));
    replayAndCrash(true);

    assertThat(replay(true).out()).containsPattern("repeats +2,");
    assertThat(lake()).containsExactly("1", "x", "é");
  }

  @Test
  void aRecordThatFailedAgainInAKilledReplayIsLeftToItsNewLetter() throws IOException {
    writeInput("x", "1");
    run(job(false));
    replayAndCrash(false);

    replay(true);
    replay(true);
    assertThat(lake()).containsExactly("1", "x");
  }

  @Test
  void lettersThatLookAlikeButComeFromTwoFilesAreBothWritten() throws IOException {
    writeInput("1", "é");
    run(job(false));
    writeInput("2", "é", "3");
    run(job(false));

    replay(true);
    assertThat(lake()).containsExactly("1", "2", "3", "é", "é");
  }

  @Test
  void aLetterThatTheUserHasMadeIntoTwoIsWrittenAsTwo() throws IOException {
    writeInput("x");
    run(job(false));
    String letter = Files.readString(inState(DeadLetter.FILE));
    Files.writeString(inState(DeadLetter.FILE), letter + letter.replace("\"x\"", "\"y\""));

    replay(true);
    assertThat(lake()).containsExactly("x", "y");
  }

  @Test
  void aLastLetterThatWasSavedWithNoLineEndIsKept() throws IOException {
    writeInput("x");
    runAndCrash();
    Files.writeString(inState(DeadLetter.FILE), Files.readString(inState(DeadLetter.FILE)).strip());

    run(job(true));
    replay(true);
    assertThat(lake()).containsExactly("x");
  }

  @Test
  void lettersThatWereSavedWithCarriageReturnsAreKept() throws IOException {
    writeInput("x", "y");
    run(job(false));
    Path letters = inState(DeadLetter.FILE);
    Files.writeString(letters, Files.readString(letters).replace('\n', '\r'));
    isRenamed = true;

    replay(true);
    assertThat(lake()).containsExactly("x", "y");
  }
}
