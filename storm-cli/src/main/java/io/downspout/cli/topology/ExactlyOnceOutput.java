package io.downspout.cli.topology;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.downspout.connector.internal.settings.StoredSources;
import io.downspout.connector.option.ConnectorType;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeoutException;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A bolt that writes exactly once, with what its output says about the sources that have fed it.
 * {@link TopologyLoader} reads these on the main thread, before it creates any component.
 *
 * @param url the output's folder
 * @param stored null if the output could not be read. The bolt then checks the spouts itself
 * @param steps for each spout that feeds the bolt, a digest of what is done to its records on their
 *     way. It has no ids in it, so it tells a renamed job from another job on the same source
 */
record ExactlyOnceOutput(String url, @Nullable StoredSources stored, Map<String, String> steps) {
  private static final Logger LOG = LoggerFactory.getLogger(ExactlyOnceOutput.class);
  private static final int READ_SECONDS = 10;

  /** The options of a spout or an output that decide what is in the output. */
  private static final Pattern CONTENT_OPTIONS =
      Pattern.compile("format|fields|columns|schema|partition|prefix|move-to|include|exclude");

  /**
   * Reads the output of a bolt, and gives the bolt the settings with which it stores its sources.
   */
  static ExactlyOnceOutput read(
      ComponentSpec bolt,
      Map<String, ComponentSpec> specs,
      Map<String, Object> conf,
      OutputAccess access) {
    ShortFormOptions options = requireNonNull(bolt.options);
    Map<String, String> steps = new HashMap<>();
    for (ComponentSpec spout : specs.values()) {
      String text =
          spout.role == ConnectorType.Role.SPOUT ? describeSteps(spout, bolt, specs, Set.of()) : "";
      if (!text.isEmpty()) {
        steps.put(
            spout.id, UUID.nameUUIDFromBytes(text.getBytes(UTF_8)).toString().substring(0, 8));
      }
    }
    StoredSources stored = access == OutputAccess.NONE ? null : readInTime(options, conf, access);
    bolt.conf.put(StoredSources.STEPS_SETTING, steps);
    bolt.conf.put(StoredSources.CHECKED_SETTING, stored != null);
    List<String> destinations = options.destinations();
    return new ExactlyOnceOutput(destinations.get(destinations.size() - 1), stored, steps);
  }

  /**
   * Describes the steps from a spout to a component, or returns an empty text if there are none.
   */
  private static String describeSteps(
      ComponentSpec spout, ComponentSpec to, Map<String, ComponentSpec> specs, Set<String> later) {
    Set<String> visited = new HashSet<>(later);
    visited.add(to.id);
    List<String> inputs = new ArrayList<>();
    for (InputSpec input : to.inputs) {
      ComponentSpec from = specs.get(input.source());
      String before =
          from == null || visited.contains(from.id)
              ? ""
              : describeSteps(spout, from, specs, visited);
      if (!before.isEmpty()) {
        inputs.add(before + " " + input.stream());
      }
    }
    if (inputs.isEmpty() && !to.id.equals(spout.id)) {
      return "";
    }
    boolean isEnd = later.isEmpty() || to.id.equals(spout.id);
    // The options of a schema registry may hold its password.
    Predicate<String> counts =
        name -> isEnd ? CONTENT_OPTIONS.matcher(name).matches() : !name.startsWith("registry");
    return inputs.stream().sorted().toList()
        + (to.options == null ? "class" : to.options.describe(counts));
  }

  /** Reads the sources, but does not wait out an outage. Any failure is the bolt's to report. */
  private static @Nullable StoredSources readInTime(
      ShortFormOptions options, Map<String, Object> conf, OutputAccess access) {
    FutureTask<@Nullable StoredSources> reading =
        new FutureTask<>(() -> options.readSources(conf, access == OutputAccess.ALL));
    Thread thread = new Thread(reading, "downspout-output-reader");
    thread.setDaemon(true);
    thread.start();
    try {
      return reading.get(READ_SECONDS, SECONDS);
    } catch (ExecutionException | TimeoutException e) {
      LOG.debug("The sources of an output cannot be read now", e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    return null;
  }
}
