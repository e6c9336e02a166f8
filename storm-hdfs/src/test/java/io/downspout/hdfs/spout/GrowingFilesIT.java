package io.downspout.hdfs.spout;

import static org.assertj.core.api.Assertions.assertThat;

import io.downspout.hdfs.TestFolder;
import io.downspout.testing.contract.SpoutDriver;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Tests the spout on local files that are appended to, rewritten or rotated. */
class GrowingFilesIT extends SpoutFixture {
  private HdfsSpout following() throws IOException {
    return spout(TestFolder.On.LOCAL)
        .setKeepFiles(true)
        .setFollow(true)
        .setGlobs(List.of("*.log"), List.of());
  }

  private Path file(String name) {
    return Path.of(folder.path, "in", name);
  }

  private void append(String name, String text) throws IOException {
    Files.createDirectories(file(name).getParent());
    Files.writeString(file(name), text, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
  }

  @Test
  void aKeptFileIsResumedIfItGrowsAndReadAgainIfItIsRewritten() throws IOException {
    HdfsSpout spout = spout(TestFolder.On.LOCAL).setKeepFiles(true);
    append("a", "1\n2\n");
    assertThat(readAll(spout)).containsExactly("1", "2");
    append("a", "3\n4");
    assertThat(readAll(spout)).containsExactly("3", "4");
    append("a", "4\n");
    assertThat(readAll(spout)).as("a line that had no end comes whole").containsExactly("44");
    Files.writeString(file("a"), "9\n2\n3\n44\n5\n");
    assertThat(readAll(spout)).containsExactly("9", "2", "3", "44", "5");
  }

  @Test
  void aFileThatChangesWhileItIsReadIsNotArchivedBeforeItsEnd() throws IOException {
    HdfsSpout spout = spout(TestFolder.On.LOCAL);
    append("a", "1\n2\n");
    try (SpoutDriver driver = start(spout)) {
      List<SpoutDriver.Emitted> first = driver.take(2);
      append("a.inprogress", "3\n");
      driver.ack(first);
      assertThat(lines(driver.drain(1))).containsExactly("3");
    }
    assertThat(folder.text("done/a")).isEqualTo("1\n2\n3\n");
  }

  @Test
  void anUnterminatedLineIsNotEmittedUntilItIsComplete() throws IOException {
    HdfsSpout spout = following();
    append("app.log", "1\nhal");
    try (SpoutDriver driver = start(spout)) {
      assertThat(lines(driver.drain(1))).containsExactly("1");
      append("app.log", "f\n");
      assertThat(lines(driver.drain(1))).containsExactly("half");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"rename", "truncate", "compress", "twice"})
  void aRotatedLogIsReadToItsEndAndNoLineTwice(String way) throws IOException {
    HdfsSpout spout = following();
    append("app.log.7", "before the job\n");
    Files.setLastModifiedTime(file("app.log.7"), FileTime.fromMillis(0));
    append("app.log", "1\n2\n");
    assertThat(readAll(spout)).containsExactly("1", "2");
    append("app.log", "3\n");
    switch (way) {
      case "truncate" ->
          Files.write(
              Files.copy(file("app.log"), file("app.log.1")).resolveSibling("app.log"),
              new byte[0]);
      case "compress" ->
          Files.delete(
              Files.write(
                      file("app.log-20260314.gz"),
                      ReaderTest.gzip(Files.readAllBytes(file("app.log"))))
                  .resolveSibling("app.log"));
      default -> Files.move(file("app.log"), file(way.equals("twice") ? "app.log.2" : "app.log.1"));
    }
    append(way.equals("twice") ? "app.log.1" : "app.log", "4\n");
    append("app.log", "5\n6\n7\n");

    assertThat(readAll(spout)).containsExactlyInAnyOrder("3", "4", "5", "6", "7");
    if (way.equals("rename")) {
      Files.write(file("app.log.2.gz"), ReaderTest.gzip(Files.readAllBytes(file("app.log.1"))));
      Files.delete(file("app.log.1"));
      assertThat(readAll(spout)).isEmpty();
      Files.move(file("app.log.2.gz"), file("app.log.3.gz"));
    }
    assertThat(readAll(spout)).isEmpty();
  }

  @Test
  void aLogThatIsRotatedWithTuplesPendingLosesAndRepeatsNothing() throws IOException {
    HdfsSpout spout = following();
    append("app.log", "1\n");
    try (SpoutDriver driver = start(spout)) {
      List<SpoutDriver.Emitted> first = driver.take(1);
      append("app.log", "2\n");
      Files.move(file("app.log"), file("app.log.1"));
      append("app.log", "3\n");
      assertThat(driver.takeFor(Duration.ofMillis(500))).isEmpty();
      driver.ack(first);
      assertThat(lines(driver.drain(2))).containsExactlyInAnyOrder("2", "3");
    }
  }

  @Test
  void aCopyIsReadFromItsStartWhileTheOriginalStillExists() throws IOException {
    HdfsSpout spout = spout(TestFolder.On.LOCAL).setKeepFiles(true);
    append("data.txt", "1\n");
    readAll(spout);
    append("data-2.txt", "1\n2\n");
    assertThat(readAll(spout)).containsExactly("1", "2");
  }

  @Test
  void aFileThatGrowsAfterItWasArchivedIsMovedBackAndResumed() throws IOException {
    HdfsSpout spout = spout(TestFolder.On.LOCAL);
    append("a", "1\n");
    try (SpoutDriver driver = start(spout)) {
      assertThat(lines(driver.drain(1))).containsExactly("1");
      append("../done/a", "2\n");
      assertThat(lines(driver.drain(1))).containsExactly("2");
    }
    assertThat(folder.texts("done")).containsExactly("1\n2\n");
  }

  @Test
  void rotationsThatComeFasterThanTheyAreReadLoseNothing() throws IOException {
    HdfsSpout spout = following();
    append("w-1.log", "");
    readAll(spout);
    List<Object> seen = new ArrayList<>();
    // The rotated files turn up only after the live one has been replaced three times.
    for (int day = 1; day <= 3; day++) {
      append("w-1.log", "early " + day + "\n");
      seen.addAll(readAll(spout));
      append("w-1.log", "late " + day + "\n");
      Files.move(file("w-1.log"), file(".held-" + day));
    }
    append("w-1.log", "\0".repeat(200_000) + "after a hole\n");
    seen.addAll(readAll(spout));
    for (int day = 1; day <= 3; day++) {
      Files.write(
          file("w-1.2026-03-0" + day + ".log.gz"),
          ReaderTest.gzip(Files.readAllBytes(file(".held-" + day))));
    }
    append("unseen.log.1", "never live\n");
    seen.addAll(readAll(spout));

    assertThat(seen)
        .containsExactlyInAnyOrder(
            "early 1",
            "early 2",
            "early 3",
            "late 1",
            "late 2",
            "late 3",
            "after a hole",
            "never live");
  }
}
