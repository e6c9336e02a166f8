package io.downspout.kafka.internal.trident;

import static java.util.Objects.requireNonNull;

import io.downspout.connector.internal.cause.Causes;
import io.downspout.connector.internal.settings.Settings;
import io.downspout.connector.internal.timing.Period;
import io.downspout.kafka.internal.Allowance;
import io.downspout.kafka.internal.Ancestry;
import io.downspout.kafka.internal.Clients;
import io.downspout.kafka.spout.internal.CommonKafkaSpoutConfig;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A consumer for Trident's own threads, which connects when it is needed and logs each outage once.
 */
final class TridentConsumer {
  private static final Logger LOG = LoggerFactory.getLogger(TridentConsumer.class);

  private final Map<String, Object> settings;
  private final Ancestry ancestry;
  private final Period patience;
  private final Allowance allowance = new Allowance();
  private final Map<TopicPartition, Long> positions = new HashMap<>();
  private List<TopicPartition> assigned = List.of();
  private @Nullable Consumer<Object, Object> consumer;
  private boolean down;

  TridentConsumer(CommonKafkaSpoutConfig<?, ?> config, Ancestry ancestry) {
    settings =
        Clients.consumerSettings(config.getKafkaProps(), config.getPartitionRefreshPeriodMs());
    settings.remove(ConsumerConfig.GROUP_ID_CONFIG);
    // A fetch that waits at the end of one partition would hold up the next request to that broker.
    settings.putIfAbsent(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, 0);
    this.ancestry = ancestry;
    patience =
        new Period(
            Duration.ofMillis(
                new Settings(settings)
                    .integer(ConsumerConfig.DEFAULT_API_TIMEOUT_MS_CONFIG, 0, 0)));
  }

  void assign(List<TopicPartition> partitions) {
    assigned = partitions;
    positions.clear();
    if (consumer != null) {
      consumer.assign(partitions);
    }
  }

  /** Returns the result of some work, or null in an outage. */
  <T> @Nullable T attempt(Function<Consumer<Object, Object>, T> work) {
    try {
      if (consumer == null) {
        consumer = Clients.consumer(settings, ancestry, allowance);
        consumer.assign(assigned);
      }
      T result = work.apply(consumer);
      if (down) {
        LOG.warn("{} is working again", Clients.describe(settings));
      }
      down = false;
      return result;
    } catch (IOException | UncheckedIOException | KafkaException e) {
      Exception outage = e instanceof KafkaException ? Clients.outageOrFatal(e, settings) : e;
      if (!down) {
        LOG.warn(
            "{} is unavailable, and will be tried again: {}",
            Clients.describe(settings),
            Causes.describe(outage));
      }
      down = true;
      close();
      return null;
    }
  }

  boolean isDown() {
    return down;
  }

  /**
   * Has polls read one partition, from an offset. A seek to where it is would throw away what has
   * been fetched.
   */
  void focus(TopicPartition partition, long offset) {
    Consumer<Object, Object> kafka = requireNonNull(consumer);
    if (!Long.valueOf(offset).equals(positions.get(partition))) {
      kafka.seek(partition, offset);
    }
    assigned.stream()
        .filter(other -> !other.equals(partition) && !positions.containsKey(other))
        .forEach(other -> kafka.seek(other, 0));
    positions.put(partition, offset);
    kafka.pause(assigned);
    kafka.resume(List.of(partition));
    patience.restart();
  }

  List<ConsumerRecord<Object, Object>> poll(TopicPartition partition, Duration wait) {
    Long before = positions.remove(partition);
    List<ConsumerRecord<Object, Object>> records =
        allowance.poll(requireNonNull(consumer), wait).records(partition);
    positions.put(partition, consumer.position(partition));
    if (!Objects.equals(before, positions.get(partition))) {
      patience.restart();
    } else if (patience.elapsed()) {
      throw new org.apache.kafka.common.errors.TimeoutException(
          "no records come from " + partition);
    }
    return records;
  }

  void close() {
    Clients.abort(consumer);
    positions.clear();
    consumer = null;
  }
}
