package io.downspout.record.internal.decode;

import io.downspout.connector.TimeSettings;
import io.downspout.record.internal.row.LeftOutKeyLog;
import io.downspout.record.internal.row.LeftOutKeys;
import io.downspout.record.internal.row.RowOutput;
import io.downspout.record.internal.row.ValueEncoders;
import io.downspout.record.internal.type.RowType;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What the parts of one thread's decoder share: the rows that are being written, the current
 * record's values for the partitioner, and the count of the values that the columns leave out.
 */
final class DecoderContext implements LeftOutKeys {
  final RowOutput out = new RowOutput();
  final ValueEncoders encoders;
  final @Nullable Object[] partitionValues;
  final RowBatchDecoder.Partitioning partitioning;
  long leftOutCount;
  private final Set<String> named = new HashSet<>();
  private final List<String> newPaths = new ArrayList<>();

  DecoderContext(TimeSettings times, RowBatchDecoder.Partitioning partitioning) {
    this.partitioning = partitioning;
    partitionValues = new Object[partitioning.fields().size()];
    encoders = new ValueEncoders(times, this);
  }

  @Override
  public void add(String parent, String key) {
    counterOf(RowType.join(parent, key)).run();
  }

  /** Returns the action that counts a value of a key which has no column. */
  Runnable counterOf(String path) {
    if (partitioning.fields().contains(path)) {
      return () -> {};
    }
    return () -> {
      leftOutCount++;
      if (named.size() < LeftOutKeyLog.MAX_NAMED && named.add(path)) {
        newPaths.add(path);
      }
    };
  }

  int newPathCount() {
    return newPaths.size();
  }

  /** Forgets the new paths from an index on, as their record was declined. */
  void forgetNewPaths(int from) {
    List<String> forgotten = newPaths.subList(from, newPaths.size());
    forgotten.forEach(named::remove);
    forgotten.clear();
  }

  /** Returns the paths that have been left out for the first time since the last call. */
  List<String> takeNewPaths() {
    List<String> paths = List.copyOf(newPaths);
    newPaths.clear();
    return paths;
  }
}
