package io.downspout.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Tests how the lake benchmarks check their output, and how they read the heap from a GC log. */
class LakeJobTest {
  private final LakeInput orders = new LakeInput(RecordShape.ORDERS, 100);
  @TempDir private Path lake;
  private Path file;

  @BeforeEach
  void writeEachOrderOnce() throws IOException {
    file = Files.createDirectory(lake.resolve("day=1")).resolve("part");
    orders.writeTo(file);
  }

  @Test
  void hiddenFilesAreNeitherReadNorCounted() throws Exception {
    Files.copy(file, file.resolveSibling(".unpublished"));
    LakeFormat.JSON.check(lake, orders);
    assertThat(LakeFormat.size(lake))
        .containsEntry(Measurement.FILES, 1.0)
        .containsEntry(Measurement.BYTES, (double) Files.size(file));
  }

  @Test
  void aRepeatedOrderFailsTheCheck() throws IOException {
    Files.write(file.resolveSibling("again"), Files.readAllLines(file).subList(0, 1));
    assertCheckFails("rows=101, distinctIds=100");
  }

  @Test
  void aLostOrderFailsTheCheck() throws IOException {
    List<String> lines = Files.readAllLines(file);
    Files.write(file, lines.subList(1, lines.size()));
    assertCheckFails("rows=99");
  }

  @Test
  void aChangedTotalFailsTheCheck() throws IOException {
    Files.writeString(file, Files.readString(file).replaceFirst("\"total\":", "\"total\":-"));
    assertCheckFails("rows=100, distinctIds=100");
  }

  private void assertCheckFails(String found) {
    assertThatIllegalStateException()
        .isThrownBy(() -> LakeFormat.JSON.check(lake, orders))
        .withMessageContaining("the output has Totals[" + found);
  }

  @Test
  void theHighestHeapIsTakenAfterCollections() {
    String log =
        """
        [0.4s][info][gc] GC(0) Pause Young (Allocation Failure) 200M->9M(245M) 5.1ms
        [0.9s][info][gc] GC(1) Pause Young (Allocation Failure) 90M->31M(245M) 6.0ms
        [1.3s][info][gc] GC(2) Pause Full (Ergonomics) 95M->20M(245M) 30.2ms
        """;
    assertThat(LakeJob.highestHeap(log)).isEqualTo(31);
  }
}
