package io.downspout.cli.topology;

import io.downspout.cli.console.UsageException;
import io.downspout.cli.yaml.TopologyFile;
import io.downspout.connector.format.PayloadFormat;
import io.downspout.connector.internal.cause.Causes;
import io.downspout.runtime.EmbeddedCluster;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.storm.generated.Grouping;
import org.apache.storm.generated.StormTopology;
import org.apache.storm.tuple.Tuple;
import org.apache.storm.utils.Utils;

/**
 * A topology that {@link TopologyLoader} has built and validated, with what the commands need to
 * run, preview or replay it. The functions take a component's id.
 *
 * @param destinations where the topology's records are written
 * @param payloadFormats gives the format of a spout's messages, if it has one
 * @param writePreviews gives a function that describes what a bolt would write for a tuple, if the
 *     bolt has one
 * @param serviceProbes gives a probe for a further service that a component needs, such as a schema
 *     registry
 * @param builtIn the ids of the components whose types come with Downspout
 * @param fingerprints what identifies each component apart from its id
 */
public record LoadedTopology(
    String name,
    Map<String, Object> conf,
    StormTopology topology,
    Path stateDirectory,
    PositionCache positions,
    List<String> destinations,
    Function<String, Optional<PayloadFormat>> payloadFormats,
    Function<String, Optional<Function<Tuple, String>>> writePreviews,
    Function<String, Optional<Supplier<String>>> serviceProbes,
    Set<String> builtIn,
    Map<String, String> fingerprints) {

  /** Returns a copy with another Storm topology. */
  public LoadedTopology withTopology(StormTopology other) {
    return new LoadedTopology(
        name,
        conf,
        other,
        stateDirectory,
        positions,
        destinations,
        payloadFormats,
        writePreviews,
        serviceProbes,
        builtIn,
        fingerprints);
  }

  /** Throws a {@link UsageException} if the embedded runtime would refuse the topology. */
  public void validate(TopologyFile file) {
    try {
      EmbeddedCluster.validate(conf, topology);
    } catch (IllegalArgumentException e) {
      throw new UsageException(file + ": " + Causes.describe(e));
    }
  }

  /** Prints the components and their streams. */
  public void describe(PrintWriter out) {
    out.println("Topology " + name);
    new TreeMap<>(topology.get_spouts())
        .forEach(
            (id, spout) ->
                out.println(
                    "  spout "
                        + id
                        + " x"
                        + Math.max(1, spout.get_common().get_parallelism_hint())));
    new TreeMap<>(topology.get_bolts())
        .forEach(
            (id, bolt) -> {
              out.println(
                  "  bolt " + id + " x" + Math.max(1, bolt.get_common().get_parallelism_hint()));
              new TreeMap<>(bolt.get_common().get_inputs())
                  .forEach(
                      (input, grouping) ->
                          out.println(
                              "    from "
                                  + input.get_componentId()
                                  + (input.get_streamId().equals(Utils.DEFAULT_STREAM_ID)
                                      ? ""
                                      : ", stream " + input.get_streamId())
                                  + ": "
                                  + describe(grouping)));
            });
  }

  private static String describe(Grouping grouping) {
    if (grouping.is_set_fields()) {
      return grouping.get_fields().isEmpty() ? "global" : "fields " + grouping.get_fields();
    }
    return grouping.getSetField().getFieldName().replaceFirst("^custom.*", "custom");
  }

  /** Leaves out the settings, which may hold secrets. */
  @Override
  public String toString() {
    return name;
  }
}
