package io.downspout.kafka.spout;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.downspout.connector.internal.origin.LaneName;
import io.downspout.connector.internal.origin.Origin;
import io.downspout.connector.internal.settings.StoredSources;
import io.downspout.testing.KafkaServer;
import io.downspout.testing.KafkaTopic;
import io.downspout.testing.contract.SpoutDriver;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.junit.jupiter.api.Test;

/** Tests the origins (source positions) that the Kafka spout gives its records for exactly-once. */
class OriginsIT {
  private static SpoutDriver start(KafkaTopic topic, Map<String, ?> conf) {
    KafkaSpoutConfig<String, String> config =
        KafkaSpoutConfig.builder(KafkaServer.shared().bootstrap(), topic.name())
            .setGroupId(topic.name())
            .build();
    return new SpoutDriver(new KafkaSpout<>(config).withOrigins(), conf);
  }

  private static List<Origin> readWithoutAcking(KafkaTopic topic, int count) {
    try (SpoutDriver spout = start(topic, Map.of())) {
      return spout.take(count).stream()
          .map(tuple -> (Origin) tuple.values().get(tuple.values().size() - 1))
          .toList();
    }
  }

  @Test
  void aRecordThatIsReadAgainAfterARestartHasTheSameOrigin() {
    KafkaTopic topic = new KafkaTopic(1);
    topic.write(0, Stream.of("one", "two"));

    List<Origin> first = readWithoutAcking(topic, 2);

    assertThat(first).map(Origin::position).containsExactly(0L, 1L);
    assertThat(readWithoutAcking(topic, 2)).isEqualTo(first);
  }

  /** Reads a topic to its end, and returns the offset that was committed. */
  private static OffsetAndMetadata readAll(KafkaTopic topic) {
    try (SpoutDriver spout = start(topic, Map.of())) {
      spout.drain();
    }
    return KafkaTopic.join(
            topic.admin().listConsumerGroupOffsets(topic.name()).partitionsToOffsetAndMetadata())
        .get(topic.partition(0));
  }

  private static void commit(KafkaTopic topic, long offset, String metadata) {
    KafkaTopic.join(
        topic
            .admin()
            .alterConsumerGroupOffsets(
                topic.name(), Map.of(topic.partition(0), new OffsetAndMetadata(offset, metadata)))
            .all());
  }

  private static KafkaTopic withTwoRecords() {
    KafkaTopic topic = new KafkaTopic(1);
    topic.write(0, Stream.of("one", "two"));
    return topic;
  }

  @Test
  void aRewindThatKeepsTheMetadataStartsANewLane() {
    KafkaTopic topic = withTwoRecords();
    LaneName before = readWithoutAcking(topic, 1).get(0).lane();
    OffsetAndMetadata committed = readAll(topic);
    commit(topic, 0, committed.metadata());

    assertThat(readWithoutAcking(topic, 1).get(0).lane()).isNotEqualTo(before);
    assertThat(committed.metadata().length()).isLessThan(220);
  }

  @Test
  void anOffsetThatWasMirroredFromAnotherClusterIsResumedFrom() {
    KafkaTopic mirror = withTwoRecords();
    commit(
        mirror,
        1,
        readAll(withTwoRecords()).metadata().replace("\"cluster\":\"", "\"cluster\":\"other"));

    assertThat(readWithoutAcking(mirror, 1)).map(Origin::position).containsExactly(1L);
  }

  @Test
  void anOffsetForAnotherTopicIdThatNamesNoClusterIsRefused() {
    KafkaTopic mirror = withTwoRecords();
    commit(mirror, 1, "{\"downspoutVersion\":3,\"topicId\":\"other\"}");

    assertThatThrownBy(() -> readWithoutAcking(mirror, 1))
        .hasStackTraceContaining("Reset the group's offsets");
  }

  @Test
  void aSpoutStopsIfItsGroupHasLostTheOffsetsOfWhatAnOutputHas() {
    KafkaTopic topic = withTwoRecords();
    String scope = Long.toHexString(readWithoutAcking(topic, 1).get(0).lane().scope());
    KafkaTopic.join(topic.admin().deleteConsumerGroups(List.of(topic.name())).all());

    try (SpoutDriver spout = start(topic, Map.of(StoredSources.SCOPES_SETTING, List.of(scope)))) {
      assertThatThrownBy(spout::drain)
          .hasStackTraceContaining("has no offsets for " + topic.name());
    }
  }
}
