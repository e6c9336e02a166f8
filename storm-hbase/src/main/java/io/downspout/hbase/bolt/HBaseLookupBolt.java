package io.downspout.hbase.bolt;

import static java.util.Objects.requireNonNull;

import io.downspout.connector.SinkSetup;
import io.downspout.hbase.bolt.mapper.HBaseMapper;
import io.downspout.hbase.bolt.mapper.HBaseProjectionCriteria;
import io.downspout.hbase.bolt.mapper.HBaseValueMapper;
import io.downspout.hbase.internal.RowFinder;
import java.util.Map;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.jspecify.annotations.Nullable;

/**
 * Looks up each tuple's row, in batches. The settings {@code hbase.cache.enable} (false), {@code
 * hbase.cache.size} (1,000) and {@code hbase.cache.ttl.seconds} (300) give it a cache.
 */
public class HBaseLookupBolt extends AbstractHBaseBolt {
  private static final long serialVersionUID = 1L;

  private final HBaseValueMapper values;

  private @Nullable HBaseProjectionCriteria projection;

  /** Creates a bolt. Of the first mapper, only the row key is used. */
  public HBaseLookupBolt(String tableName, HBaseMapper mapper, HBaseValueMapper rowToTupleMapper) {
    super(tableName, mapper);
    this.values = requireNonNull(rowToTupleMapper, "rowToTupleMapper");
  }

  /** Names the topology setting that holds a map of HBase settings. */
  public HBaseLookupBolt withConfigKey(String key) {
    configKey = key;
    return this;
  }

  /** Limits what is fetched. Default: the whole row. */
  public HBaseLookupBolt withProjectionCriteria(HBaseProjectionCriteria criteria) {
    projection = criteria;
    return this;
  }

  @Override
  protected SinkSetup<?> createSink(Map<String, Object> conf, TopologyContext context) {
    return new RowFinder(table(conf), projection).setup(mapper::rowKey, values::toValues, conf);
  }

  @Override
  public void declareOutputFields(OutputFieldsDeclarer declarer) {
    super.declareOutputFields(declarer);
    values.declareOutputFields(declarer);
  }
}
