package io.downspout.kafka.spout;

import io.downspout.connector.FatalConnectorException;
import io.downspout.connector.Feed;
import io.downspout.connector.internal.settings.JobIdentity;
import io.downspout.connector.internal.timing.IntervalTimer;
import io.downspout.kafka.internal.KafkaClients;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.ApiException;
import org.apache.kafka.common.errors.GroupAuthorizationException;
import org.apache.kafka.common.errors.GroupIdNotFoundException;
import org.apache.storm.task.TopologyContext;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the consumer group that a spout task commits to, and detects other processes that commit
 * to it.
 *
 * <p>One topology file can run with different outputs. Each such {@linkplain JobIdentity job} is
 * identified by a digest of its outputs, but they all have the same default group. The first job to
 * commit keeps that group. Each other job sees this in the {@link CommitMetadata}, and switches to
 * a group of its own, named after its digest. A group that the user has named is never changed.
 *
 * <p>{@link KafkaSource} creates it, and reconnects when {@link #group} changes. Only the source's
 * thread calls it.
 */
final class ConsumerGroupSelector {
  private static final Duration WARNING_INTERVAL = Duration.ofMinutes(1);

  private final String defaultGroup;
  private final @Nullable JobIdentity job;
  private final String committedDigest;
  private final String topologyId;
  private final String taskId;

  /** The ids of the spout's other tasks. */
  private final List<String> otherTaskIds;

  /** A short random id that tells this start of the task from any other. */
  private final String runId = UUID.randomUUID().toString().substring(0, 13);

  /** Runs from the last warning about another process; null before the first warning. */
  private @Nullable IntervalTimer warningInterval;

  private String group;
  private boolean hasChosen;

  /**
   * Starts with the default group. The job is null if the topology was built in Java.
   *
   * @param isNamed whether the user has named the group
   * @param givesOrigins whether the job writes exactly once. It then marks even a named group as
   *     its own, so that a job for which that group is the default notices
   */
  ConsumerGroupSelector(
      String defaultGroup,
      @Nullable JobIdentity job,
      boolean isNamed,
      boolean givesOrigins,
      TopologyContext context) {
    this.defaultGroup = defaultGroup;
    this.job = isNamed ? null : job;
    committedDigest = job == null || (isNamed && !givesOrigins) ? "" : job.digest();
    topologyId = context.getStormId();
    taskId = Integer.toString(context.getThisTaskId());
    otherTaskIds =
        context.getComponentTasks(context.getThisComponentId()).stream()
            .map(Object::toString)
            .filter(other -> !other.equals(taskId))
            .toList();
    group = defaultGroup;
  }

  String group() {
    return group;
  }

  /** Returns the metadata for a commit by this task. */
  CommitMetadata commitMetadata(
      String firstPartitions, String topicId, String lane, String cluster, long offset) {
    return new CommitMetadata(
        topologyId,
        firstPartitions,
        topicId,
        committedDigest,
        taskId,
        runId,
        lane,
        cluster,
        offset);
  }

  /**
   * Chooses between the default group and the job's own, once. Only offsets in the spout's
   * partitions are considered.
   */
  void choose(List<TopicPartition> all, Admin admin, Feed feed) {
    if (job == null || hasChosen || all.isEmpty()) {
      return;
    }
    if (hasOwnGroup(job, all, admin)) {
      group = job.ownName(defaultGroup);
    } else {
      List<CommitMetadata> commits =
          offsetsOf(defaultGroup, all, admin).values().stream().map(CommitMetadata::of).toList();
      commits.forEach(metadata -> switchGroupIfTaken(metadata, feed));
      if (job.isNew()
          && !commits.isEmpty()
          && commits.stream().allMatch(metadata -> metadata.jobDigest().isEmpty())) {
        feed.report(
            "this job goes on from the offsets in the group "
                + defaultGroup
                + ", which do not say whose they are; if it is a new one, stop it and give it a"
                + " group of its own");
      }
    }
    hasChosen = true;
  }

  /**
   * Whether the job already has offsets in a group of its own. If the job has gained an output, and
   * so a new digest, its offsets are first moved from its previous group. A forbidden group counts
   * as empty, because a cluster's ACLs may allow only the default group.
   */
  private boolean hasOwnGroup(JobIdentity own, List<TopicPartition> all, Admin admin) {
    Map<TopicPartition, OffsetAndMetadata> currentGroupOffsets = Map.of();
    for (String digest : own.digests()) {
      String name = defaultGroup + "-" + digest;
      Map<TopicPartition, OffsetAndMetadata> stored;
      try {
        stored = offsetsOf(name, all, admin);
      } catch (GroupAuthorizationException | GroupIdNotFoundException e) {
        continue;
      }
      if (digest.equals(own.digest())) {
        currentGroupOffsets = stored;
      } else if (!stored.isEmpty()
          && stored.entrySet().containsAll(currentGroupOffsets.entrySet())) {
        // A move takes several commits, so this also completes a move that was interrupted.
        moveOffsets(stored, name, own.ownName(defaultGroup), admin);
        return true;
      }
    }
    return !currentGroupOffsets.isEmpty();
  }

  private static void moveOffsets(
      Map<TopicPartition, OffsetAndMetadata> offsets, String from, String to, Admin admin) {
    try {
      List<Map<TopicPartition, OffsetAndMetadata>> chunks = CommitChunks.split(to, offsets);
      chunks.forEach(chunk -> KafkaClients.await(admin.alterConsumerGroupOffsets(to, chunk).all()));
      chunks.forEach(
          chunk ->
              KafkaClients.await(admin.deleteConsumerGroupOffsets(from, chunk.keySet()).all()));
    } catch (ApiException e) {
      // Another task may have moved the offsets first, or the old group may be in use. Either is
      // harmless if the new group has offsets.
      if (offsetsOf(to, List.copyOf(offsets.keySet()), admin).isEmpty()) {
        throw e;
      }
    }
  }

  private static Map<TopicPartition, OffsetAndMetadata> offsetsOf(
      String group, List<TopicPartition> all, Admin admin) {
    Map<TopicPartition, OffsetAndMetadata> stored =
        new HashMap<>(
            KafkaClients.await(
                admin.listConsumerGroupOffsets(group).partitionsToOffsetAndMetadata()));
    stored.keySet().retainAll(Set.copyOf(all));
    stored.values().removeIf(Objects::isNull);
    return stored;
  }

  /**
   * Switches to the job's own group if another job committed this offset in the default group. That
   * can happen at any time, as when two jobs start at the same moment.
   */
  void switchGroupIfTaken(CommitMetadata metadata, Feed feed) {
    if (job != null
        && group.equals(defaultGroup)
        && !metadata.jobDigest().isEmpty()
        && !job.digests().contains(metadata.jobDigest())) {
      if (job.hasOutput()) {
        throw new FatalConnectorException(
            "this job's output has records from the group "
                + defaultGroup
                + ", but a job with other outputs has since moved that group's offsets. To go on"
                + " without the records that it has read, set group: "
                + defaultGroup
                + ", or a group with a copy of its offsets if that job will run too. To read"
                + " everything again, set another group");
      }
      group = job.ownName(defaultGroup);
      feed.report(
          "the group "
              + defaultGroup
              + " belongs to a job with other outputs, so this one starts afresh in the group "
              + group
              + ". To go on from that job's offsets, set group to "
              + defaultGroup);
    }
  }

  /**
   * Applies {@link #switchGroupIfTaken} to the committed offsets of all partitions, including those
   * of other group members.
   */
  void switchGroupIfAnyTaken(List<TopicPartition> all, Consumer<?, ?> kafka, Feed feed) {
    if (job != null && group.equals(defaultGroup) && !all.isEmpty()) {
      kafka.committed(Set.copyOf(all)).values().stream()
          .filter(Objects::nonNull)
          .forEach(offset -> switchGroupIfTaken(CommitMetadata.of(offset), feed));
    }
  }

  /**
   * Warns, at most once a minute, if another process has overwritten an offset that this task
   * committed. Another task of the same spout may do so when a partition moves, which is no reason
   * to warn.
   */
  void warnIfOverwritten(TopicPartition partition, CommitMetadata metadata, Feed feed) {
    boolean isOtherTask =
        metadata.topologyId().equals(topologyId) && otherTaskIds.contains(metadata.taskId());
    if (!metadata.runId().equals(runId)
        && !isOtherTask
        && (warningInterval == null || warningInterval.elapsed())) {
      warningInterval = new IntervalTimer(WARNING_INTERVAL);
      feed.report(
          "another live process commits "
              + partition
              + " in the group "
              + group
              + ", so both read every record, and each moves the other's offsets. Stop one, give"
              + " each its own group, or share the partitions with assign: group");
    }
  }
}
