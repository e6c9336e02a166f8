package io.downspout.hdfs.bolt;

import io.downspout.connector.ConnectorBolt;
import io.downspout.connector.SinkSetup;
import io.downspout.connector.TimeSettings;
import io.downspout.connector.internal.value.Selection;
import io.downspout.hdfs.bolt.format.DefaultFileNameFormat;
import io.downspout.hdfs.bolt.format.FileNameFormat;
import io.downspout.hdfs.bolt.rotation.FileRotationPolicy;
import io.downspout.hdfs.bolt.rotation.FileSizeRotationPolicy;
import io.downspout.hdfs.bolt.sync.CountSyncPolicy;
import io.downspout.hdfs.bolt.sync.SyncPolicy;
import io.downspout.hdfs.common.NullPartitioner;
import io.downspout.hdfs.common.Partitioner;
import io.downspout.hdfs.internal.Claimant;
import io.downspout.hdfs.internal.sink.FileSink;
import io.downspout.hdfs.internal.sink.OriginCheck;
import io.downspout.hdfs.internal.sink.RecordEncoder;
import io.downspout.hdfs.internal.sink.SinkPlan;
import io.downspout.hdfs.internal.sink.SinkSettings;
import io.downspout.hdfs.internal.sink.layout.Layout;
import io.downspout.hdfs.internal.sink.path.PartitionPaths;
import java.util.HashMap;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.storm.Config;
import org.apache.storm.task.TopologyContext;
import org.jspecify.annotations.Nullable;

/** What the file bolts have in common. It cannot be extended outside this package. */
public abstract class AbstractHdfsBolt extends ConnectorBolt {
  private static final long serialVersionUID = 1L;
  private static final int MAX_BATCH_RECORDS = 65_536;
  private static final long MAX_BATCH_BYTES = 8 << 20;

  final SinkSettings settings = new SinkSettings();
  FileNameFormat names = new DefaultFileNameFormat();
  SyncPolicy sync = new CountSyncPolicy(1000);
  FileRotationPolicy rotation = new FileSizeRotationPolicy(128, FileSizeRotationPolicy.Units.MB);
  Partitioner partitioner = new NullPartitioner();
  TimeSettings times = TimeSettings.DEFAULT;
  @Nullable Selection selection;
  int tickSeconds = 15;
  int retryCount = 3;

  AbstractHdfsBolt() {}

  abstract Layout layout(Configuration hadoop);

  @Override
  protected final SinkSetup<?> createSink(Map<String, Object> conf, TopologyContext context) {
    if (settings.exactlyOnce) {
      OriginCheck.checkInputs(context);
    }
    names.prepare(conf, context);
    Configuration hadoop = settings.hadoop(conf);
    Layout layout = layout(hadoop);
    SinkPlan plan =
        settings.plan(
            hadoop,
            names,
            layout.packing(),
            rotation,
            Claimant.of(conf, context),
            context.getComponentTasks(context.getThisComponentId()).size());
    return new SinkSetup<>(
        new RecordEncoder(
            layout.selecting(selection),
            partitioner,
            sync,
            PartitionPaths.refusesColons(plan.base())),
        new FileSink(plan).withGauges(context),
        MAX_BATCH_RECORDS,
        MAX_BATCH_BYTES,
        sync.maxDelay(),
        retryCount);
  }

  @Override
  public Map<String, Object> getComponentConfiguration() {
    Map<String, Object> conf = new HashMap<>();
    if (tickSeconds > 0) {
      conf.put(Config.TOPOLOGY_TICK_TUPLE_FREQ_SECS, tickSeconds);
    }
    return conf;
  }
}
