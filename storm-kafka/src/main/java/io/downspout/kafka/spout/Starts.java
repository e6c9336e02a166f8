package io.downspout.kafka.spout;

import static java.util.Objects.requireNonNull;

import io.downspout.connector.Feed;
import io.downspout.kafka.internal.Ancestry;
import io.downspout.kafka.spout.internal.FirstOffsets;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** Decides where a task starts to read a partition. For the source's thread. */
final class Starts {
  private final KafkaSpoutConfig<?, ?> config;
  private final Ancestry ancestry;
  private final String topologyId;

  /** The partitions that the configured start applies to; null until the first look. */
  private @Nullable Set<TopicPartition> first;

  private String firstDigest = "";

  Starts(KafkaSpoutConfig<?, ?> config, Ancestry ancestry, String topologyId) {
    this.config = config;
    this.ancestry = ancestry;
    this.topologyId = topologyId;
  }

  /**
   * Finds out, once, whether this is the job's first run. A sibling task may have committed its
   * start already; its mark then shows the same deployment and the same partitions.
   */
  void look(List<TopicPartition> all, Consumer<?, ?> consumer) {
    if (first == null) {
      String digest = CommitMark.digest(all);
      boolean isFirst =
          all.isEmpty()
              || consumer.committed(Set.copyOf(all)).values().stream()
                  .filter(Objects::nonNull)
                  .map(CommitMark::of)
                  .filter(this::counts)
                  .allMatch(mark -> isOwn(mark) && mark.firstPartitions().equals(digest));
      first = new HashSet<>(isFirst ? all : List.of());
      firstDigest = isFirst ? digest : "";
    }
    // A partition that goes and comes back is of a new topic.
    first.retainAll(Set.copyOf(all));
  }

  /** Returns the digest of the partitions that the job began with, if this is its first run. */
  String firstDigest() {
    return firstDigest;
  }

  /** A partition that appeared after the job began is read from its beginning. */
  long of(
      TopicPartition partition,
      @Nullable OffsetAndMetadata stored,
      Consumer<?, ?> consumer,
      Feed feed)
      throws IOException {
    Long known =
        stored != null
            ? (counts(CommitMark.of(stored)) ? Long.valueOf(stored.offset()) : null)
            : FirstOffsets.honoursStored(config) ? ancestry.storedOffset(partition) : null;
    if (known != null) {
      return ancestry.bound(partition, known, consumer, feed::report);
    }
    return requireNonNull(first).contains(partition)
        ? FirstOffsets.of(partition, config, consumer)
        : FirstOffsets.first(partition, consumer);
  }

  /** Some strategies start afresh with each deployment. */
  private boolean counts(CommitMark mark) {
    return isOwn(mark) || FirstOffsets.honoursStored(config);
  }

  private boolean isOwn(CommitMark mark) {
    return mark.topologyId().equals(topologyId);
  }
}
