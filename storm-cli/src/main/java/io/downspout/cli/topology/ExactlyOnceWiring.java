package io.downspout.cli.topology;

import static java.util.Objects.requireNonNull;

import io.downspout.cli.yaml.ProblemCollector;
import io.downspout.connector.ConnectorSpout;
import io.downspout.connector.DeadLetters;
import io.downspout.connector.Origins;
import io.downspout.connector.internal.origin.Origin;
import io.downspout.connector.option.ConnectorType;
import java.util.List;
import java.util.Map;
import org.apache.storm.Config;
import org.apache.storm.Thrift;
import org.apache.storm.topology.IComponent;

/**
 * Wires a topology for exactly-once, and reports where that is not possible. A bolt that writes
 * exactly once needs each record's origin, which is its position in the source, such as a partition
 * and an offset. So every component upstream has to emit or pass on origins. {@link
 * TopologyAssembler} and {@link TopologyLoader} call it. Stateless.
 */
final class ExactlyOnceWiring {
  private ExactlyOnceWiring() {}

  /**
   * Marks each component with the destinations that its records are written to exactly once, and
   * groups the inputs of the writing bolts by origin.
   */
  static void prepare(Map<String, ComponentSpec> specs, ProblemCollector problems) {
    for (ComponentSpec sink : specs.values()) {
      boolean writesOnce = sink.options != null && sink.options.writesOnce();
      if (writesOnce
          || (sink.isClass() && "true".equals(String.valueOf(sink.conf.get(Origin.SETTING))))) {
        // Use the last destination, a file bolt's url option. Unlike the first, it stays the same
        // when the user adds the move-to option.
        List<String> destinations =
            writesOnce ? requireNonNull(sink.options).destinations() : List.of(sink.id);
        markSources(sink, destinations.get(destinations.size() - 1), specs);
        sink.needsOrigins = true;
        sink.inputs.replaceAll(input -> groupedByOrigin(input, sink, problems));
      }
    }
  }

  private static void markSources(
      ComponentSpec bolt, String destination, Map<String, ComponentSpec> specs) {
    for (InputSpec input : bolt.inputs) {
      ComponentSpec source = specs.get(input.source());
      if (source != null && source.exactlyOnceDestinations.add(destination)) {
        markSources(source, destination, specs);
      }
    }
  }

  /**
   * Returns an input that is grouped by origin if the bolt has several tasks, so that a repeated
   * record reaches the same task.
   */
  private static InputSpec groupedByOrigin(
      InputSpec input, ComponentSpec sink, ProblemCollector problems) {
    if (sink.parallelism == 1 && !sink.conf.containsKey(Config.TOPOLOGY_TASKS)) {
      return input;
    }
    if (!input.isShuffled()) {
      problems.add(
          input.location(),
          sink.id
              + " writes exactly once, so its tasks share the records by origin; take the grouping"
              + " out");
    }
    return new InputSpec(
        input.location(),
        input.source(),
        input.stream(),
        input.fields(),
        Thrift.prepareCustomStreamGrouping(Origins.grouping()));
  }

  /** Turns on origins for a built-in spout that supports them, if a bolt downstream needs them. */
  static void enableOrigins(ComponentSpec spec, IComponent component) {
    if (!spec.exactlyOnceDestinations.isEmpty()
        && spec.options != null
        && spec.options.givesOrigins()
        && component instanceof ConnectorSpout spout) {
      spout.withOrigins();
    }
  }

  /** Reports an input stream that needs origins and has none. */
  static void checkOrigins(
      ComponentSpec bolt,
      InputSpec input,
      ComponentSpec source,
      List<String> fields,
      ProblemCollector problems) {
    if ((!bolt.needsOrigins && bolt.exactlyOnceDestinations.isEmpty())
        || fields.contains(Origin.FIELD)) {
      return;
    }
    boolean isSpout = source.role == ConnectorType.Role.SPOUT;
    String why =
        input.stream().equals(DeadLetters.STREAM)
            ? "dead letters have none"
            : source.isClass()
                ? isSpout
                    ? "only the Kafka spout and the file spout can, once withOrigins is among their"
                        + " configMethods"
                    : "its class has to declare the field Origins.FIELD, and fill it with"
                        + " Origins.passOn"
                : isSpout
                    ? "a message of its system cannot be known when it comes again; only kafka and"
                        + " files can be read exactly once"
                    : "among the built-in bolts only parse, route and transform pass them on";
    problems.add(
        input.location(),
        "exactly-once needs the origin of each record, but " + source.id + " gives none: " + why);
  }

  /** Reports each exactly-once bolt if the topology has no ackers. */
  static void checkAckers(
      Map<String, ComponentSpec> specs, Map<String, Object> conf, ProblemCollector problems) {
    if ("0".equals(String.valueOf(conf.get(Config.TOPOLOGY_ACKER_EXECUTORS)))) {
      specs.values().stream()
          .filter(spec -> spec.needsOrigins)
          .forEach(spec -> problems.add(spec.location, Origin.NEEDS_ACKERS));
    }
  }
}
