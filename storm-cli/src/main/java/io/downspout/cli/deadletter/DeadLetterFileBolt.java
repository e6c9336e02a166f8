package io.downspout.cli.deadletter;

import static java.util.stream.Collectors.toSet;

import io.downspout.connector.ConnectorBolt;
import io.downspout.connector.ConnectorConfig;
import io.downspout.connector.DeadLetters;
import io.downspout.connector.Encoder;
import io.downspout.connector.Origins;
import io.downspout.connector.SinkSetup;
import io.downspout.connector.internal.origin.RecordId;
import io.downspout.connector.internal.report.StoredDeadLetters;
import io.downspout.connector.internal.settings.Settings;
import io.downspout.connector.internal.value.JsonWriter;
import io.downspout.connector.internal.value.Utf8;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.apache.storm.daemon.StormCommon;
import org.apache.storm.generated.GlobalStreamId;
import org.apache.storm.generated.StormTopology;
import org.apache.storm.generated.StreamInfo;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.BoltDeclarer;
import org.apache.storm.topology.TopologyBuilder;
import org.apache.storm.tuple.Tuple;
import org.jspecify.annotations.Nullable;

/**
 * The bolt that stores dead letters in the state folder as JSON Lines, when no bolt of the topology
 * consumes them. {@code LocalRun} adds it with {@link #attach}.
 *
 * <p>It is built on the connector kit: the executor's thread encodes each line, and the writer's
 * thread appends it through a {@link LineAppender}. {@link DeadLetter} reads the lines back.
 */
public final class DeadLetterFileBolt extends ConnectorBolt {
  public static final String ID = "downspout-dead-letters";

  private static final long serialVersionUID = 1L;

  private final String file;

  DeadLetterFileBolt(Path file) {
    this.file = file.toString();
  }

  /**
   * Returns the topology with this bolt on every dead-letter stream that is neither consumed nor
   * discarded. Those components are also told which records the state folder has as dead letters.
   */
  public static StormTopology attach(
      StormTopology topology, Map<String, Object> conf, Path state, boolean isReplay)
      throws IOException {
    Set<String> sources = unconsumed(topology, conf);
    TopologyBuilder builder = new TopologyBuilder();
    BoltDeclarer bolt =
        builder
            .setBolt(ID, new DeadLetterFileBolt(state.resolve(DeadLetter.FILE)))
            .addConfiguration(ConnectorConfig.MAX_RECORD_BYTES, Integer.MAX_VALUE)
            .addConfiguration(ConnectorConfig.LINGER_MS, 10);
    sources.forEach(source -> bolt.shuffleGrouping(source, DeadLetters.STREAM));
    StormTopology result = topology.deepCopy();
    boolean hasOrigins =
        StormCommon.allComponents(topology).values().stream()
            .flatMap(
                component ->
                    StormCommon.getComponentCommon(component).get_streams().values().stream())
            .anyMatch(stream -> stream.get_output_fields().contains(Origins.FIELD));
    if (hasOrigins) {
      Set<String> indexed = DeadLetterIndex.write(state, isReplay);
      for (String source : sources) {
        ComponentSettings.put(result, source, StoredDeadLetters.IN_FILE_SETTING, true);
        if (indexed.contains(source)) {
          ComponentSettings.put(
              result,
              source,
              StoredDeadLetters.INDEX_SETTING,
              state.resolve(DeadLetterIndex.FILE).toString());
        }
      }
    }
    if (!sources.isEmpty()) {
      result.put_to_bolts(ID, builder.createTopology().get_bolts().get(ID));
    }
    return result;
  }

  /** Returns the components whose dead letters are neither consumed nor discarded. */
  public static Set<String> unconsumed(StormTopology topology, Map<String, Object> conf) {
    Set<GlobalStreamId> consumed =
        topology.get_bolts().values().stream()
            .flatMap(bolt -> bolt.get_common().get_inputs().keySet().stream())
            .collect(toSet());
    boolean discardAll = new Settings(conf).flag(ConnectorConfig.DISCARD_DEAD_LETTERS, false);
    Set<String> ids = new TreeSet<>();
    StormCommon.allComponents(topology)
        .forEach(
            (id, component) -> {
              StreamInfo stream =
                  StormCommon.getComponentCommon(component).get_streams().get(DeadLetters.STREAM);
              if (stream != null
                  && stream.get_output_fields().equals(DeadLetters.FIELDS.toList())
                  && !consumed.contains(new GlobalStreamId(id, DeadLetters.STREAM))
                  && !new Settings(StormCommon.componentConf(component))
                      .flag(ConnectorConfig.DISCARD_DEAD_LETTERS, discardAll)) {
                ids.add(id);
              }
            });
    return ids;
  }

  @Override
  protected SinkSetup<?> createSink(Map<String, Object> conf, TopologyContext context) {
    // A batch has at most 1000 lines.
    return new SinkSetup<>(new DeadLetterEncoder(), new LineAppender(Path.of(file)), 1000);
  }

  private static final class DeadLetterEncoder implements Encoder<byte[]> {
    private final JsonWriter json = new JsonWriter();

    @Override
    public byte[] encode(Tuple deadLetter) {
      Object payload = deadLetter.getValueByField("payload");
      Object shown = payload instanceof byte[] bytes ? Utf8.textOrBytes(bytes) : payload;
      String key = shown instanceof byte[] ? "base64" : shown instanceof String ? "text" : "fields";
      Map<String, Object> types = DeadLetterTypeHints.hintsFor(payload);
      String[] origin =
          String.valueOf(deadLetter.getValueByField("origin")).split(RecordId.SEPARATOR, 2);
      Map<String, @Nullable Object> line = new LinkedHashMap<>();
      line.put("version", DeadLetterTypeHints.versionFor(types));
      line.put("time", Instant.now().truncatedTo(ChronoUnit.MILLIS));
      line.put("component", deadLetter.getSourceComponent());
      line.put("origin", origin[0]);
      line.put("reason", deadLetter.getValueByField("reason"));
      line.put("attempts", deadLetter.getValueByField("attempts"));
      line.put(key, shown);
      if (!types.isEmpty()) {
        line.put("types", types);
      }
      if (origin.length > 1) {
        line.put("record", origin[1]);
      }
      return json.line(List.copyOf(line.keySet()), new ArrayList<>(line.values()));
    }

    @Override
    public int sizeOf(byte[] record) {
      return record.length;
    }
  }
}
