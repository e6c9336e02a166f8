package io.downspout.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Tests the {@code --max-dead-letters} flag of {@code run}. */
class MaxDeadLettersIT extends CommandFixture {
  private Path job;

  @BeforeEach
  void writeTwoBadRecords() throws IOException {
    write("in/a.jsonl", "{\"id\": 1}\nbad\nworse\n");
    job =
        write(
            "job.yaml",
            """
            spouts: [{id: in, type: hdfs, with: {url: "${here}/in", format: json, fields: [id]}}]
            bolts: [{id: out, type: hdfs, from: in, with: {url: "${here}/out"}}]
            """);
  }

  @Test
  void aRunAtTheLimitIsDone() {
    assertThat(run(job, "--max-dead-letters", 2).status()).isZero();
  }

  @Test
  void aRunPastTheLimitStopsByItselfAndKeepsItsDeadLetters() throws IOException {
    Path state = folder.resolve("state");
    Result result = downspout("run", job, "--state-dir", state, "--max-dead-letters", 1);
    assertThat(result.status()).isOne();
    assertThat(result.out()).startsWith("Failed");
    assertThat(result.err()).contains("2 dead letters, more than --max-dead-letters");
    assertThat(Files.readAllLines(state.resolve("dead-letters.jsonl"))).hasSize(2);
  }

  @Test
  void aLimitBelowZeroIsBadUsage() {
    assertThat(run(job, "--max-dead-letters=-1").status()).isEqualTo(2);
  }
}
