package io.downspout.cli.run;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.downspout.cli.console.DisplayFormat;
import io.downspout.cli.console.UsageException;
import io.downspout.cli.deadletter.DeadLetter;
import io.downspout.cli.deadletter.DeadLetterFileBolt;
import io.downspout.cli.status.StatusFlags;
import io.downspout.cli.status.StatusModel;
import io.downspout.cli.status.StatusServer;
import io.downspout.cli.topology.LoadedTopology;
import io.downspout.cli.yaml.TopologyFile;
import io.downspout.connector.ConnectorConfig;
import io.downspout.connector.TridentDeadLetters;
import io.downspout.connector.internal.cause.Causes;
import io.downspout.connector.internal.security.TokenUnavailableException;
import io.downspout.connector.internal.timing.Backoff;
import io.downspout.connector.internal.timing.IntervalTimer;
import io.downspout.runtime.EmbeddedCluster;
import io.downspout.runtime.RunningTopology;
import io.downspout.runtime.TopologyFailedException;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.apache.storm.generated.StormTopology;
import org.apache.storm.generated.SubmitOptions;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;

/**
 * Runs a loaded topology on the embedded runtime, for the {@code run} and {@code replay} commands.
 * It adds the dead-letter bolt, serves the status page, handles Ctrl-C, and prints progress and a
 * summary. It blocks the main thread until the run ends.
 *
 * @param maxDeadLetters the run is stopped once it has more dead letters than this
 */
public record LocalRun(
    CommandLine command,
    TopologyFile file,
    StatusFlags flags,
    SubmitOptions options,
    long maxDeadLetters) {
  private static final Logger LOG = LoggerFactory.getLogger(LocalRun.class);

  /** A run that has lasted so long has read again what was in flight at an earlier crash. */
  private static final Duration CATCH_UP_TIME = Duration.ofMinutes(10);

  private static final Duration POLL_INTERVAL = Duration.ofMillis(100);

  /**
   * How a run ended, if it did not throw: DONE if the topology ended or ran dry, STOPPED after a
   * signal or the time limit, and FAILED with too many dead letters or with undelivered records.
   */
  public enum Outcome {
    DONE,
    STOPPED,
    FAILED
  }

  /**
   * Runs the topology until it is stopped, the time limit passes or, with {@code untilIdle}, its
   * sources have nothing more.
   */
  public Outcome run(
      LoadedTopology loaded, StateDirectory state, boolean untilIdle, @Nullable Duration limit)
      throws IOException, InterruptedException {
    IntervalTimer catchUp = new IntervalTimer(CATCH_UP_TIME);
    Outcome outcome = run(loaded, state, state.path(), untilIdle, limit);
    if (outcome == Outcome.DONE || (outcome == Outcome.STOPPED && catchUp.elapsed())) {
      Files.deleteIfExists(state.path().resolve(DeadLetter.REPLAYED));
    }
    return outcome;
  }

  /**
   * Runs a replay to its end. The embedded cluster is not given the state folder, where it would
   * store the topology id. So the id of a crashed run stays there for the next real run.
   */
  public Outcome replay(LoadedTopology loaded, StateDirectory state)
      throws IOException, InterruptedException {
    return run(loaded, state, null, true, null);
  }

  private Outcome run(
      LoadedTopology given,
      StateDirectory state,
      @Nullable Path clusterFolder,
      boolean untilIdle,
      @Nullable Duration limit)
      throws IOException, InterruptedException {
    LoadedTopology loaded = given.withTopology(TridentDeadLetters.declare(given.topology()));
    PrintWriter err = command.getErr();
    try (StatusServer server = flags.bind();
        StopSignalHandler stop = new StopSignalHandler(err);
        EmbeddedCluster cluster =
            clusterFolder == null ? new EmbeddedCluster() : new EmbeddedCluster(clusterFolder)) {
      loaded.conf().putIfAbsent(ConnectorConfig.INSTANCE_ID, state.instanceId());
      loaded.conf().putIfAbsent(ConnectorConfig.STATE_DIR, state.path().toString());
      err.println(
          "Running "
              + loaded.name()
              + (untilIdle
                  ? " until its sources run dry."
                  : limit != null
                      ? " for " + DisplayFormat.number(limit.toMillis()) + " ms."
                      : "; Ctrl-C drains and stops."));
      RunningTopology running =
          submit(
              cluster,
              loaded,
              DeadLetterFileBolt.attach(
                  loaded.topology(), loaded.conf(), state.path(), clusterFolder == null),
              stop);
      if (server != null) {
        err.println(
            "Status: "
                + server.show(new StatusModel(loaded, running.stats(), state.deadLetters())));
      }
      RunReporter reporter = new RunReporter(loaded, running, state, err);
      String outcome = "Failed";
      try {
        boolean ended = false;
        long start = System.nanoTime();
        while (!ended
            && !stop.isRequested()
            && reporter.deadLetters() <= maxDeadLetters
            && (limit == null
                || NANOSECONDS.toMillis(System.nanoTime() - start) < limit.toMillis())) {
          reporter.showProgress();
          if (server != null) {
            server.sample();
          }
          ended =
              untilIdle
                  ? running.awaitIdle(POLL_INTERVAL)
                  : running.awaitTermination(POLL_INTERVAL);
        }
        if (server != null) {
          server.draining();
        }
        cluster.killTopology(loaded.name());
        String failure = findFailure(reporter, ended);
        if (failure != null) {
          err.println("downspout: " + failure);
          return Outcome.FAILED;
        }
        outcome = ended ? "Done" : "Stopped";
        return ended ? Outcome.DONE : Outcome.STOPPED;
      } finally {
        reporter.printSummary(outcome, command.getOut());
      }
    }
  }

  /** Returns why a run that has been stopped counts as failed, or null. */
  private @Nullable String findFailure(RunReporter reporter, boolean isDry) {
    if (reporter.deadLetters() > maxDeadLetters) {
      return "stopped at "
          + DisplayFormat.countOf(reporter.deadLetters(), "dead letter")
          + ", more than --max-dead-letters allows";
    }
    if (isDry) {
      return reporter.hasUndeliveredRecords()
          ? "the sources are dry, but some records have not reached their place"
          : null;
    }
    return reporter.hasUnpublishedFiles()
        ? "stopped, but some acked records are not published yet"
        : null;
  }

  /**
   * Submits the topology. While a service that issues delegation tokens is unavailable, it retries
   * until the run is asked to stop.
   */
  private RunningTopology submit(
      EmbeddedCluster cluster,
      LoadedTopology loaded,
      StormTopology topology,
      StopSignalHandler stop)
      throws InterruptedException {
    for (int failures = 1; ; failures++) {
      try {
        return cluster.submitTopologyWithOpts(loaded.name(), loaded.conf(), topology, options);
      } catch (IllegalArgumentException e) {
        throw new UsageException(file + ": " + Causes.describe(e));
      } catch (TopologyFailedException e) {
        if (Causes.find(e, TokenUnavailableException.class) == null || stop.isRequested()) {
          throw e;
        }
        if (failures == 1) {
          LOG.warn("{}; it will be tried again", Causes.describe(e));
        }
        NANOSECONDS.sleep(Backoff.RECONNECT.nanos(failures));
      }
    }
  }
}
