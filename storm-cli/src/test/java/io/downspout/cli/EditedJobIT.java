package io.downspout.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.downspout.testing.Checkout;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/**
 * Tests that a job which writes exactly once goes on where it stopped when it is renamed or edited,
 * or else stops before it writes. The first run has stored the line "one".
 */
class EditedJobIT extends CommandFixture {
  private static final String JOB =
      """
      spouts: [{id: in, type: files, with: {url: "${here}/in"}}]
      bolts:
        - {id: step, type: transform, from: in, with: {filter: "line != 'x'"}}
        - {id: out, type: files, from: step, with: {url: "${here}/out", exactly-once: true}}
      """;
  private static final String SECOND_LAKE =
      "  - {id: more, type: files, from: in, with: {url: \"${here}/more\", exactly-once: true}}\n";

  @BeforeEach
  void runOnce() throws IOException {
    write("in/a", "one\n");
    run("job", JOB);
    write("in/b", "two\n");
  }

  /** Runs a job with a state folder of its own, as each name has by default. */
  private Result run(String name, String job) throws IOException {
    return downspout(
        "run",
        write(name + ".yaml", job),
        "--until-idle",
        "-c",
        "hdfsspout.settle.ms=0",
        "--state-dir",
        folder.resolve(name + ".state"));
  }

  private List<String> lake(String name) throws IOException {
    try (Stream<Path> files = Files.list(folder.resolve(name))) {
      List<String> lines = new ArrayList<>();
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        lines.addAll(Files.readAllLines(file));
      }
      return lines.stream().sorted().toList();
    }
  }

  @Test
  void aJobGoesOnAfterItsFileAndAllItsComponentsAreRenamed() throws IOException {
    String renamed =
        JOB.replace(": in,", ": lines,").replace("step", "kept").replace("id: out", "id: lake");

    assertThat(run("renamed", renamed).err()).doesNotContain("WARN");
    run("renamed", renamed.replace("'x'", "'y'"));

    assertThat(lake("out")).containsExactly("one", "two");
  }

  @Test
  void aJobGoesOnAfterItsOutputFolderIsMoved() throws IOException {
    Files.move(folder.resolve("out"), folder.resolve("moved"));
    run("job", JOB.replace("/out", "/moved"));

    assertThat(lake("moved")).containsExactly("one", "two");
  }

  @Test
  void aRenamedJobGoesOnAfterItsSourceIsMoved() throws IOException {
    run("renamed", JOB);
    Files.move(folder.resolve("in"), folder.resolve("inbox"));

    assertThat(run("renamed", JOB.replace("/in\"", "/inbox\"")).status()).isZero();
    assertThat(lake("out")).containsExactly("one", "two");
  }

  @Test
  void aJobGoesOnAfterItsNameItsSourceAndItsOutputHaveAllChanged() throws IOException {
    Files.move(folder.resolve("in"), folder.resolve("inbox"));
    Files.move(folder.resolve("out"), folder.resolve("moved"));

    run("renamed", JOB.replace("/in\"", "/inbox\"").replace("/out", "/moved"));

    assertThat(lake("moved")).containsExactly("one", "two");
  }

  @Test
  void aRunWithTheFormerAddressOfAMovedOutputStops() throws IOException {
    Files.move(folder.resolve("out"), folder.resolve("moved"));
    run("job", JOB.replace("/out", "/moved"));

    assertThat(run("job", JOB).err()).contains("a job with other outputs has since read on");
  }

  @Test
  void spoutsThatHaveExchangedTheirIdsStop() throws IOException {
    String job =
        """
        spouts:
          - {id: %s, type: files, with: {url: "${here}/in", include: a}}
          - {id: %s, type: files, with: {url: "${here}/in", include: b}}
        bolts: [{id: out, type: files, from: [p, q], with: {url: "${here}/both", exactly-once: true}}]
        """;
    run("pair", job.formatted("p", "q"));

    assertThat(run("pair", job.formatted("q", "p")).err()).contains("would read them again");
    assertThat(lake("both")).containsExactly("one", "two");
  }

  @Test
  void aJobThatGainsAnArchiveStopsBeforeItReadsItsFilesAgain() throws IOException {
    Result refused = run("job", JOB.replace("/in\"}", "/in\", archive: \"${here}/done\"}"));

    assertThat(refused.err()).contains("Move those files away");
    assertThat(lake("out")).containsExactly("one");
  }

  @Test
  void anIdleRunRecordsTheSourcesOfAnOutputThatAnEarlierVersionWrote() throws IOException {
    Files.delete(folder.resolve("in/b"));
    Checkout.deleteTree(folder.resolve("out/.downspout"));
    write("out/.downspout/unnamed1", "");
    assertThat(run("renamed", JOB).err()).contains("such as " + folder.resolve("in/.lock-"));

    run("job", JOB);

    assertThat(run("renamed", JOB).status()).isZero();
    assertThat(lake("out")).containsExactly("one");
  }

  @Test
  void aJobNoticesThatAnotherHasNamedItsLockFolderAndReadOn() throws IOException {
    Path locks;
    try (DirectoryStream<Path> found = Files.newDirectoryStream(folder.resolve("in"), ".lock-*")) {
      locks = found.iterator().next();
    }
    run("other", JOB.replace("/in\"}", "/in\", locks: " + locks + "}").replace("/out", "/more"));

    assertThat(run("job", JOB).err()).contains("a job with other outputs has since read on");
  }

  @Test
  void aJobGoesOnAfterEditedRunsThatEndedBeforeTheyMarkedItsPosition() throws IOException {
    Path mark;
    try (Stream<Path> files = Files.find(folder, 3, (file, kind) -> file.endsWith(".job1"))) {
      mark = files.findAny().orElseThrow();
    }
    byte[] firstJob = Files.readAllBytes(mark);
    Files.delete(folder.resolve("in/b"));
    for (String moved : List.of("one", "two", "three")) {
      String job = JOB.replace("exactly-once", "move-to: \"${here}/" + moved + "\", exactly-once");
      assertThat(run("job", job).status()).isZero();
      Files.write(mark, firstJob);
    }
  }

  @Test
  void aRenamedJobKeepsItsPositionWhenTheOutputLosesItsRecord() throws IOException {
    run("renamed", JOB);
    Checkout.deleteTree(folder.resolve("out/.downspout"));
    run("renamed", JOB);

    assertThat(lake("out")).containsExactly("one", "two");
  }

  @Test
  void aJobWithAnotherNameAndOtherStepsStopsAndSaysWhatToSet() throws IOException {
    String other = JOB.replace("'x'", "'y'");

    Result refused = run("other", other);

    assertThat(refused.status()).isEqualTo(2);
    assertThat(lake("out")).containsExactly("one");
    String locks =
        refused.err().replaceFirst("(?s).*where that stopped, set (locks: \\S+)\\. .*", "$1");
    run("other", other.replace("/in\"}", "/in\", " + locks + "}"));
    assertThat(lake("out")).containsExactly("one", "two");
  }

  @Test
  void jobsThatReadOtherFilesOfOneFolderIntoOneOutputDoNotDisturbEachOther() throws IOException {
    for (String kind : List.of("orders", "refunds", "orders")) {
      write("shared/" + kind + "-" + lake("out").size(), kind + "\n");
      assertThat(
              run(kind, JOB.replace("/in\"}", "/shared\", include: \"" + kind + "-*\"}")).status())
          .isZero();
    }

    assertThat(lake("out")).containsExactly("one", "orders", "orders", "refunds");
  }

  @Test
  void aJobGoesOnAfterTheOutputThatItsLockFolderIsNamedAfterIsRemoved() throws IOException {
    run("job", JOB + SECOND_LAKE);
    write("in/c", "three\n");
    run("job", JOB.replaceFirst("(?s)  - .*", SECOND_LAKE.replace("$", "\\$")));

    assertThat(lake("more")).containsExactly("three", "two");
  }

  @Test
  void aJobThatWasSplitOffDoesNotSkipWhatTheOtherHalfHasRead() throws IOException {
    run("job", JOB + SECOND_LAKE);
    write("in/c", "three\n");
    run("half", JOB.replaceFirst("(?s)  - .*", SECOND_LAKE.replace("$", "\\$")));

    Result other = run("otherhalf", JOB);

    assertThat(other.status()).isEqualTo(1);
    assertThat(other.err()).contains("a job with other outputs has since read on");
  }

  @Test
  void deletingTheLockFolderInTheSourceStartsOver() throws IOException {
    try (DirectoryStream<Path> locks = Files.newDirectoryStream(folder.resolve("in"), ".lock-*")) {
      for (Path lockFolder : locks) {
        Checkout.deleteTree(lockFolder);
      }
    }
    run("job", JOB);

    assertThat(lake("out")).containsExactly("one", "one", "two");
  }

  @Test
  void aJobStopsIfItsProgressIsLostFromOutsideTheSource() throws IOException {
    run("job", JOB.replace("/in\"}", "/in\", locks: \"${here}/locks\"}"));
    Checkout.deleteTree(folder.resolve("locks"));

    assertThat(run("job", JOB).err()).contains("does not exist. To go on, set locks");
  }
}
