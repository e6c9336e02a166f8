package io.downspout.hdfs.spout.internal.folder;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class StillnessTest {
  private static final long SECOND = 1_000_000_000L;
  private final Stillness stillness = new Stillness(Duration.ofSeconds(5));

  private boolean isStill(long modifiedMillis, long length, long second) {
    stillness.beginPass();
    return stillness.isStill(
        new SourceFolder.Listed("a", modifiedMillis, length), 1000 * second, SECOND * second);
  }

  @Test
  void anOldFileIsStillAtOnce() {
    assertThat(isStill(0, 1, 4)).isFalse();
    assertThat(isStill(0, 2, 5)).isTrue();
  }

  @Test
  void aFileFromTheFutureIsStillOnceItHasBeenSeenUnchanged() {
    assertThat(
            List.of(
                isStill(99_000, 1, 0),
                isStill(99_000, 2, 4),
                isStill(99_000, 2, 8),
                isStill(99_000, 2, 9)))
        .containsExactly(false, false, false, true);
  }

  @Test
  void aFileThatKeepsChangingIsReportedOnce() {
    assertThat(
            IntStream.range(0, 100)
                .filter(second -> stillness.isNewlyRestless("a", false, SECOND * second)))
        .containsExactly(30);
  }
}
