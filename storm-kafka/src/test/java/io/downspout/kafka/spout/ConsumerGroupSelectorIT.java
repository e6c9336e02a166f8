package io.downspout.kafka.spout;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.downspout.connector.internal.settings.JobIdentity;
import io.downspout.testing.KafkaServer;
import io.downspout.testing.KafkaTopic;
import io.downspout.testing.contract.SpoutDriver;
import io.downspout.testing.contract.TestTask;
import io.downspout.testing.contract.Waiting;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.storm.Config;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Tests the choice of consumer group when one topology file runs as two jobs (with different
 * outputs), or one job is started twice.
 */
class ConsumerGroupSelectorIT {
  private final KafkaTopic topic = new KafkaTopic(2);
  private boolean assignedByGroup;
  private final String defaultGroup = topic.name() + "-" + TestTask.COMPONENT;

  private SpoutDriver start(String... outputs) {
    return start(JobIdentity.writingTo(List.of(outputs), false));
  }

  private SpoutDriver start(JobIdentity job) {
    return new SpoutDriver(
        new KafkaSpout<>(
            KafkaSpoutConfig.builder(KafkaServer.shared().bootstrap(), topic.name())
                .setAssignedByGroup(assignedByGroup)
                .setOffsetCommitPeriodMs(300)
                .setPartitionRefreshPeriodMs(100)
                .setPollTimeoutMs(20)
                .setProp("fetch.max.wait.ms", 20)
                .build()),
        Map.of(Config.TOPOLOGY_NAME, topic.name(), JobIdentity.KEY, job.asSetting()));
  }

  /** Runs the job with these outputs until it is idle, and returns the records' values. */
  private List<Object> run(String... outputs) {
    try (SpoutDriver spout = start(outputs)) {
      return spout.drain().stream().map(tuple -> tuple.values().get(4)).toList();
    }
  }

  @Test
  void eachJobReadsEverythingOnceAndTheFirstKeepsTheDefaultGroup() {
    topic.write(0, Stream.of("a"));
    assertThat(run("one")).containsExactly("a");
    assertThat(run("two")).containsExactly("a");
    topic.write(0, Stream.of("b"));

    assertThat(run("two")).containsExactly("b");
    assertThat(topic.committed(defaultGroup, 0)).isOne();
    assertThat(run("one", "an added output")).containsExactly("b");
    assertThat(run("two", "an added output")).isEmpty();
    assertThat(run("two", "another")).as("a second successor").containsExactly("a", "b");
  }

  @Test
  void offsetsWithNoJobDigestBelongToTheFirstJobThatRuns() {
    topic.write(0, Stream.of("a", "b"));
    KafkaTopic.join(
        topic
            .admin()
            .alterConsumerGroupOffsets(
                defaultGroup, Map.of(topic.partition(0), new OffsetAndMetadata(1)))
            .all());

    assertThat(run("one")).containsExactly("b");
    assertThat(run("two")).containsExactly("a", "b");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void twoJobsThatStartTogetherEndUpInSeparateGroups(boolean asMembers) {
    assignedByGroup = asMembers;
    try (SpoutDriver one = start("one");
        SpoutDriver two = start("two")) {
      Waiting.until(
          "one to leave the group", () -> !one.errors().isEmpty() || !two.errors().isEmpty());
      one.drain();
      two.drain();
    }
    topic.write(0, Stream.of("a"));

    assertThat(run("one")).containsExactly("a");
    assertThat(run("two")).containsExactly("a");
  }

  @Test
  void aSecondLiveProcessOfOneJobIsReported() {
    try (SpoutDriver one = start("one")) {
      one.drain();
      assertThat(one.errors()).isEmpty();
      try (SpoutDriver second =
          new SpoutDriver(
              new KafkaSpout<>(
                  KafkaSpoutConfig.builder(KafkaServer.shared().bootstrap(), topic.name())
                      .setGroupId(defaultGroup)
                      .setOffsetCommitPeriodMs(50)
                      .setPollTimeoutMs(20)
                      .build()),
              Map.of())) {
        second.drain();
        Waiting.until("the report", () -> !one.errors().isEmpty());
      }
      assertThat(one.errors())
          .first()
          .asString()
          .contains("another live process", defaultGroup, "assign: group");
    }
  }

  @Test
  void anInterruptedMoveOfOffsetsIsCompleted() {
    topic.write(1, Stream.of("a"));
    run("one");
    run("two");
    String from = JobIdentity.writingTo(List.of("two"), false).ownName(defaultGroup);
    String to = JobIdentity.writingTo(List.of("two", "added"), false).ownName(defaultGroup);
    OffsetAndMetadata moved =
        KafkaTopic.join(
                topic.admin().listConsumerGroupOffsets(from).partitionsToOffsetAndMetadata())
            .get(topic.partition(0));
    KafkaTopic.join(
        topic.admin().alterConsumerGroupOffsets(to, Map.of(topic.partition(0), moved)).all());
    assertThat(run("two", "added")).isEmpty();
  }

  @Test
  void aJobWhoseOutputHasRecordsDoesNotStartAfreshWhenItsGroupIsTaken() {
    topic.write(0, Stream.of("a"));
    run("one");

    try (SpoutDriver spout =
        start(
            new JobIdentity(JobIdentity.writingTo(List.of("two"), false).digests(), false, true))) {
      assertThatThrownBy(spout::drain).hasStackTraceContaining("set group: " + defaultGroup);
    }
  }
}
