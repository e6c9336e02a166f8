package io.downspout.hbase.bolt;

import static java.util.Objects.requireNonNull;

import io.downspout.connector.ConnectorBolt;
import io.downspout.connector.Encoder;
import io.downspout.connector.SinkSetup;
import io.downspout.hbase.bolt.mapper.HBaseMapper;
import io.downspout.hbase.common.HBaseClient;
import io.downspout.hbase.internal.Change;
import io.downspout.hbase.internal.HBaseSink;
import io.downspout.hbase.internal.HBaseTable;
import java.time.Duration;
import java.util.Map;
import org.apache.hadoop.hbase.client.Durability;
import org.apache.hadoop.io.IOUtils;
import org.apache.storm.task.OutputCollector;
import org.apache.storm.task.TopologyContext;
import org.jspecify.annotations.Nullable;

/**
 * What the HBase bolts have in common. A subclass may use {@link #hBaseClient} and ack by itself,
 * or pass a tuple to {@code super.execute}, which writes what the mapper makes of it and acks.
 */
public abstract class AbstractHBaseBolt extends ConnectorBolt {
  private static final long serialVersionUID = 1L;
  static final int BATCH = 15_000;

  /** The table, from {@link #prepare} on. It connects only if it is used. */
  protected transient @Nullable HBaseClient hBaseClient;

  /** The table's name. */
  protected String tableName;

  /** Finds a tuple's row and columns. */
  protected HBaseMapper mapper;

  /** The topology setting that holds a map of HBase settings, or null. */
  protected @Nullable String configKey;

  /** Creates a bolt for a table. */
  public AbstractHBaseBolt(String tableName, HBaseMapper mapper) {
    this.tableName = tableName;
    this.mapper = requireNonNull(mapper, "mapper");
  }

  @Override
  public void prepare(
      Map<String, Object> conf, TopologyContext context, OutputCollector collector) {
    hBaseClient = HBaseClient.of(conf, configKey, tableName);
    super.prepare(conf, context, collector);
  }

  @Override
  protected SinkSetup<?> createSink(Map<String, Object> conf, TopologyContext context) {
    return writing(table(conf), Durability.SYNC_WAL, BATCH, null);
  }

  final HBaseTable table(Map<String, Object> conf) {
    return new HBaseTable(conf, configKey, Map.of(), tableName);
  }

  final SinkSetup<?> writing(
      HBaseTable target, Durability durability, int batchSize, @Nullable Duration linger) {
    return new SinkSetup<>(
        Encoder.of(tuple -> Change.of(mapper.rowKey(tuple), mapper.columns(tuple)), Change::size),
        new HBaseSink(target, durability, null),
        batchSize,
        8 << 20,
        linger,
        1);
  }

  @Override
  public void cleanup() {
    super.cleanup();
    IOUtils.closeStream(hBaseClient);
  }
}
