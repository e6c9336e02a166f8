package io.downspout.bench;

import static java.util.concurrent.TimeUnit.HOURS;

import io.downspout.testing.Checkout;
import io.downspout.testing.ChildProcess;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * One engine's way to write the records of a {@link LakeInput} into a lake, which is a folder of
 * partitioned files. The job is a child process, which {@link #measure} times from its start to its
 * end.
 */
interface LakeJob {
  /**
   * Matches the heap sizes of one garbage collection in the log, such as {@code 65M->10M(245M)}.
   */
  Pattern COLLECTION = Pattern.compile("\\d+M->(\\d+)M\\(");

  LakeFormat format();

  /**
   * Does the preparation, which is not timed, and returns the command that runs the job.
   *
   * @param workDir an empty folder, in which the command will run
   * @param lake the folder to which the job has to write
   * @param options the options for the job's JVM
   */
  ProcessBuilder prepare(Path workDir, Path lake, List<String> options) throws Exception;

  /**
   * Runs the job, checks its output against the input, deletes the output, and returns the
   * measurements.
   */
  default Map<Measurement, Double> measure(TrialRunner runner, String heap, LakeInput input)
      throws Exception {
    Path workDir = runner.newFolder();
    try {
      Path lake = workDir.resolve("lake");
      List<String> options =
          Stream.concat(
                  runner.options(heap, workDir).stream(),
                  Stream.of("-Xlog:gc:file=gc.log::filecount=0"))
              .toList();
      double seconds = run(prepare(workDir, lake, options), workDir);
      format().check(lake, input);
      Map<Measurement, Double> measurements = new EnumMap<>(LakeFormat.size(lake));
      measurements.put(Measurement.SECONDS_TAKEN, seconds);
      measurements.put(
          Measurement.HEAP_AFTER_GC, highestHeap(Files.readString(workDir.resolve("gc.log"))));
      return measurements;
    } finally {
      Checkout.deleteTree(workDir);
    }
  }

  /**
   * Runs a command in a folder, and returns the seconds that it took. Throws if the command fails.
   */
  static double run(ProcessBuilder command, Path workDir) throws Exception {
    long start = System.nanoTime();
    try (ChildProcess process =
        new ChildProcess(command.directory(workDir.toFile()), workDir.resolve("log"))) {
      process.handle().onExit().get(2, HOURS);
      double seconds = (System.nanoTime() - start) / 1e9;
      int status = process.awaitExit();
      if (status != 0) {
        String output = process.output();
        throw new IllegalStateException(
            command.command().get(0)
                + " ended with status "
                + status
                + ":\n"
                + output.substring(Math.max(0, output.length() - 8000)));
      }
      return seconds;
    }
  }

  /**
   * Returns the largest heap in megabytes that any garbage collection in a log left, or 0 if there
   * was no collection.
   */
  static double highestHeap(String log) {
    return COLLECTION
        .matcher(log)
        .results()
        .mapToDouble(collection -> Double.parseDouble(collection.group(1)))
        .max()
        .orElse(0);
  }
}
