package io.downspout.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The lines that an exactly-once job logs about its write-ahead log, under {@code -v}. */
class LakeLogLinesIT {
  @TempDir Path folder;

  @BeforeEach
  void writeJob() throws IOException {
    Files.writeString(Files.createDirectory(folder.resolve("in")).resolve("a.txt"), "one\n");
    Files.writeString(
        folder.resolve("job.yaml"),
        """
        spouts: [{id: in, type: files, with: {url: ./in}}]
        bolts: [{id: out, type: files, from: in, with: {url: ./out, exactly-once: true}}]
        """);
  }

  private String run() {
    return DownspoutCli.run(folder, "run", "job.yaml", "--until-idle", "-v");
  }

  @Test
  void aCommitNamesItsLogAndItsFiles() {
    assertThat(run())
        .containsPattern("Commit 1 of the log spool2-\\S+ has published \\[\\p{XDigit}+ as out-");
  }

  @Test
  void aTakeoverNamesBothLogs() {
    assertThat(run()).doesNotContain("has taken over");
    assertThat(run()).containsPattern("The log spool2-\\S+ has taken over \\[spool2-");
  }
}
