package io.downspout.hdfs.bolt;

import static org.assertj.core.api.Assertions.assertThat;

import io.downspout.connector.ConnectorMetrics;
import io.downspout.connector.internal.origin.Origin;
import io.downspout.hdfs.bolt.format.DefaultFileNameFormat;
import io.downspout.hdfs.bolt.format.DelimitedRecordFormat;
import io.downspout.testing.contract.BoltDriver;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.storm.tuple.Fields;
import org.assertj.core.api.Assertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Tests the stop of a task whose spool another task has taken over, as after a rebalance. */
class TakenOverSpoolTest {
  @TempDir Path folder;

  private BoltDriver start() {
    return new BoltDriver(
        new HdfsBolt()
            .withFsUrl("file:" + folder)
            .withFileNameFormat(new DefaultFileNameFormat().withPath("/out"))
            .withRecordFormat(new DelimitedRecordFormat())
            .withExactlyOnce(true),
        new Fields("value", Origin.FIELD),
        Map.of());
  }

  private static void send(BoltDriver driver, String value) {
    driver.send(value, Origin.NONE);
    driver.awaitSettled();
  }

  /** Makes the running task look dead, so that the next one takes its spool over. */
  private void deleteLease() throws IOException {
    try (DirectoryStream<Path> leases =
        Files.newDirectoryStream(folder.resolve("out/.downspout"), "*.lease")) {
      Files.delete(leases.iterator().next());
    }
  }

  @Test
  void aTaskThatNoticesTheTakeoverOnlyAtItsStopEndsCleanly() throws IOException {
    BoltDriver first = start();
    send(first, "row0");
    deleteLease();
    try (BoltDriver second = start()) {
      send(second, "row1");
      first.close();
    }

    assertThat(first.errors()).isEmpty();
    assertThat(first.task().count(ConnectorMetrics.FILES_UNFINISHED)).isZero();
    try (Stream<Path> files = Files.list(folder.resolve("out"))) {
      assertThat(files.filter(Files::isRegularFile).map(Assertions::linesOf).flatMap(List::stream))
          .containsExactlyInAnyOrder("row0", "row1");
    }
  }
}
