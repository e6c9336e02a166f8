package io.downspout.mongodb.bolt;

import static java.util.Objects.requireNonNull;

import io.downspout.connector.SinkSetup;
import io.downspout.mongodb.common.mapper.MongoMapper;
import io.downspout.mongodb.internal.MongoSink;
import io.downspout.mongodb.internal.Write;
import java.time.Duration;
import java.util.Map;
import org.apache.storm.Config;
import org.apache.storm.task.TopologyContext;
import org.jspecify.annotations.Nullable;

/**
 * Inserts a document for each tuple. If the mapper gives it an {@code _id}, a replay is harmless.
 */
public class MongoInsertBolt extends AbstractMongoBolt {
  private static final long serialVersionUID = 1L;

  private final MongoMapper mapper;
  private int batchSize = 15_000;
  private boolean ordered = true;
  private @Nullable Duration linger;

  /** Creates a bolt for a collection. */
  public MongoInsertBolt(String url, String collectionName, MongoMapper mapper) {
    super(url, collectionName);
    this.mapper = requireNonNull(mapper, "mapper");
  }

  /** Sets the most tuples in a batch. Default 15,000. */
  public MongoInsertBolt withBatchSize(int size) {
    batchSize = size;
    return this;
  }

  /** Whether the server inserts in order, up to the first refusal in a batch. Default true. */
  public MongoInsertBolt withOrdered(boolean inOrder) {
    ordered = inOrder;
    return this;
  }

  /**
   * Sets how long a tuple waits at most for its batch to fill. Default, and for 0: the linger time.
   */
  public MongoInsertBolt withFlushIntervalSecs(int seconds) {
    linger = seconds > 0 ? Duration.ofSeconds(seconds) : null;
    return this;
  }

  @Override
  protected SinkSetup<?> createSink(Map<String, Object> conf, TopologyContext context) {
    return new MongoSink(place, ordered)
        .setup(tuple -> Write.insert(mapper.toDocument(tuple)), batchSize, linger);
  }

  /** A subclass may flush at ticks, so it gets them even if it overrides {@code execute}. */
  @Override
  public Map<String, Object> getComponentConfiguration() {
    Map<String, Object> conf = super.getComponentConfiguration();
    conf.putIfAbsent(
        Config.TOPOLOGY_TICK_TUPLE_FREQ_SECS, linger == null ? 1 : (int) linger.toSeconds());
    return conf;
  }
}
