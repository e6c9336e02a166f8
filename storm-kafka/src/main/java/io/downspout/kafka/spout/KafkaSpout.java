package io.downspout.kafka.spout;

import static java.util.Objects.requireNonNullElse;

import io.downspout.connector.ConnectorConfig;
import io.downspout.connector.ConnectorSpout;
import io.downspout.connector.SourceSetup;
import io.downspout.connector.internal.origin.Origin;
import io.downspout.connector.internal.settings.Settings;
import io.downspout.connector.internal.settings.SourceDescription;
import io.downspout.kafka.internal.Ancestry;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.OutputFieldsDeclarer;

/**
 * Reads Kafka topics, and commits for each partition the lowest offset that is not finished.
 * Configure it with a {@link KafkaSpoutConfig}.
 *
 * <p>Each task polls its consumer and translates the records on a thread of its own, the source's
 * thread. The executor's thread only emits the tuples and takes their acks.
 */
public class KafkaSpout<K, V> extends ConnectorSpout {
  private static final long serialVersionUID = 1L;

  /** The default limit on records that have been read and are not finished. */
  private static final int MAX_OUTSTANDING = 200_000;

  private static final List<String> PUBLISHED_PROPERTIES =
      List.of(ConsumerConfig.BOOTSTRAP_SERVERS_CONFIG, "security.protocol");

  private final KafkaSpoutConfig<K, V> config;

  /** Creates the spout. */
  public KafkaSpout(KafkaSpoutConfig<K, V> kafkaSpoutConfig) {
    config = kafkaSpoutConfig;
  }

  @Override
  protected SourceSetup createSource(Map<String, Object> conf, TopologyContext context) {
    return createSource(config, Ancestry.NONE, conf, context);
  }

  /**
   * Creates a task's source. It exists for the spout of the legacy (storm-kafka 1.x) API, which
   * finds its brokers and its first offsets in ZooKeeper, and is not meant for other subclasses.
   */
  protected static SourceSetup createSource(
      KafkaSpoutConfig<?, ?> config,
      Ancestry legacyHooks,
      Map<String, Object> conf,
      TopologyContext context) {
    config.getTupleListener().open(conf, context);
    Settings settings = new Settings(conf);
    return new SourceSetup(
        new KafkaSource(config, legacyHooks, conf, context),
        settings.flag(Origin.SETTING, false)
                && settings.text(ConnectorConfig.MAX_OUTSTANDING) == null
            ? maxOutstandingWithOrigins()
            : settings.integer(ConnectorConfig.MAX_OUTSTANDING, MAX_OUTSTANDING, 1),
        config.isAtLeastOnce() || config.isTupleTrackingEnforced());
  }

  /**
   * Returns the default limit on pending records when they carry their origins (source positions)
   * to an exactly-once bolt: one record for each 8 KB of heap, from 10,000 to 50,000. That bolt
   * acks as soon as a record is in its write-ahead log, so a higher limit would only give the
   * garbage collector more to copy.
   */
  private static int maxOutstandingWithOrigins() {
    return (int) Math.max(10_000, Math.min(50_000, Runtime.getRuntime().maxMemory() >> 13));
  }

  @Override
  protected void declareStreams(OutputFieldsDeclarer declarer) {
    RecordTranslator<K, V> translator = config.getTranslator();
    translator
        .streams()
        .forEach(stream -> declarer.declareStream(stream, translator.getFieldsFor(stream)));
  }

  /**
   * Publishes the settings that Storm's UI needs to show the lag, and no other consumer property.
   */
  @Override
  public Map<String, Object> getComponentConfiguration() {
    Map<String, Object> conf = super.getComponentConfiguration();
    if (config.getConsumerGroupId() != null
        && !"".equals(config.getKafkaProps().get(ConsumerConfig.BOOTSTRAP_SERVERS_CONFIG))) {
      conf.put("config.topics", config.getTopicFilter().getTopicsString());
      conf.put("config.groupid", config.getConsumerGroupId());
      PUBLISHED_PROPERTIES.stream()
          .filter(config.getKafkaProps()::containsKey)
          .forEach(
              key -> conf.put("config." + key, String.valueOf(config.getKafkaProps().get(key))));
    }
    if (conf.containsKey(Origin.SETTING)) {
      conf.put(SourceDescription.SETTING, describeSource().toString());
    }
    return conf;
  }

  /** Returns the topics and the group, which a bolt that writes exactly once stores. */
  private SourceDescription describeSource() {
    String cluster =
        "kafka://" + config.getKafkaProps().get(ConsumerConfig.BOOTSTRAP_SERVERS_CONFIG) + "/";
    String group = config.getConsumerGroupId();
    return new SourceDescription(
        Arrays.stream(config.getTopicFilter().getTopicsString().split(",", -1))
            .map(topic -> cluster + topic)
            .toList(),
        List.of(),
        "",
        ConsumerConfig.GROUP_ID_CONFIG,
        requireNonNullElse(group, ""),
        group == null,
        List.of());
  }
}
