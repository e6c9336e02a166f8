package io.downspout.connector.internal.origin;

import java.util.List;
import org.apache.storm.generated.GlobalStreamId;
import org.apache.storm.grouping.CustomStreamGrouping;
import org.apache.storm.task.WorkerTopologyContext;

/** Sends a record that is read again to the task that had it the first time. */
public final class OriginGrouping implements CustomStreamGrouping {
  private static final long serialVersionUID = 1L;

  private List<List<Integer>> targets = List.of();
  private int index;

  /** A stream with no origins is left to the bolt, which refuses it. */
  @Override
  public void prepare(WorkerTopologyContext context, GlobalStreamId stream, List<Integer> tasks) {
    index = context.getComponentOutputFields(stream).toList().indexOf(Origin.FIELD);
    targets = tasks.stream().sorted().map(List::of).toList();
  }

  @Override
  public List<Integer> chooseTasks(int task, List<Object> values) {
    return targets.get(
        index >= 0 && values.get(index) instanceof Origin origin
            ? origin.shard(targets.size())
            : 0);
  }
}
