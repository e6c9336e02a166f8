package io.downspout.mongodb.bolt;

import static java.util.Objects.requireNonNull;

import com.esotericsoftware.kryo.serializers.JavaSerializer;
import io.downspout.connector.SinkSetup;
import io.downspout.mongodb.common.QueryFilterCreator;
import io.downspout.mongodb.common.mapper.MongoLookupMapper;
import io.downspout.mongodb.internal.DocumentFinder;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.storm.Config;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.bson.Document;
import org.bson.types.Binary;
import org.bson.types.Decimal128;
import org.bson.types.ObjectId;

/**
 * Looks up the first document that each tuple matches, in batches. The settings {@code
 * mongodb.cache.enable} (false), {@code mongodb.cache.size} (1,000) and {@code
 * mongodb.cache.ttl.seconds} (300) give it a cache.
 */
public class MongoLookupBolt extends AbstractMongoBolt {
  private static final long serialVersionUID = 1L;

  private final QueryFilterCreator filters;
  private final MongoLookupMapper mapper;

  /** Creates a bolt for a collection. */
  public MongoLookupBolt(
      String url,
      String collectionName,
      QueryFilterCreator queryCreator,
      MongoLookupMapper mapper) {
    super(url, collectionName);
    this.filters = requireNonNull(queryCreator, "queryCreator");
    this.mapper = requireNonNull(mapper, "mapper");
  }

  @Override
  protected SinkSetup<?> createSink(Map<String, Object> conf, TopologyContext context) {
    return new DocumentFinder(place).setup(filters, mapper, conf);
  }

  @Override
  public void declareOutputFields(OutputFieldsDeclarer declarer) {
    super.declareOutputFields(declarer);
    mapper.declareOutputFields(declarer);
  }

  /** Lets the types that documents hold cross workers. */
  @Override
  public Map<String, Object> getComponentConfiguration() {
    Map<String, Object> conf = super.getComponentConfiguration();
    conf.put(
        Config.TOPOLOGY_KRYO_REGISTER,
        List.of(
            Document.class.getName(),
            Date.class.getName(),
            Stream.of(ObjectId.class, Binary.class, Decimal128.class, UUID.class)
                .collect(
                    Collectors.toMap(Class::getName, type -> JavaSerializer.class.getName()))));
    return conf;
  }
}
