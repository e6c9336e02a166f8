package io.downspout.kafka.spout;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import io.downspout.connector.ConnectorConfig;
import io.downspout.connector.ConnectorMetrics;
import io.downspout.connector.FatalConnectorException;
import io.downspout.connector.Feed;
import io.downspout.connector.Source;
import io.downspout.connector.internal.origin.Origin;
import io.downspout.connector.internal.origin.ReplayableSource;
import io.downspout.connector.internal.rows.MessageDecoder;
import io.downspout.connector.internal.settings.JobIdentity;
import io.downspout.connector.internal.settings.Settings;
import io.downspout.connector.internal.settings.StoredSources;
import io.downspout.connector.internal.timing.IntervalTimer;
import io.downspout.kafka.internal.Ancestry;
import io.downspout.kafka.internal.DecompressionLimit;
import io.downspout.kafka.internal.KafkaClients;
import io.downspout.kafka.spout.internal.KafkaRecordConverter;
import io.downspout.kafka.spout.internal.MissingTopicReporter;
import io.downspout.kafka.spout.internal.OffsetResetPolicy;
import io.downspout.kafka.spout.internal.TopicIdLookup;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.storm.Config;
import org.apache.storm.task.TopologyContext;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The connector kit's source behind one {@link KafkaSpout} task. It owns the consumer and an admin
 * client. Each {@link #poll} refreshes the task's partitions when that is due, has {@link
 * RecordFetcher} add records to their lanes (one for each partition, which tracks the finished
 * offsets), and has {@link AssignedPartitions} commit those offsets.
 *
 * <p>By default the task assigns its own partitions, so it has no group session that a stall could
 * lose. If the group assigns them, {@link GroupMembership} handles the rebalances.
 *
 * <p>The kit calls it on the source's thread; other threads read only the lag gauge.
 */
final class KafkaSource implements Source, ReplayableSource {
  private static final Logger LOG = LoggerFactory.getLogger(KafkaSource.class);

  private final KafkaSpoutConfig<?, ?> config;

  /** Lets a spout of the storm-kafka 1.x API find its brokers and first offsets in ZooKeeper. */
  private final Ancestry legacyHooks;

  private final TopologyContext context;
  private final Map<String, Object> settings;
  private final KafkaRecordConverter converter;
  private final AssignedPartitions assignment;
  private final ConsumerGroupSelector groupSelector;
  private final LaneNames laneNames;

  /** The scopes of the lanes that the job's outputs have records from, until they are checked. */
  private final List<Object> storedScopes;

  private final IntervalTimer refreshPeriod;
  private final IntervalTimer commitPeriod;
  private final IntervalTimer idleCommitPeriod = new IntervalTimer(Duration.ofSeconds(1));
  private final IntervalTimer lagUpdatePeriod = new IntervalTimer(Duration.ofMillis(500));
  private final MissingTopicReporter missingTopics;
  private @Nullable Consumer<Object, Object> consumer;
  private @Nullable Admin admin;
  private @Nullable RecordFetcher fetcher;
  private @Nullable GroupMembership membership;

  /**
   * Whether this connection has been assigned its partitions, or has subscribed to their topics.
   */
  private boolean isAssigned;

  /** Whether the last poll found every partition read to its end and committed. */
  private boolean isDry;

  private volatile long lag;

  KafkaSource(
      KafkaSpoutConfig<?, ?> config,
      Ancestry legacyHooks,
      Map<String, Object> conf,
      TopologyContext context) {
    this.config = config;
    this.legacyHooks = legacyHooks;
    this.context = context;
    missingTopics = new MissingTopicReporter(config.getTopicFilter());
    settings =
        KafkaClients.consumerSettings(config.getKafkaProps(), config.getPartitionRefreshPeriodMs());
    boolean groupIsUserDefined =
        settings.remove(KafkaClients.GROUP_IS_DEFAULT) == null
            && config.getConsumerGroupId() != null;
    settings.putIfAbsent(
        ConsumerConfig.GROUP_ID_CONFIG,
        conf.getOrDefault(Config.TOPOLOGY_NAME, context.getStormId())
            + "-"
            + context.getThisComponentId());
    if (config.isAssignedByGroup()) {
      GroupMembership.configure(settings, context);
    }
    converter =
        new KafkaRecordConverter(
            conf.containsKey(MessageDecoder.SETTING)
                    && config.getTranslator()
                        instanceof KafkaRecordConverter.BatchingTranslator batching
                ? batching.deferring()
                : config.getTranslator(),
            config.isEmitNullTuples(),
            ConnectorConfig.maxRecordBytes(conf));
    boolean givesOrigins = new Settings(conf).flag(Origin.SETTING, false);
    groupSelector =
        new ConsumerGroupSelector(
            String.valueOf(settings.get(ConsumerConfig.GROUP_ID_CONFIG)),
            JobIdentity.in(conf),
            groupIsUserDefined,
            givesOrigins,
            context);
    storedScopes = new ArrayList<>(new Settings(conf).list(StoredSources.SCOPES_SETTING));
    laneNames = new LaneNames(givesOrigins, groupSelector.group());
    assignment = new AssignedPartitions(config, legacyHooks, groupSelector, laneNames, context);
    refreshPeriod = new IntervalTimer(Duration.ofMillis(config.getPartitionRefreshPeriodMs()));
    commitPeriod = new IntervalTimer(Duration.ofMillis(config.getOffsetsCommitPeriodMs()));
    context.registerGauge(ConnectorMetrics.LAG, () -> lag);
  }

  @Override
  public String describe() {
    return KafkaClients.describe(settings);
  }

  @Override
  public void connect() throws IOException {
    settings.put(ConsumerConfig.GROUP_ID_CONFIG, groupSelector.group());
    DecompressionLimit decompressionLimit = new DecompressionLimit();
    consumer = KafkaClients.createConsumer(settings, legacyHooks, decompressionLimit);
    fetcher = new RecordFetcher(config, converter, assignment, consumer, decompressionLimit);
    isAssigned = false;
    try {
      admin = KafkaClients.createAdmin(settings);
    } catch (KafkaException e) {
      throw KafkaClients.outageOrFatal(e, settings);
    }
  }

  @Override
  public void probe() throws IOException {
    connect();
    try {
      config.getTopicFilter().getAllSubscribedPartitions(requireNonNull(consumer));
    } catch (KafkaException e) {
      throw KafkaClients.outageOrFatal(e, settings);
    }
  }

  /**
   * Does one round of work: refreshes the partitions, fetches, commits, and updates the metrics.
   */
  @Override
  public Status poll(Feed feed) throws IOException {
    Consumer<Object, Object> kafka = requireNonNull(consumer);
    try {
      if (refreshPeriod.elapsed() || !isAssigned) {
        refreshPartitions(kafka, feed);
      }
      if (hasSwitchedGroup()) {
        disconnect();
        connect();
        return Status.BUSY;
      }
      // An exactly-once bolt recognizes duplicates by the lane's name, so a new name has to be
      // committed before any record is emitted under it.
      if (!Collections.disjoint(assignment.withUncommittedLaneName(), assignment.partitions())) {
        restartRecreatedTopics(kafka, feed);
        assignment.commit(kafka);
      }
      boolean fetched = requireNonNull(fetcher).fetch(feed);
      // A rebalance during the fetch may have switched the group. The next poll then reconnects.
      if (hasSwitchedGroup()) {
        return Status.BUSY;
      }
      // A partition whose lag is unknown counts as not caught up.
      boolean caughtUp =
          !fetched
              && feed.isActive()
              && assignment.partitions().stream()
                  .allMatch(partition -> kafka.currentLag(partition).orElse(1) <= 0);
      boolean idle = !fetched && assignment.isSettled();
      boolean commitIsDue = commitPeriod.elapsed();
      // A deactivated spout does not recommit unchanged offsets: a newer topology may already read
      // in the same group, and its commits must not be overwritten.
      if (commitIsDue && feed.isActive()) {
        assignment.commitAndRenew(kafka);
      } else if (commitIsDue || (idle && idleCommitPeriod.elapsed())) {
        assignment.commit(kafka);
      }
      if (lagUpdatePeriod.elapsed() || idle) {
        lag =
            assignment.partitions().stream()
                .mapToLong(
                    partition ->
                        Math.max(
                            0,
                            kafka.currentLag(partition).orElse(0)
                                + kafka.position(partition)
                                - assignment.firstUnfinished(partition, kafka)))
                .sum();
      }
      assignment.updateMetrics(requireNonNull(admin));
      fetcher.checkSideServices();
      isDry =
          caughtUp
              && idle
              && assignment.uncommitted(kafka).isEmpty()
              && (isDry || isAtEnd(kafka, feed));
      return fetched ? Status.BUSY : isDry ? Status.DRY : Status.WAITING;
    } catch (KafkaException e) {
      throw KafkaClients.outageOrFatal(e, settings);
    }
  }

  /**
   * Asks the brokers whether every partition has been read to its end. The consumer's cached lag is
   * not enough, because the consumer takes the response to any offset query as the partition's end.
   */
  private boolean isAtEnd(Consumer<?, ?> kafka, Feed feed) {
    restartRecreatedTopics(kafka, feed);
    if (membership != null) {
      if (!membership.isGroupAtEnd()) {
        return false;
      }
      groupSelector.switchGroupIfAnyTaken(membership.partitions(), kafka, feed);
      return !hasSwitchedGroup();
    }
    // Ask through the admin client. The consumer's own request would queue behind its fetch, which
    // waits for new records.
    boolean committedOnly =
        "read_committed"
            .equalsIgnoreCase(
                String.valueOf(config.getKafkaProps().get(ConsumerConfig.ISOLATION_LEVEL_CONFIG))
                    .strip());
    return KafkaClients.await(
            requireNonNull(admin)
                .listOffsets(
                    assignment.partitions().stream()
                        .collect(
                            Collectors.toMap(
                                partition -> partition, partition -> OffsetSpec.latest())),
                    new ListOffsetsOptions(
                        committedOnly
                            ? IsolationLevel.READ_COMMITTED
                            : IsolationLevel.READ_UNCOMMITTED))
                .all())
        .entrySet()
        .stream()
        .allMatch(end -> kafka.position(end.getKey()) >= end.getValue().offset());
  }

  /** Lists the spout's partitions, and updates the task's subscription or its manual assignment. */
  private void refreshPartitions(Consumer<?, ?> kafka, Feed feed) throws IOException {
    List<TopicPartition> all =
        OffsetResetPolicy.sorted(config.getTopicFilter().getAllSubscribedPartitions(kafka));
    missingTopics.check(all, assignment.topics(), feed::report);
    groupSelector.choose(all, requireNonNull(admin), feed);
    if (hasSwitchedGroup()) {
      return;
    }
    if (!isAssigned) {
      assignment.observeCluster(KafkaClients.await(admin.describeCluster().clusterId()));
    }
    if (!isAssigned || laneNames.needsTopicIds(all)) {
      laneNames.observeTopics(new TopicIdLookup(admin).idsOf(all));
    }
    checkOffsetsAreKept(all, kafka);
    assignment.observeAllPartitions(all, kafka);
    if (config.isAssignedByGroup()) {
      membership =
          requireNonNullElseGet(
              membership,
              () -> new GroupMembership(kafka, assignment, feed, () -> onAssigned(kafka, feed)));
      membership.subscribe(all);
      if (!isAssigned) {
        membership.awaitStaticJoin(() -> requireNonNull(fetcher).fetch(feed));
      }
      groupSelector.switchGroupIfAnyTaken(all, kafka, feed);
      isAssigned = true;
    } else {
      Set<TopicPartition> own = config.getTopicPartitioner().getPartitionsForThisTask(all, context);
      if (!isAssigned || !own.equals(assignment.partitions())) {
        // Commit before partitions move, unless one has been deleted, whose commit would fail.
        if (isAssigned && Set.copyOf(all).containsAll(assignment.partitions())) {
          assignment.commit(kafka);
        }
        assignment.reassign(own, kafka, feed);
        onAssigned(kafka, feed);
        return;
      }
      if (feed.isActive()) {
        assignment.detectOtherCommitters(kafka, feed);
      }
    }
    // This also detects an outage: a poll stays silent when the broker is gone, but this request
    // times out.
    restartRecreatedTopics(kafka, feed);
  }

  /**
   * Throws if an output has records of a topic, and the group has no offsets for that topic. The
   * records that are still in it would be written again. It checks only when the task starts.
   */
  private void checkOffsetsAreKept(List<TopicPartition> all, Consumer<?, ?> kafka) {
    if (storedScopes.isEmpty() || all.isEmpty()) {
      return;
    }
    Set<String> withOffsets = new HashSet<>();
    kafka
        .committed(Set.copyOf(all))
        .forEach(
            (partition, offset) -> {
              if (offset != null) {
                withOffsets.add(partition.topic());
              }
            });
    for (TopicPartition partition : all) {
      boolean isStored =
          storedScopes.contains(Long.toHexString(laneNames.scopeOf(partition.topic())))
              || (withOffsets.isEmpty() && storedScopes.contains(StoredSources.ANY_SCOPE));
      if (isStored && !withOffsets.contains(partition.topic())) {
        throw new FatalConnectorException(
            "the group "
                + groupSelector.group()
                + " has no offsets for "
                + partition.topic()
                + ", but this job's output has records from an earlier run. If the job was renamed,"
                + " set group to the one that it had, which by default is its former name, a hyphen"
                + " and the spout's id. If Kafka has forgotten the offsets, as it does after"
                + " offsets.retention.minutes, set them. To read all that is in the topic, set a"
                + " new group");
      }
    }
    storedScopes.clear();
  }

  /** Commits the start offsets of a new assignment, and logs its partitions. */
  private void onAssigned(Consumer<?, ?> kafka, Feed feed) {
    restartRecreatedTopics(kafka, feed);
    // A start such as "latest" has to be committed at once, or a restart would skip the records
    // that arrive in between.
    if (!hasSwitchedGroup()) {
      assignment.commit(kafka);
    }
    isAssigned = true;
    isDry = false;
    LOG.info("{} reads {}", context.getThisComponentId(), assignment.partitions());
  }

  /**
   * Whether the task has changed its group since the consumer was created, so that it has to
   * reconnect.
   */
  private boolean hasSwitchedGroup() {
    return !groupSelector.group().equals(settings.get(ConsumerConfig.GROUP_ID_CONFIG));
  }

  private void restartRecreatedTopics(Consumer<?, ?> kafka, Feed feed) {
    assignment.restartRecreatedTopics(
        new TopicIdLookup(requireNonNull(admin)).idsOf(assignment.partitions()), kafka, feed);
  }

  /** Commits the finished offsets one last time. */
  @Override
  public void close() throws IOException {
    try {
      assignment.commit(requireNonNull(consumer));
      // Leave the group cleanly, so that the other members take over at once.
      if (membership != null) {
        consumer.close(CloseOptions.timeout(Duration.ofSeconds(5)));
      }
    } catch (KafkaException e) {
      LOG.debug("The last commit failed", e);
      throw new IOException(
          "the last commit failed with "
              + e.getClass().getSimpleName()
              + ", so the records since the one before will be read again");
    }
  }

  @Override
  public void disconnect() {
    if (membership != null) {
      membership.abandon();
    }
    membership = null;
    assignment.disconnect();
    KafkaClients.abort(consumer);
    if (admin != null) {
      KafkaClients.abort(admin);
    }
    admin = null;
    consumer = null;
    fetcher = null;
  }
}
