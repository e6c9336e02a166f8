package io.downspout.kafka.internal.type;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.Objects.requireNonNullElseGet;

import io.downspout.connector.BadRecordException;
import io.downspout.connector.FatalConnectorException;
import io.downspout.connector.format.PayloadFormat;
import io.downspout.connector.format.PayloadOptions;
import io.downspout.connector.internal.builtin.BuiltInType;
import io.downspout.connector.internal.builtin.FieldOptions;
import io.downspout.connector.internal.builtin.PreviewSource;
import io.downspout.connector.internal.settings.SourceDescription;
import io.downspout.connector.internal.text.Spelling;
import io.downspout.connector.internal.value.DataflowContext;
import io.downspout.connector.internal.value.FieldSelection;
import io.downspout.connector.internal.value.TimestampParser;
import io.downspout.connector.option.Option;
import io.downspout.connector.option.OptionException;
import io.downspout.connector.option.Options;
import io.downspout.connector.option.ValueType;
import io.downspout.kafka.internal.KafkaClients;
import io.downspout.kafka.spout.FirstPollOffsetStrategy;
import io.downspout.kafka.spout.KafkaSpout;
import io.downspout.kafka.spout.KafkaSpoutConfig;
import io.downspout.kafka.spout.subscription.NamedTopicFilter;
import io.downspout.kafka.spout.subscription.PatternTopicFilter;
import io.downspout.kafka.spout.subscription.RoundRobinManualPartitioner;
import java.time.Duration;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.storm.topology.IComponent;
import org.apache.storm.tuple.Fields;

/**
 * Declares the options of the {@code kafka} spout in the YAML short form ({@code type} and {@code
 * with}), and builds a {@link KafkaSpout} from them. The command line finds it through the service
 * loader, and calls it while it builds a topology.
 */
public final class KafkaSpoutType implements BuiltInType {
  private static final Option<List<String>> TOPICS =
      Option.optional(
          "topics", ValueType.NAMES, "The topics to read. They have to exist at the start.");
  private static final Option<Pattern> PATTERN =
      Option.optional(
          "pattern",
          ValueType.scalar("regular expression", Pattern::compile),
          "Read the topics that match, as they appear.");
  private static final Option<String> GROUP =
      Option.optional(
          "group",
          ValueType.TEXT,
          "The consumer group, which remembers the offsets. Default: the topology's name and the"
              + " spout's id.");
  private static final Option<String> ASSIGN =
      Option.withDefault(
          "assign",
          ValueType.oneOf("tasks", "group"),
          "tasks",
          "Who shares the partitions: this topology's tasks, or all the processes that join the"
              + " group.");
  private static final Option<String> START =
      Option.withDefault(
          "start",
          ValueType.TEXT,
          "earliest",
          "Where a group with no offset starts: earliest, latest, or a date and time.");
  private static final Option<FieldSelection> METADATA =
      FieldOptions.metadata(
          "More fields for each record. A key or header that is not UTF-8 stays bytes.",
          "key",
          "topic",
          "partition",
          "offset",
          "timestamp",
          "headers");
  private static final Option<Boolean> READ_COMMITTED =
      Option.withDefault(
          "read-committed",
          ValueType.FLAG,
          "true",
          "Leave out the records of open and aborted transactions.");
  private static final Option<Duration> COMMIT_EVERY =
      Option.withDefault(
          "commit.every",
          ValueType.DURATION,
          "5s",
          "How often offsets are committed while records flow.");

  /** For the service loader. */
  public KafkaSpoutType() {}

  @Override
  public List<String> names() {
    return List.of("kafka");
  }

  @Override
  public Role role() {
    return Role.SPOUT;
  }

  @Override
  public String summary() {
    return "Reads Kafka topics, and commits what is finished.";
  }

  @Override
  public List<Option<?>> options() {
    // The options of the payload formats are listed between these two groups.
    return PayloadOptions.between(
        List.of(KafkaOptions.BOOTSTRAP, TOPICS, PATTERN, GROUP, ASSIGN, START),
        KafkaOptions.withSharedOptions(METADATA, READ_COMMITTED, COMMIT_EVERY));
  }

  @Override
  public boolean reads(Options options, String destination) {
    String prefix = KafkaOptions.topicUrl(options, "");
    Pattern pattern = options.find(PATTERN);
    String topic = destination.startsWith(prefix) ? destination.substring(prefix.length()) : null;
    return topic != null
        && (pattern != null
            ? pattern.matcher(topic).matches()
            : requireNonNullElse(options.find(TOPICS), List.of()).contains(topic));
  }

  @Override
  public IComponent create(Options options) {
    List<String> topics = options.find(TOPICS);
    Pattern pattern = options.find(PATTERN);
    if ((topics == null) == (pattern == null)) {
      throw new OptionException(TOPICS, "kafka needs either topics or a pattern");
    }
    PayloadFormat format = PayloadOptions.forSpout(options);
    FieldSelection metadata = FieldOptions.orNone(options, METADATA);
    Fields fields = PayloadOptions.withExtra(format, METADATA, metadata.names());
    DataflowContext wiring = DataflowContext.of(options);
    KafkaSpoutConfig.Builder<byte[], byte[]> builder =
        new KafkaSpoutConfig.Builder<byte[], byte[]>(
                options.get(KafkaOptions.BOOTSTRAP),
                topics == null
                    ? new PatternTopicFilter(requireNonNull(pattern))
                    : new ExistingTopicsFilter(Set.copyOf(topics)),
                new RoundRobinManualPartitioner())
            .setAssignedByGroup(options.get(ASSIGN).equals("group"))
            .setOffsetCommitPeriodMs(options.get(COMMIT_EVERY).toMillis())
            .setRecordTranslator(
                new PayloadTranslator(format, metadata.paths(), fields, wiring.emitsExact()))
            .setProp(
                Map.of(
                    ConsumerConfig.KEY_DESERIALIZER_CLASS_CONFIG,
                    ByteArrayDeserializer.class,
                    ConsumerConfig.VALUE_DESERIALIZER_CLASS_CONFIG,
                    ByteArrayDeserializer.class,
                    ConsumerConfig.ISOLATION_LEVEL_CONFIG,
                    options.get(READ_COMMITTED) ? "read_committed" : "read_uncommitted"))
            .setProp(KafkaOptions.settings(options));
    chooseGroup(options, builder);
    String start = options.get(START);
    try {
      if (start.equalsIgnoreCase("latest")) {
        builder.setFirstPollOffsetStrategy(FirstPollOffsetStrategy.UNCOMMITTED_LATEST);
      } else if (!start.equalsIgnoreCase("earliest")) {
        builder
            .setFirstPollOffsetStrategy(FirstPollOffsetStrategy.UNCOMMITTED_TIMESTAMP)
            .setStartTimeStamp(
                new TimestampParser(ZoneOffset.UTC, null).read(start).toEpochMilli());
      }
    } catch (BadRecordException e) {
      throw new OptionException(
          START,
          "start is earliest, latest, or a time such as 2026-03-14T09:05:00Z, not \""
              + start
              + "\"");
    }
    return wiring.previewCount() > 0
        ? PreviewSource.spout(
            new KafkaPreviewReader(builder.build()), wiring.previewCount(), fields)
        : new KafkaSpout<>(builder.build());
  }

  /**
   * Sets the consumer group. If the user has named none, it is the one that the job's outputs have
   * records from, or else the default.
   */
  private static void chooseGroup(
      Options options, KafkaSpoutConfig.Builder<byte[], byte[]> builder) {
    Object named =
        requireNonNullElse(
            KafkaOptions.settings(options).get(ConsumerConfig.GROUP_ID_CONFIG),
            requireNonNullElse(options.find(GROUP), ""));
    List<String> topics =
        requireNonNullElseGet(
            options.find(TOPICS), () -> List.of(String.valueOf(options.find(PATTERN))));
    SourceDescription source =
        new SourceDescription(
            topics.stream().map(topic -> KafkaOptions.topicUrl(options, topic)).toList(),
            List.of(),
            options.jobName(),
            GROUP.name(),
            named.equals("") ? options.jobName() : named.toString(),
            named.equals(""),
            List.of());
    DataflowContext wiring = DataflowContext.of(options);
    DataflowContext.Resumed resumed = source.isDefault() ? wiring.findPosition(source) : null;
    source = resumed == null ? source : source.withPosition(resumed.position(), List.of());
    builder.setGroupId(source.position());
    if (source.isDefault() && (resumed == null || !resumed.isNamed())) {
      builder.setProp(KafkaClients.GROUP_IS_DEFAULT, true);
    }
    wiring.declareSource(source);
  }

  /**
   * A topic filter that fails if a topic does not exist at the start. A misspelled topic would
   * otherwise look like an empty one.
   */
  private static final class ExistingTopicsFilter extends NamedTopicFilter {
    private static final long serialVersionUID = 1L;

    private boolean checked;

    ExistingTopicsFilter(Set<String> topics) {
      super(topics);
    }

    @Override
    public Set<TopicPartition> getAllSubscribedPartitions(Consumer<?, ?> consumer) {
      for (String topic : checked ? new String[0] : getTopicsString().split(",", -1)) {
        if (consumer.partitionsFor(topic).isEmpty()) {
          throw new FatalConnectorException(
              "Kafka has no topic \""
                  + topic
                  + "\""
                  + Spelling.suggest(
                      topic,
                      consumer.listTopics().keySet().stream()
                          .filter(name -> !name.startsWith("__"))
                          .sorted()
                          .limit(50)
                          .toList()));
        }
      }
      checked = true;
      return super.getAllSubscribedPartitions(consumer);
    }
  }

  @Override
  public boolean givesOrigins() {
    return true;
  }
}
