package io.downspout.hdfs.internal.sink;

import io.downspout.hdfs.bolt.format.FileNameFormat;
import io.downspout.hdfs.bolt.rotation.FileRotationPolicy;
import io.downspout.hdfs.common.rotation.RotationAction;
import io.downspout.hdfs.internal.Claimant;
import io.downspout.hdfs.internal.sink.layout.Packing;
import java.util.List;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;

/**
 * Everything that one task's files depend on.
 *
 * @param base the output folder
 * @param tasks how many tasks the component has
 */
public record SinkPlan(
    Path base,
    Configuration hadoop,
    FileNameFormat names,
    Packing packing,
    FileRotationPolicy rotation,
    List<RotationAction> actions,
    int maxOpenFiles,
    boolean exactlyOnce,
    Claimant task,
    int tasks) {
  /** Returns this plan with an action before the others. */
  public SinkPlan startingWith(RotationAction first) {
    return new SinkPlan(
        base,
        hadoop,
        names,
        packing,
        rotation,
        Stream.concat(Stream.of(first), actions.stream()).toList(),
        maxOpenFiles,
        exactlyOnce,
        task,
        tasks);
  }

  /** Returns this plan for another folder. */
  SinkPlan in(Path folder) {
    return new SinkPlan(
        folder, hadoop, names, packing, rotation, actions, maxOpenFiles, exactlyOnce, task, tasks);
  }
}
