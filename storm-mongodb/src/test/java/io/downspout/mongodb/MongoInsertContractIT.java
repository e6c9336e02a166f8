package io.downspout.mongodb;

import com.mongodb.client.model.IndexOptions;
import io.downspout.connector.internal.value.Utf8;
import io.downspout.mongodb.bolt.MongoInsertBolt;
import io.downspout.mongodb.common.mapper.SimpleMongoMapper;
import io.downspout.mongodb.internal.document.Documents;
import io.downspout.testing.FaultProxy;
import io.downspout.testing.MongoDocuments;
import io.downspout.testing.MongoServer;
import io.downspout.testing.contract.SinkContract;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.apache.storm.topology.IRichBolt;
import org.apache.storm.tuple.ITuple;
import org.apache.storm.tuple.Tuple;
import org.bson.Document;
import org.bson.types.Binary;

class MongoInsertContractIT extends SinkContract {
  final MongoDocuments documents = new MongoDocuments(MongoServer.shared().url());

  /** Gives each document a slot, on which a test can put a unique index. */
  static final class Mapper extends SimpleMongoMapper {
    private final String id;

    Mapper(String id) {
      super("id", "value");
      this.id = id;
    }

    @Override
    public Document toDocument(ITuple tuple) {
      trap((Tuple) tuple);
      return super.toDocument(tuple)
          .append(id, tuple.getValue(0))
          .append("value", Documents.storable("value", tuple.getValue(1), true))
          .append(
              "slot",
              tuple.getValue(0).equals("refused")
                  ? "r0"
                  : id.equals("_id") || tuple.getValue(0).equals("r0")
                      ? tuple.getValue(0)
                      : UUID.randomUUID().toString());
    }
  }

  @Override
  protected IRichBolt newBolt(int batchSize) {
    return new MongoInsertBolt(
            MongoServer.shared().proxiedUrl(), documents.name(), new Mapper("id"))
        .withBatchSize(batchSize);
  }

  @Override
  protected List<Stored> readBack() {
    return documents.all().stream()
        .map(
            found ->
                new Stored(
                    found.getString("id"),
                    found.get("value") instanceof Binary binary
                        ? binary.getData()
                        : Utf8.bytesOf(found.get("value"))))
        .toList();
  }

  @Override
  protected FaultProxy link() {
    return MongoServer.shared().link();
  }

  @Override
  protected void restartServer() {
    MongoServer.shared().restart();
  }

  @Override
  protected List<Object> refusedRecord() {
    documents.with(
        collection ->
            collection.createIndex(new Document("slot", 1), new IndexOptions().unique(true)));
    return List.of("refused", "it takes the slot of r0");
  }

  @Override
  protected boolean canFailOnARecord() {
    return true;
  }

  @Override
  protected boolean replacesById() {
    return false;
  }

  @Override
  protected Set<String> valuesThatDoNotFit() {
    return Set.of("nanoseconds");
  }
}
