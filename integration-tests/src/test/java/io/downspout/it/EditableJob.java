package io.downspout.it;

import io.downspout.cli.Main;
import io.downspout.testing.Checkout;
import io.downspout.testing.ChildProcess;
import io.downspout.testing.contract.Waiting;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The job that {@link OperatorChaos} edits: it splits orders from a topic and from a folder into
 * items, and writes them exactly once. Its fields are what an operator may change between two runs.
 * The test's thread starts and kills its process.
 */
final class EditableJob implements AutoCloseable {
  /** An order fails in the step {@code check} if its id, divided by 50, leaves this. */
  static final int BAD_REMAINDER = 7;

  private static final String TEXT =
      """
      spouts:
        - {id: topic%1$d, type: kafka, with: {bootstrap: "%2$s", topics: [%3$s], format: json, fields: [id, item], commit: {every: 2s}}}
        - {id: folder%1$d, type: files, parallelism: 2, with: {url: in, format: jsonl, fields: [id, item], max-outstanding: 50, lock-timeout: 5s}}
      bolts:
        - {id: check%1$d, type: transform, from: [topic%1$d, folder%1$d], with: {filter: "50 / (id %% 50 - ${bad:-%4$d}) != 99"}}
        - {id: items%5$d, type: transform, from: check%1$d, with: {split: item, filter: "item > 0"}}
        - {id: lake%5$d, type: files, from: items%5$d, parallelism: %6$d,
           with: {url: lake%7$d, exactly-once: true, format: %8$s, rotate: {every: 3s}%9$s}}
      """;
  private static final String SECOND_OUTPUT =
      "  - {id: copy, type: files, from: [topic%1$d, folder%1$d], with: {url: copy}}\n";

  int fileNumber;
  int spoutNumber;
  int boltNumber;
  int folderNumber;
  int tasks = 1;
  boolean isCsv;
  boolean hasSecondOutput;

  /** The number of the folder that files are moved to, or 0 for none. */
  int destination;

  int hoursAhead;

  /** Whether the job runs as the first process of a new process namespace. */
  boolean isInContainer;

  private final Path folder;
  private final String bootstrap;
  private final String topic;
  private ChildProcess process;

  EditableJob(Path folder, String bootstrap, String topic) {
    this.folder = folder;
    this.bootstrap = bootstrap;
    this.topic = topic;
  }

  /** Returns the library that sets a process's clock, if it is installed. */
  static Optional<Path> findFaketime() throws IOException {
    try (Stream<Path> files =
        Files.find(Path.of("/usr/lib"), 3, (file, kind) -> file.endsWith("libfaketimeMT.so.1"))) {
      return files.findFirst();
    }
  }

  /** Writes the topology file, and starts a command on it. */
  ChildProcess start(String command, Object... flags) throws IOException {
    String text =
        (TEXT + (hasSecondOutput ? SECOND_OUTPUT : ""))
            .formatted(
                spoutNumber,
                bootstrap,
                topic,
                BAD_REMAINDER,
                boltNumber,
                tasks,
                folderNumber,
                isCsv ? "csv" : "json",
                destination == 0 ? "" : ", move-to: moved" + destination);
    Path file = Files.writeString(folder.resolve("job" + fileNumber + ".yaml"), text);
    ProcessBuilder builder =
        DownspoutCli.command(
                Checkout.classPath("storm-cli"),
                List.of(),
                Main.class,
                Stream.concat(Stream.of(command, file), Arrays.stream(flags)).toArray())
            .directory(folder.toFile());
    if (hoursAhead != 0) {
      builder
          .environment()
          .putAll(
              Map.of(
                  "LD_PRELOAD", findFaketime().orElseThrow().toString(),
                  "FAKETIME", "%+dh".formatted(hoursAhead),
                  "FAKETIME_DONT_FAKE_MONOTONIC", "1",
                  "FAKETIME_FORCE_MONOTONIC_FIX", "0",
                  "NO_FAKE_STAT", "1"));
    }
    if (isInContainer) {
      // The shell stays the first process, so that the job's own id is one that a thread has later.
      String delay =
          "for i in $(seq "
              + (boltNumber + spoutNumber + fileNumber) % 2 * 20
              + "); do /bin/true; done; \"$@\" & wait $!";
      builder
          .command()
          .addAll(
              0,
              List.of(
                  "unshare",
                  "--pid",
                  "--fork",
                  "--mount-proc",
                  "--kill-child",
                  "sh",
                  "-c",
                  delay,
                  "sh"));
    }
    process = new ChildProcess(builder, folder.resolve("run-" + System.nanoTime() + ".log"));
    return process;
  }

  ChildProcess process() {
    return process;
  }

  Path output() {
    return folder.resolve("lake" + folderNumber);
  }

  /** Kills the process, and returns once all of it has ended. */
  @Override
  public void close() {
    if (process != null) {
      List<ProcessHandle> children = process.handle().descendants().toList();
      process.close();
      Waiting.until(
          "the job's processes to end",
          () -> children.stream().allMatch(child -> child.info().command().isEmpty()));
    }
  }
}
