package io.downspout.cli.run;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.downspout.cli.console.DisplayFormat;
import io.downspout.cli.console.Terminal;
import io.downspout.cli.deadletter.DeadLetterFileBolt;
import io.downspout.cli.topology.LoadedTopology;
import io.downspout.connector.ConnectorMetrics;
import io.downspout.connector.DeadLetters;
import io.downspout.runtime.ComponentStats;
import io.downspout.runtime.RunningTopology;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.storm.utils.ThriftTopologyUtils;
import org.jspecify.annotations.Nullable;

/**
 * Prints the progress of a run and its final summary, from the connectors' metrics. {@link
 * LocalRun} calls it on the main thread.
 */
final class RunReporter {
  /** The longest pause between two progress lines. */
  private static final long LOG_LINE_NANOS = SECONDS.toNanos(5);

  private final LoadedTopology loaded;
  private final Map<String, ComponentStats> stats = new LinkedHashMap<>();
  private final @Nullable ComponentStats deadLetterBoltStats;
  private final StateDirectory state;
  private final PrintWriter err;
  private final long start = System.nanoTime();
  private long shownAt = start;

  /** The count of finished records when progress was last shown, or -1 before the first time. */
  private long shownFinished = -1;

  private String shownCounts = "";

  RunReporter(
      LoadedTopology loaded, RunningTopology running, StateDirectory state, PrintWriter err) {
    this.loaded = loaded;
    this.state = state;
    this.err = err;
    stats.putAll(running.stats());
    deadLetterBoltStats = stats.remove(DeadLetterFileBolt.ID);
  }

  private long total(String metric) {
    return stats.values().stream().mapToLong(component -> component.metric(metric)).sum();
  }

  /** Returns the number of dead letters, including those that were discarded. */
  long deadLetters() {
    return total(ConnectorMetrics.DEAD_LETTERED) + total(ConnectorMetrics.REJECTED);
  }

  /**
   * Returns the number of records read. If no connector has read any, the spouts' emits count
   * instead.
   */
  private long read() {
    long counted = total(ConnectorMetrics.READ);
    return counted > 0 ? counted : spouts().mapToLong(ComponentStats::emitted).sum();
  }

  /**
   * Returns the statistics of the spouts, without those that Storm adds, whose ids start with $.
   */
  private Stream<ComponentStats> spouts() {
    return loaded.topology().get_spouts().keySet().stream()
        .filter(id -> !id.startsWith("$"))
        .map(stats::get)
        .filter(Objects::nonNull);
  }

  /**
   * Whether a bad record is stranded (left in its source, as nothing consumes dead letters), or an
   * output file is unfinished.
   */
  boolean hasUndeliveredRecords() {
    return total(ConnectorMetrics.STRANDED) > 0 || hasUnpublishedFiles();
  }

  boolean hasUnpublishedFiles() {
    return total(ConnectorMetrics.FILES_UNFINISHED) > 0;
  }

  /** Returns the records written, or those read if the topology has no known destination. */
  private long finished() {
    return loaded.destinations().isEmpty() ? read() : total(ConnectorMetrics.WRITTEN);
  }

  /**
   * Shows the current counts if they are due. On a terminal one line is redrawn twice a second.
   * Elsewhere a line is added if the counts have changed, after pauses that grow from one second to
   * five.
   */
  void showProgress() {
    long now = System.nanoTime();
    long pause =
        Terminal.isLive()
            ? LOG_LINE_NANOS / 10
            : Math.min(LOG_LINE_NANOS, Math.max(LOG_LINE_NANOS / 5, shownAt - start));
    if (shownFinished >= 0 && now - shownAt < pause) {
      return;
    }
    long finished = finished();
    String counts =
        "read %s, written %s, retried %s, dead-lettered %s"
            .formatted(
                DisplayFormat.number(read()),
                DisplayFormat.number(total(ConnectorMetrics.WRITTEN)),
                DisplayFormat.number(total(ConnectorMetrics.RETRIED)),
                DisplayFormat.number(total(ConnectorMetrics.DEAD_LETTERED)));
    String line =
        counts
            + (shownFinished < 0
                ? ""
                : ", " + DisplayFormat.rate(finished - shownFinished, now - shownAt));
    if (Terminal.isLive()) {
      Terminal.showStatus(line);
    } else if (!counts.equals(shownCounts)) {
      err.println(line);
    }
    shownCounts = counts;
    shownAt = now;
    shownFinished = finished;
  }

  void printSummary(String outcome, PrintWriter out) {
    Terminal.showStatus("");
    long nanos = System.nanoTime() - start;
    out.printf(Locale.ROOT, "%s: %s, in %.1f s%n", outcome, loaded.name(), nanos / 1e9);
    row(out, "read", DisplayFormat.number(read()));
    row(
        out,
        "written",
        DisplayFormat.number(total(ConnectorMetrics.WRITTEN))
            + " ("
            + DisplayFormat.size(total(ConnectorMetrics.BYTES_WRITTEN))
            + ")");
    row(out, "retried", DisplayFormat.number(total(ConnectorMetrics.RETRIED)));
    boolean hasDeadLetterFile =
        deadLetterBoltStats != null && deadLetterBoltStats.metric(ConnectorMetrics.WRITTEN) > 0;
    row(
        out,
        "dead-lettered",
        DisplayFormat.number(total(ConnectorMetrics.DEAD_LETTERED))
            + (hasDeadLetterFile
                ? ", see " + DisplayFormat.location(state.deadLetters().toString())
                : ""));
    printOptionalRows(out);
    row(out, "rate", DisplayFormat.rate(finished(), nanos));
    loaded
        .destinations()
        .forEach(destination -> row(out, "output", DisplayFormat.location(destination)));
    row(out, "state", DisplayFormat.location(state.path().toString()));
    if (read() == 0
        && outcome.equals("Done")
        && Files.isDirectory(state.path().resolve("components"))) {
      out.println(
          "There was nothing new to read. The state folder remembers what earlier runs read; delete"
              + " it to start over.");
    }
  }

  /**
   * Returns the number of bad records that were discarded. Components with no dead-letter stream do
   * not count, because they retry a bad record.
   */
  private long discarded() {
    return stats.entrySet().stream()
        .filter(
            component ->
                ThriftTopologyUtils.getComponentCommon(loaded.topology(), component.getKey())
                    .get_streams()
                    .containsKey(DeadLetters.STREAM))
        .mapToLong(
            component ->
                component.getValue().metric(ConnectorMetrics.REJECTED)
                    - component.getValue().metric(ConnectorMetrics.STRANDED))
        .sum();
  }

  /** Prints the rows that appear only when their count is not zero. */
  private void printOptionalRows(PrintWriter out) {
    long stranded = total(ConnectorMetrics.STRANDED);
    rowIfAny(out, "discarded", discarded(), "");
    rowIfAny(out, "repeats", total(ConnectorMetrics.REPEATS), ", which were stored already");
    rowIfAny(
        out,
        "left out",
        total(ConnectorMetrics.KEYS_LEFT_OUT),
        " values with no column, see the warnings");
    rowIfAny(out, "skipped", total(ConnectorMetrics.SKIPPED), ", see the warnings");
    rowIfAny(
        out,
        "waiting",
        spouts().mapToLong(spout -> spout.metric(ConnectorMetrics.PENDING)).sum(),
        ", which the next run reads again");
    rowIfAny(out, "stranded", stranded, " bad, and left in the source");
    long files = total(ConnectorMetrics.FILES_UNFINISHED);
    if (files > 0) {
      row(out, "stranded", DisplayFormat.countOf(files, "file") + ", which the next run finishes");
    }
    long others = total(ConnectorMetrics.FILES_OF_OTHERS);
    if (others > 0) {
      row(
          out,
          "stranded",
          DisplayFormat.countOf(others, "file") + " of another run, unless that is alive");
    }
  }

  private static void rowIfAny(PrintWriter out, String label, long count, String ending) {
    if (count > 0) {
      row(out, label, DisplayFormat.number(count) + ending);
    }
  }

  private static void row(PrintWriter out, String label, String value) {
    out.printf("  %-14s %s%n", label, value);
  }
}
