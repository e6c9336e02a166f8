package io.downspout.it;

import static org.assertj.core.api.Assertions.assertThat;

import io.downspout.testing.ChildProcess;
import io.downspout.testing.KafkaServer;
import io.downspout.testing.KafkaTopic;
import io.downspout.testing.Programs;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.storm.utils.Utils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/**
 * The chaos test of what operators do to a job that writes exactly once. It runs only under {@code
 * -Pchaos}, and needs libfaketime and the right to create a process namespace. Each fault is one
 * action on an {@link EditableJob} that has records in flight. In the end each item has to be in
 * exactly one file, in the format that the file's name says.
 *
 * <p>The system property downspout.seed picks the faults, and downspout.faults sets their number.
 */
@Timeout(value = 6, unit = TimeUnit.HOURS)
class OperatorChaos {
  private static final int ORDERS_PER_FEED = 200;
  private static final Pattern JSON_ROW = Pattern.compile("\\{\"id\":(\\d+),\"item\":(\\d)}");

  /** Another job, whose bolt has the same id and folder as the first's, and its own destination. */
  private static final String NEIGHBOUR =
      """
      spouts: [{id: in, type: files, with: {url: refunds, archive: refunded}}]
      bolts: [{id: lake%d, type: files, from: in, with: {url: "%s", move-to: published-refunds, exactly-once: true}}]
      """;

  private interface Action {
    void run() throws IOException;
  }

  @TempDir(cleanup = CleanupMode.ON_SUCCESS)
  Path folder;

  private final Random random = new Random(Long.getLong("downspout.seed", 1));
  private final KafkaTopic topic = new KafkaTopic(2);
  private EditableJob job;
  private int orders;
  private int refunds;
  private boolean hasKilledNeighbour;

  @Test
  void eachItemIsInTheLakeOnceWhateverTheOperatorDoes() throws IOException {
    Programs.assumeInstalled("libfaketime", EditableJob.findFaketime().isPresent());
    Files.createDirectories(folder.resolve("in"));
    Files.createDirectories(folder.resolve("refunds"));
    Map<String, Action> actions = actions();
    Map<String, Integer> counts = new TreeMap<>();
    try (EditableJob started =
        new EditableJob(folder, KafkaServer.shared().bootstrap(), topic.name())) {
      job = started;
      job.start("run");
      for (int number = 1; number <= Integer.getInteger("downspout.faults", 300); number++) {
        feedAndAwait();
        feed();
        Utils.sleep(random.nextInt(400));
        String kind = List.copyOf(actions.keySet()).get(random.nextInt(actions.size()));
        System.out.println(LocalTime.now(ZoneOffset.UTC).withNano(0) + " " + number + ": " + kind);
        counts.merge(kind, 1, Integer::sum);
        actions.get(kind).run();
      }
      feedAndAwait();
      job.close();
      awaitSuccess(job.start("run", "--until-idle"));

      awaitSuccess(job.start("replay", "-p", "bad=99"));
      awaitSuccess(startNeighbour("--until-idle"));
    }
    System.out.println(orders + " orders, " + refunds + " refunds, " + counts);
    audit();
  }

  private Map<String, Action> actions() {
    Map<String, Action> actions = new TreeMap<>();
    actions.put("rename the file", afterKill(() -> job.fileNumber++));
    actions.put("rename the bolts", afterKill(() -> job.boltNumber++));
    actions.put("rename the spouts", afterKill(() -> job.spoutNumber++));
    actions.put("change the format", afterKill(() -> job.isCsv = !job.isCsv));
    actions.put("change move-to", afterKill(() -> job.destination = random.nextInt(3)));
    actions.put("change the parallelism", afterKill(() -> job.tasks = 1 + random.nextInt(3)));
    actions.put(
        "add or remove an output", afterKill(() -> job.hasSecondOutput = !job.hasSecondOutput));
    actions.put("set the clock", afterKill(() -> job.hoursAhead = random.nextInt(3) - 1));
    actions.put(
        "restart in a container", afterKill(() -> job.isInContainer = random.nextInt(4) > 0));
    actions.put("move the folder of a killed job", afterKill(this::moveFolder));
    actions.put("move the folder of a running job", this::moveFolderAside);
    actions.put("clean up by age", this::deleteOldFiles);
    actions.put("share the folder", this::runAndKillNeighbour);
    actions.put("kill a replay", this::runAndKillReplay);
    return actions;
  }

  private Action afterKill(Action change) {
    return () -> {
      job.close();
      change.run();
      job.start("run");
    };
  }

  private void moveFolder() throws IOException {
    Path old = job.output();
    job.folderNumber++;
    Files.move(old, job.output());
  }

  /**
   * Lets the jobs finish what killed runs have left, and starts again with records in flight. Only
   * a running task has a copy of its spool, so nothing could restore that of a dead one.
   */
  private void restartWithNoDeadSpool() throws IOException {
    job.close();
    awaitSuccess(job.start("run", "--until-idle"));
    if (hasKilledNeighbour) {
      awaitSuccess(startNeighbour("--until-idle"));
      hasKilledNeighbour = false;
    }
    job.start("run");
    feedAndAwait();
    feed();
  }

  private void moveFolderAside() throws IOException {
    restartWithNoDeadSpool();
    Files.move(job.output(), folder.resolve("aside" + orders));
    awaitNewLogs();
  }

  /**
   * Feeds the job until each task has noticed that its log is gone. Until then it has the only
   * copy.
   */
  private void awaitNewLogs() throws IOException {
    File logs = job.output().resolve(".downspout").toFile();
    do {
      feedAndAwait();
    } while (logs.list((parent, name) -> name.endsWith(".head")).length < job.tasks
        || logs.list((parent, name) -> name.startsWith("source1")).length < 2);
  }

  /** Deletes the files beside the logs that have not changed since the last records came. */
  private void deleteOldFiles() throws IOException {
    restartWithNoDeadSpool();
    FileTime cutoff = Files.getLastModifiedTime(folder.resolve("in/" + (orders - ORDERS_PER_FEED)));
    for (File file : job.output().resolve(".downspout").toFile().listFiles()) {
      if (file.lastModified() < cutoff.toMillis()) {
        Files.deleteIfExists(file.toPath());
      }
    }
    awaitNewLogs();
  }

  private ChildProcess startNeighbour(Object... flags) throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("neighbour.yaml"), NEIGHBOUR.formatted(job.boltNumber, job.output()));
    return DownspoutCli.start(
        folder, Stream.concat(Stream.of("run", file), Arrays.stream(flags)).toArray());
  }

  private void runAndKillNeighbour() throws IOException {
    String name = Integer.toString(refunds++);
    publish("refunds/" + name, Stream.of("refund " + name));
    try (ChildProcess neighbour = startNeighbour()) {
      neighbour.awaitThat("write", () -> Files.exists(folder.resolve("refunded/" + name)));
    }
    hasKilledNeighbour = true;
    afterKill(() -> {}).run();
  }

  /** Kills the job and then a replay, lets the job run, and finishes the replay. */
  private void runAndKillReplay() throws IOException {
    job.close();
    ChildProcess replay = job.start("replay", "-p", "bad=99");
    replay.awaitThat("start", () -> replay.output().matches("(?s).*(read \\d|no dead letters).*"));
    Utils.sleep(random.nextInt(900));
    afterKill(() -> {}).run();
    feedAndAwait();
    afterKill(() -> awaitSuccess(job.start("replay", "-p", "bad=99"))).run();
  }

  private void publish(String name, Stream<String> lines) throws IOException {
    Files.move(Files.write(folder.resolve("draft"), lines.toList()), folder.resolve(name));
  }

  /** Sends half of the next orders to the topic, and half to the folder. */
  private void feed() throws IOException {
    IntFunction<String> order = id -> "{\"id\":" + id + ",\"item\":[0,1,2]}";
    int half = orders + ORDERS_PER_FEED / 2;
    publish("in/" + orders, IntStream.range(orders, half).mapToObj(order));
    topic.write(random.nextInt(2), IntStream.range(half, orders + ORDERS_PER_FEED).mapToObj(order));
    orders += ORDERS_PER_FEED;
  }

  /** Feeds the job, and waits until it has acked the new file. It has then met the last fault. */
  private void feedAndAwait() throws IOException {
    String name = Integer.toString(orders);
    feed();
    job.process()
        .awaitThat(
            "finish the file " + name,
            () ->
                Arrays.stream(folder.resolve("in").toFile().listFiles(File::isDirectory))
                    .anyMatch(locks -> new File(locks, ".done/" + name).exists()));
  }

  private static void awaitSuccess(ChildProcess process) {
    try (process) {
      assertThat(process.awaitExit()).as(process::output).isZero();
    }
  }

  private void audit() throws IOException {
    Map<String, Integer> items = new HashMap<>();
    List<String> refundRows = new ArrayList<>();
    try (Stream<Path> files = Files.find(folder, 2, (file, kind) -> kind.isRegularFile())) {
      for (Path file : files.toList()) {
        String parent = file.getParent().getFileName().toString();
        if (parent.equals("published-refunds")) {
          refundRows.addAll(Files.readAllLines(file));
        } else if (parent.matches("(lake|aside|moved)\\d+")
            && !file.getFileName().toString().startsWith(".")) {
          for (String row : Files.readAllLines(file)) {
            assertThat(row)
                .as("a row of %s", file)
                .matches(file.toString().endsWith(".csv") ? "\\d+,\\d" : JSON_ROW.pattern());
            items.merge(JSON_ROW.matcher(row).replaceFirst("$1,$2"), 1, Integer::sum);
          }
        }
      }
    }
    List<String> wrong =
        IntStream.range(0, 2 * orders)
            .mapToObj(i -> i / 2 + "," + (1 + i % 2))
            .filter(item -> items.getOrDefault(item, 0) != 1)
            .map(item -> item + " is there " + items.getOrDefault(item, 0) + " times")
            .toList();
    assertThat(wrong.stream().limit(20))
        .as("%d items are not in the lake once", wrong.size())
        .isEmpty();
    assertThat(items).hasSize(2 * orders);
    assertThat(refundRows)
        .containsExactlyInAnyOrderElementsOf(
            IntStream.range(0, refunds).mapToObj(i -> "refund " + i).toList());
  }
}
