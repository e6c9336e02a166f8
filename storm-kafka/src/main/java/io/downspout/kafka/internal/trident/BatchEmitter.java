package io.downspout.kafka.internal.trident;

import static java.util.Objects.requireNonNull;

import com.codahale.metrics.Counter;
import io.downspout.connector.BadRecordException;
import io.downspout.connector.ConnectorConfig;
import io.downspout.connector.ConnectorMetrics;
import io.downspout.connector.FatalConnectorException;
import io.downspout.connector.internal.cause.LoggedError;
import io.downspout.connector.internal.settings.Settings;
import io.downspout.kafka.internal.Ancestry;
import io.downspout.kafka.spout.internal.CommonKafkaSpoutConfig;
import io.downspout.kafka.spout.internal.FirstOffsets;
import io.downspout.kafka.spout.internal.Translation;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.TopicPartition;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.FailedException;
import org.apache.storm.trident.operation.TridentCollector;
import org.apache.storm.trident.spout.IOpaquePartitionedTridentSpout;
import org.apache.storm.trident.spout.IPartitionedTridentSpout;
import org.apache.storm.trident.spout.ISpoutPartition;
import org.apache.storm.trident.topology.TransactionAttempt;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reads Trident batches. A batch of a partition is a range of offsets. Its end depends only on the
 * log, so the replay of an opaque batch holds at least what any earlier attempt did.
 */
public final class BatchEmitter<P extends ISpoutPartition>
    implements IOpaquePartitionedTridentSpout.Emitter<
            List<Map<String, Object>>, P, Map<String, Object>>,
        IPartitionedTridentSpout.Emitter<List<Map<String, Object>>, P, Map<String, Object>> {
  private static final Logger LOG = LoggerFactory.getLogger(BatchEmitter.class);
  private static final int BATCH_RECORDS = 10_000;
  private static final long BATCH_BYTES = 8 << 20;
  private static final Duration POLL = Duration.ofMillis(100);

  /** The range of a partition that has not been read yet. */
  private static final Range NOWHERE = new Range(-1, -1, "");

  /**
   * The offsets from {@code first} up to but not including {@code next}, and the deployment that
   * read them.
   */
  public record Range(long first, long next, String topologyId) {}

  /** How an API names partitions and stores ranges. */
  public interface Dialect<P> {
    /** Returns Trident's name for a partition. */
    P wrap(TopicPartition partition);

    /** Returns Kafka's name for a partition. */
    TopicPartition unwrap(P partition);

    /** Reads stored metadata. */
    Range read(Map<String, Object> metadata);

    /** Returns metadata to store. */
    Map<String, Object> write(Range range, P partition);
  }

  private final CommonKafkaSpoutConfig<?, ?> config;
  private final Dialect<P> dialect;
  private final TopologyContext context;
  private final TridentConsumer link;
  private final Translation translation;
  private final boolean discard;
  private final int maxRecords;
  private final Counter read;
  private long firstTransaction = Long.MAX_VALUE;

  /** Creates the emitter of one task. It connects when it is first used. */
  public BatchEmitter(
      CommonKafkaSpoutConfig<?, ?> config,
      Ancestry ancestry,
      Dialect<P> dialect,
      Map<String, Object> conf,
      TopologyContext context) {
    this.config = config;
    this.dialect = dialect;
    this.context = context;
    link = new TridentConsumer(config, ancestry);
    translation =
        new Translation(config.getTranslator(), false, ConnectorConfig.maxRecordBytes(conf));
    discard = new Settings(conf).flag(ConnectorConfig.DISCARD_DEAD_LETTERS, false);
    maxRecords =
        new Settings(config.getKafkaProps())
            .integer(ConsumerConfig.MAX_POLL_RECORDS_CONFIG, BATCH_RECORDS, 1);
    read = context.registerCounter(ConnectorMetrics.READ);
  }

  @Override
  public List<P> getOrderedPartitions(List<Map<String, Object>> all) {
    return FirstOffsets.sorted(
            all.stream()
                .map(
                    map ->
                        new TopicPartition(
                            (String) map.get("topic"),
                            ((Number) requireNonNull(map.get("partition"))).intValue()))
                .toList())
        .stream()
        .map(dialect::wrap)
        .toList();
  }

  @Override
  public List<P> getPartitionsForTask(int index, int tasks, List<P> sorted) {
    Set<TopicPartition> own =
        config
            .getTopicPartitioner()
            .getPartitionsForThisTask(sorted.stream().map(dialect::unwrap).toList(), context);
    return sorted.stream().filter(partition -> own.contains(dialect.unwrap(partition))).toList();
  }

  @Override
  public void refreshPartitions(List<P> own) {
    link.assign(own.stream().map(dialect::unwrap).toList());
  }

  /**
   * Every partition gets metadata, even in an outage, as Trident drops that of earlier batches.
   * Only a replay may fail: a transactional batch that failed before it was stored would overlap
   * the next.
   */
  @Override
  public Map<P, Map<String, Object>> emitBatchNew(
      TransactionAttempt tx,
      TridentCollector collector,
      Set<P> partitions,
      Map<P, Map<String, Object>> last) {
    BatchStarts<P> starts = new BatchStarts<>(dialect);
    return starts.noted(
        emitNew(tx, false, collector, partitions, starts.restored(partitions, last)));
  }

  /**
   * Returns this emitter as the opaque spout needs it, where a replay that came out short could
   * leave a count wrong.
   */
  public IOpaquePartitionedTridentSpout.Emitter<List<Map<String, Object>>, P, Map<String, Object>>
      opaque() {
    BatchEmitter<P> outer = this;
    return new IOpaquePartitionedTridentSpout.Emitter<>() {
      @Override
      public Map<P, Map<String, Object>> emitBatchNew(
          TransactionAttempt tx,
          TridentCollector collector,
          Set<P> partitions,
          Map<P, Map<String, Object>> last) {
        return emitNew(tx, tx.getAttemptId() > 0, collector, partitions, last);
      }

      @Override
      public void refreshPartitions(List<P> own) {
        outer.refreshPartitions(own);
      }

      @Override
      public List<P> getOrderedPartitions(List<Map<String, Object>> all) {
        return outer.getOrderedPartitions(all);
      }

      @Override
      public List<P> getPartitionsForTask(int index, int tasks, List<P> sorted) {
        return outer.getPartitionsForTask(index, tasks, sorted);
      }

      @Override
      public void close() {
        outer.close();
      }
    };
  }

  private Map<P, Map<String, Object>> emitNew(
      TransactionAttempt tx,
      boolean mustBeWhole,
      TridentCollector collector,
      Set<P> partitions,
      Map<P, Map<String, Object>> last) {
    Map<P, Map<String, Object>> result = new HashMap<>();
    Map<TopicPartition, Long> ends =
        link.attempt(kafka -> kafka.endOffsets(partitions.stream().map(dialect::unwrap).toList()));
    Range unread = hasBegun(tx, last) ? new Range(0, 0, context.getStormId()) : NOWHERE;
    for (P partition : partitions) {
      Range before = last.get(partition) == null ? unread : dialect.read(last.get(partition));
      TopicPartition key = dialect.unwrap(partition);
      List<List<Object>> tuples = new ArrayList<>();
      Range range =
          ends == null || link.isDown()
              ? null
              : link.attempt(
                  kafka -> {
                    boolean resumes =
                        before.next() >= 0
                            && (FirstOffsets.honoursStored(config)
                                || before.topologyId().equals(context.getStormId()));
                    return read(
                        kafka,
                        key,
                        resumes ? before.next() : FirstOffsets.of(key, config, kafka),
                        requireNonNull(ends.get(key)),
                        true,
                        tuples,
                        collector);
                  });
      if (range != null) {
        tuples.forEach(collector::emit);
        result.put(partition, dialect.write(range, partition));
      } else {
        result.put(
            partition,
            dialect.write(new Range(before.next(), before.next(), before.topologyId()), partition));
      }
    }
    if (link.isDown() && mustBeWhole) {
      throw new FailedException("Kafka is unavailable");
    }
    return result;
  }

  /**
   * Whether the start has been applied, so that a partition with no metadata is new, and is read
   * from its beginning.
   */
  private boolean hasBegun(TransactionAttempt tx, Map<P, Map<String, Object>> last) {
    firstTransaction = Math.min(firstTransaction, tx.getTransactionId());
    return tx.getTransactionId() > (FirstOffsets.honoursStored(config) ? 1 : firstTransaction)
        || last.values().stream()
            .anyMatch(
                metadata ->
                    metadata != null
                        && dialect.read(metadata).topologyId().equals(context.getStormId()));
  }

  @Override
  public void reEmitPartitionBatch(
      TransactionAttempt tx,
      TridentCollector collector,
      P partition,
      @Nullable Map<String, Object> metadata) {
    Range range = metadata == null ? null : dialect.read(metadata);
    if (range != null && range.next() > range.first()) {
      List<List<Object>> tuples = new ArrayList<>();
      if (link.attempt(
              kafka ->
                  read(
                      kafka,
                      dialect.unwrap(partition),
                      range.first(),
                      range.next(),
                      false,
                      tuples,
                      collector))
          == null) {
        throw new FailedException("Kafka is unavailable");
      }
      tuples.forEach(collector::emit);
    }
  }

  /** Reads up to an offset, or if {@code isNew} until the batch is full. */
  private Range read(
      Consumer<Object, Object> kafka,
      TopicPartition partition,
      long first,
      long end,
      boolean isNew,
      List<List<Object>> tuples,
      TridentCollector collector) {
    if (first == end) {
      return new Range(first, first, context.getStormId());
    }
    link.focus(partition, first);
    int count = 0;
    long bytes = 0;
    try {
      for (long next = first;
          next < end || (next == first && isNew && first > end);
          next = kafka.position(partition)) {
        for (ConsumerRecord<Object, Object> record : link.poll(partition, POLL)) {
          if (record.offset() >= end || (isNew && (count == maxRecords || bytes >= BATCH_BYTES))) {
            return new Range(
                first, Math.min(Math.max(first, end), record.offset()), context.getStormId());
          }
          count++;
          bytes += Translation.sizeOf(record);
          read.inc(isNew ? 1 : 0);
          translate(record, tuples);
        }
        if (isNew && count == maxRecords) {
          return new Range(first, Math.min(end, kafka.position(partition)), context.getStormId());
        }
      }
    } catch (OffsetOutOfRangeException e) {
      long next =
          FirstOffsets.afterLoss(
              partition,
              kafka.position(partition),
              e,
              config,
              kafka,
              loss -> {
                LOG.warn("{}: {}", context.getThisComponentId(), loss);
                collector.reportError(new LoggedError(loss));
              });
      tuples.clear();
      return read(
          kafka,
          partition,
          isNew ? next : next > first ? Math.min(next, end) : end,
          isNew ? Math.max(end, next) : end,
          isNew,
          tuples,
          collector);
    }
    return new Range(first, Math.max(first, end), context.getStormId());
  }

  private void translate(ConsumerRecord<Object, Object> record, List<List<Object>> tuples) {
    try {
      tuples.addAll(translation.tuples(record));
    } catch (UncheckedIOException | FatalConnectorException e) {
      throw e;
    } catch (RuntimeException e) {
      String problem =
          record.topic()
              + "-"
              + record.partition()
              + "@"
              + record.offset()
              + ": "
              + BadRecordException.reasonOf(e);
      if (!discard) {
        throw new FatalConnectorException(
            problem
                + "; Trident has no dead letters, so handle it in the translator, or set "
                + ConnectorConfig.DISCARD_DEAD_LETTERS);
      }
      LOG.warn("{} (discarded)", problem);
    }
  }

  @Override
  public void close() {
    link.close();
  }
}
