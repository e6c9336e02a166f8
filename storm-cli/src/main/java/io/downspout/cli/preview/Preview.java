package io.downspout.cli.preview;

import io.downspout.cli.console.UsageException;
import io.downspout.cli.topology.LoadedTopology;
import io.downspout.connector.BadRecordException;
import io.downspout.connector.DeadLetters;
import io.downspout.connector.internal.builtin.MappingBolt;
import io.downspout.connector.internal.origin.OriginReader;
import io.downspout.connector.internal.value.JsonWriter;
import io.downspout.runtime.EmbeddedCluster;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import org.apache.storm.Config;
import org.apache.storm.daemon.StormCommon;
import org.apache.storm.generated.Bolt;
import org.apache.storm.generated.ComponentCommon;
import org.apache.storm.generated.StormTopology;
import org.apache.storm.topology.BoltDeclarer;
import org.apache.storm.topology.TopologyBuilder;
import org.apache.storm.tuple.Tuple;
import org.apache.storm.utils.ThriftTopologyUtils;
import org.apache.storm.utils.Utils;

/**
 * Shows the first records at each step of a topology, without writing or committing anything.
 * {@code PreviewCommand} calls it on the main thread.
 *
 * <p>It runs only the built-in spouts, which were loaded in a read-only mode, and the built-in
 * bolts that reshape records. A {@link CapturingBolt} collects what they emit. Built-in sinks are
 * not started, but describe what they would write.
 */
public final class Preview {
  private static final Duration TIMEOUT = Duration.ofSeconds(60);
  private final LoadedTopology loaded;
  private final int count;
  private final PrintWriter out;

  /** The components that run, upstream first. */
  private final Set<String> running = new LinkedHashSet<>();

  public Preview(LoadedTopology loaded, int count, PrintWriter out) {
    this.loaded = loaded;
    this.count = count;
    this.out = out;
    new TreeSet<>(loaded.topology().get_spouts().keySet())
        .stream().filter(loaded.builtIn()::contains).forEach(running::add);
    // Add the reshaping bolts downstream, until a pass finds no more.
    for (int size = 0; size < running.size(); ) {
      size = running.size();
      new TreeMap<>(loaded.topology().get_bolts())
          .forEach(
              (id, bolt) -> {
                if (hasRunningSource(bolt)
                    && loaded.builtIn().contains(id)
                    && Utils.javaDeserialize(
                            bolt.get_bolt_object().get_serialized_java(), Object.class)
                        instanceof MappingBolt) {
                  running.add(id);
                }
              });
    }
  }

  private boolean hasRunningSource(Bolt bolt) {
    return bolt.get_common().get_inputs().keySet().stream()
        .anyMatch(input -> running.contains(input.get_componentId()));
  }

  /** Runs the preview and prints each step. Returns false if the sources did not finish in time. */
  public boolean show() throws InterruptedException {
    if (running.isEmpty()) {
      throw new UsageException(
          "downspout: a preview needs a built-in spout, as one of your own might take messages from"
              + " its source");
    }
    CapturingBolt capture = new CapturingBolt();
    boolean ended;
    Map<String, Object> conf = new HashMap<>(loaded.conf());
    conf.keySet()
        .removeAll(
            List.of(
                Config.TOPOLOGY_BLOBSTORE_MAP,
                Config.TOPOLOGY_METRICS_CONSUMER_REGISTER,
                Config.TOPOLOGY_METRICS_REPORTERS,
                Config.TOPOLOGY_AUTO_TASK_HOOKS));
    try (EmbeddedCluster cluster = new EmbeddedCluster()) {
      ended = cluster.submitTopology(loaded.name(), conf, topology(capture)).awaitIdle(TIMEOUT);
    }
    List<Tuple> seen = capture.take();
    running.forEach(
        id ->
            showStep(
                id, seen.stream().filter(tuple -> tuple.getSourceComponent().equals(id)).toList()));
    new TreeSet<>(loaded.topology().get_spouts().keySet())
        .stream().filter(id -> !running.contains(id)).forEach(this::showSkipped);
    new TreeMap<>(loaded.topology().get_bolts())
        .forEach(
            (id, bolt) -> {
              if (!running.contains(id)) {
                showSink(
                    id,
                    seen.stream()
                        .filter(
                            tuple ->
                                bolt.get_common()
                                    .get_inputs()
                                    .containsKey(tuple.getSourceGlobalStreamId()))
                        .limit(count)
                        .toList());
              }
            });
    out.println(
        ended
            ? "Nothing was written or committed."
            : "The sources gave no full answer in " + TIMEOUT.toSeconds() + " s.");
    return ended;
  }

  /**
   * Returns the components that run, with the capturing bolt on all their streams. Each has one
   * task, so that records keep their order.
   */
  private StormTopology topology(CapturingBolt capture) {
    StormTopology result = loaded.topology().deepCopy();
    result.unset_worker_hooks();
    result.get_spouts().keySet().retainAll(running);
    result.get_bolts().keySet().retainAll(running);
    TopologyBuilder builder = new TopologyBuilder();
    BoltDeclarer declarer = builder.setBolt(CapturingBolt.ID, capture);
    for (String id : running) {
      ComponentCommon common = ThriftTopologyUtils.getComponentCommon(result, id);
      common.get_inputs().keySet().removeIf(input -> !running.contains(input.get_componentId()));
      common.set_parallelism_hint(1);
      Map<String, Object> own =
          new HashMap<>(StormCommon.componentConf(StormCommon.allComponents(result).get(id)));
      own.put(Config.TOPOLOGY_TASKS, 1);
      common.set_json_conf(JsonWriter.text(own));
      common.get_streams().keySet().forEach(stream -> declarer.shuffleGrouping(id, stream));
    }
    result.put_to_bolts(
        CapturingBolt.ID, builder.createTopology().get_bolts().get(CapturingBolt.ID));
    return result;
  }

  private void showStep(String id, List<Tuple> tuples) {
    out.println(id + ":");
    int number = 0;
    for (Tuple tuple : tuples.subList(0, Math.min(tuples.size(), count))) {
      String stream = tuple.getSourceStreamId();
      if (stream.equals(DeadLetters.STREAM)) {
        out.printf(
            "%3d  %s%n",
            ++number,
            PreviewFormatter.abbreviate("dead letter: " + tuple.getValueByField("reason")));
      } else {
        out.printf(
            "%3d  %s%s%n",
            ++number,
            stream.equals(Utils.DEFAULT_STREAM_ID) ? "" : "to stream " + stream + "\n     ",
            String.join("\n     ", PreviewFormatter.lines(tuple)));
      }
    }
    endStep(number);
  }

  private void showSink(String id, List<Tuple> tuples) {
    Function<Tuple, String> writePreview = loaded.writePreviews().apply(id).orElse(null);
    if (writePreview == null) {
      showSkipped(id);
      return;
    }
    out.println(id + " would write:");
    int number = 0;
    for (Tuple tuple : tuples) {
      String result;
      try {
        result = writePreview.apply(new OriginReader().view(tuple));
      } catch (RuntimeException e) {
        result = "dead letter: " + BadRecordException.reasonOf(e);
      }
      out.printf("%3d  %s%n", ++number, PreviewFormatter.abbreviate(result));
    }
    endStep(number);
  }

  private void showSkipped(String id) {
    out.println(
        id
            + " is not run, as "
            + (loaded.builtIn().contains(id)
                ? "what feeds it is not."
                : "it is not built in, and might change something."));
    out.println();
  }

  private void endStep(int records) {
    out.print(records == 0 ? "     no records\n\n" : "\n");
  }
}
