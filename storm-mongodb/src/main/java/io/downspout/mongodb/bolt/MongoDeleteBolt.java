package io.downspout.mongodb.bolt;

import static java.util.Objects.requireNonNull;

import io.downspout.connector.SinkSetup;
import io.downspout.mongodb.common.QueryFilterCreator;
import io.downspout.mongodb.internal.MongoSink;
import io.downspout.mongodb.internal.Write;
import java.util.Map;
import org.apache.storm.task.TopologyContext;

/** Deletes the document that each tuple matches, in order and in batches. */
public class MongoDeleteBolt extends AbstractMongoBolt {
  private static final long serialVersionUID = 1L;

  private final QueryFilterCreator filters;
  private boolean many;

  /** Creates a bolt for a collection. */
  public MongoDeleteBolt(String url, String collectionName, QueryFilterCreator queryCreator) {
    super(url, collectionName);
    this.filters = requireNonNull(queryCreator, "queryCreator");
  }

  /** Whether to delete all documents that match. Default false. */
  public MongoDeleteBolt withMany(boolean all) {
    many = all;
    return this;
  }

  @Override
  protected SinkSetup<?> createSink(Map<String, Object> conf, TopologyContext context) {
    return new MongoSink(place, true)
        .setup(tuple -> Write.delete(filters.createFilter(tuple), many), MongoSink.BATCH, null);
  }
}
