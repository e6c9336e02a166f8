package io.downspout.kafka.spout;

/** The same promises, with partitions that the group assigns. */
class GroupMemberContractIT extends KafkaSpoutContractIT {
  @Override
  boolean joinsGroup() {
    return true;
  }
}
