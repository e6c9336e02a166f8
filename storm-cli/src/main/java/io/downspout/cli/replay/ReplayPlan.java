package io.downspout.cli.replay;

import static java.util.Objects.requireNonNull;

import io.downspout.cli.console.UsageException;
import io.downspout.cli.deadletter.ComponentSettings;
import io.downspout.cli.deadletter.DeadLetter;
import io.downspout.cli.topology.LoadedTopology;
import io.downspout.connector.BadRecordException;
import io.downspout.connector.DeadLetters;
import io.downspout.connector.ExactValues;
import io.downspout.connector.internal.origin.LaneName;
import io.downspout.connector.internal.origin.Upstream;
import io.downspout.connector.internal.settings.Settings;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.apache.storm.Thrift;
import org.apache.storm.daemon.StormCommon;
import org.apache.storm.generated.Bolt;
import org.apache.storm.generated.GlobalStreamId;
import org.apache.storm.generated.StormTopology;
import org.apache.storm.topology.TopologyBuilder;
import org.apache.storm.utils.ThriftTopologyUtils;
import org.apache.storm.utils.Utils;

/**
 * Builds the topology of a replay. It has a {@link ReplaySpout} for each component that has dead
 * letters, and the bolts downstream of those spouts. A spout's dead letters are emitted under that
 * spout's id; a bolt's are fed into that bolt again. {@code ReplayCommand} uses it on the main
 * thread.
 */
public final class ReplayPlan {

  private final LoadedTopology loaded;
  private final Path file;
  private final Map<String, ReplaySpout> spouts = new TreeMap<>();

  /** The components that have letters, in the order of their first ones. */
  private final List<String> componentsToReplay = new ArrayList<>();

  public ReplayPlan(LoadedTopology loaded, Path file) {
    // The spouts that Storm adds for Trident and for checkpoints have ids that start with $.
    if (loaded.topology().get_spouts().keySet().stream().anyMatch(id -> id.startsWith("$"))) {
      throw new UsageException(
          "downspout: a topology with Trident or stateful bolts cannot replay dead letters");
    }
    this.loaded = loaded;
    this.file = file;
  }

  /**
   * Adds a dead letter to the plan, or throws a {@link BadRecordException} that says why it cannot
   * be replayed. Returns whether it is on its way to a bolt that writes exactly once.
   */
  boolean add(DeadLetter deadLetter) {
    ReplaySpout spout = spouts.computeIfAbsent(deadLetter.component(), this::spoutFor);
    String stream = spout.tupleOf(deadLetter).getKey();
    if (!componentsToReplay.contains(deadLetter.component())) {
      componentsToReplay.add(deadLetter.component());
    }
    return spout.hasOrigins(stream);
  }

  /** Returns a component's number in this replay. Unlike its id, that survives a rename. */
  int numberOf(String component) {
    return componentsToReplay.indexOf(component);
  }

  public boolean isEmpty() {
    return componentsToReplay.isEmpty();
  }

  /**
   * Creates the spout that replays one component's dead letters. It declares the output streams of
   * a spout, or the input streams of a bolt.
   */
  private ReplaySpout spoutFor(String id) {
    StormTopology topology = loaded.topology();
    Map<String, List<String>> streams = new TreeMap<>();
    if (topology.get_spouts().containsKey(id)) {
      topology
          .get_spouts()
          .get(id)
          .get_common()
          .get_streams()
          .forEach((stream, info) -> streams.put(stream, info.get_output_fields()));
      streams.remove(DeadLetters.STREAM);
      return new ReplaySpout(
          file, id, streams, loaded.payloadFormats().apply(id).orElse(null), emitsExact(id));
    }
    if (!topology.get_bolts().containsKey(id)) {
      throw new BadRecordException(
          "the topology has no component "
              + id
              + "; give the letter the id of the one to send it to");
    }
    for (GlobalStreamId input : topology.get_bolts().get(id).get_common().get_inputs().keySet()) {
      if (Utils.isSystemId(input.get_streamId())) {
        continue;
      }
      List<String> fields =
          requireNonNull(
                  ThriftTopologyUtils.getComponentCommon(topology, input.get_componentId())
                      .get_streams()
                      .get(input.get_streamId()))
              .get_output_fields();
      // A dead letter does not name its stream, so inputs with the same fields share one.
      if (streams.values().stream()
          .noneMatch(other -> Set.copyOf(other).equals(Set.copyOf(fields)))) {
        streams.put(streamFor(input), fields);
      }
    }
    return new ReplaySpout(
        file,
        id,
        streams,
        null,
        topology.get_bolts().get(id).get_common().get_inputs().keySet().stream()
            .anyMatch(input -> emitsExact(input.get_componentId())));
  }

  /**
   * Whether a component emits exact values, which keep a number's digits and tell a missing key
   * from null.
   */
  private boolean emitsExact(String id) {
    Map<String, Object> conf = new HashMap<>(loaded.conf());
    conf.putAll(StormCommon.componentConf(StormCommon.allComponents(loaded.topology()).get(id)));
    return new Settings(conf).flag(ExactValues.ENABLED, false);
  }

  private static String streamFor(GlobalStreamId input) {
    return input.get_componentId() + "/" + input.get_streamId();
  }

  /** Returns the topology with replay spouts in place of its own, and only the bolts they reach. */
  public StormTopology topology(LaneName lane) {
    StormTopology result = loaded.topology().deepCopy();
    for (String bolt : result.get_bolts().keySet()) {
      ComponentSettings.put(
          result,
          bolt,
          Upstream.SETTING,
          Upstream.in(loaded.topology(), bolt, loaded.name()).asSetting());
    }
    TopologyBuilder builder = new TopologyBuilder();
    for (String id : componentsToReplay) {
      ReplaySpout spout = requireNonNull(spouts.get(id)).inLane(lane, numberOf(id));
      Bolt bolt = result.get_bolts().get(id);
      builder
          .setSpout(bolt == null ? id : DeadLetter.REPLAY_PREFIX + id, spout)
          .addConfiguration(ExactValues.ENABLED, bolt != null || emitsExact(id));
      if (bolt != null) {
        Map.copyOf(bolt.get_common().get_inputs())
            .forEach(
                (input, grouping) -> {
                  if (spout.hasStream(streamFor(input))) {
                    bolt.get_common()
                        .put_to_inputs(
                            new GlobalStreamId(DeadLetter.REPLAY_PREFIX + id, streamFor(input)),
                            grouping.is_set_direct() ? Thrift.prepareShuffleGrouping() : grouping);
                  }
                });
      }
    }
    result.set_spouts(builder.createTopology().get_spouts());
    Set<String> reached = new HashSet<>(result.get_spouts().keySet());
    // Add the bolts downstream, until a pass finds no more.
    for (int size = 0; size < reached.size(); ) {
      size = reached.size();
      result
          .get_bolts()
          .forEach(
              (id, bolt) -> {
                if (bolt.get_common().get_inputs().keySet().stream()
                    .anyMatch(input -> reached.contains(input.get_componentId()))) {
                  reached.add(id);
                }
              });
    }
    result.get_bolts().keySet().retainAll(reached);
    result
        .get_bolts()
        .values()
        .forEach(
            bolt ->
                bolt.get_common()
                    .get_inputs()
                    .keySet()
                    .removeIf(input -> !reached.contains(input.get_componentId())));
    return result;
  }
}
