package io.downspout.solr;

import static org.assertj.core.api.Assertions.assertThat;

import io.downspout.connector.internal.value.Utf8;
import io.downspout.solr.bolt.SolrUpdateBolt;
import io.downspout.solr.config.SolrConfig;
import io.downspout.solr.internal.client.Documents;
import io.downspout.solr.mapper.SolrMapper;
import io.downspout.testing.FaultProxy;
import io.downspout.testing.SolrDocuments;
import io.downspout.testing.SolrServer;
import io.downspout.testing.contract.SinkContract;
import java.util.List;
import java.util.Set;
import org.apache.solr.client.solrj.request.UpdateRequest;
import org.apache.solr.common.SolrInputDocument;
import org.apache.storm.topology.IRichBolt;
import org.apache.storm.tuple.Tuple;

class SolrBoltContractIT extends SinkContract {
  private final SolrDocuments documents =
      new SolrDocuments(SolrServer.shared().url(), "strict").emptied();

  @Override
  protected IRichBolt newBolt(int batchSize) {
    return new Own(
            new SolrConfig(SolrServer.shared().proxiedUrl()),
            (Requests)
                tuple -> {
                  trap((Tuple) tuple);
                  SolrInputDocument document = new SolrInputDocument("id", tuple.getString(0));
                  Documents.put(
                      document,
                      tuple.getString(0).equals("refused")
                          ? "n_i"
                          : tuple.getValue(1) instanceof byte[] ? "value_bin" : "value_stored",
                      tuple.getValue(1));
                  return new UpdateRequest().add(document);
                })
        .withBatchSize(batchSize);
  }

  @Override
  protected List<Stored> readBack() {
    return documents.all().stream()
        .map(
            found ->
                new Stored(
                    (String) found.get("id"),
                    Utf8.bytesOf(
                        found.get(found.containsKey("value_bin") ? "value_bin" : "value_stored"))))
        .toList();
  }

  @Override
  protected FaultProxy link() {
    return SolrServer.shared().link();
  }

  @Override
  protected void restartServer() {
    SolrServer.shared().restart();
  }

  @Override
  protected List<Object> refusedRecord() {
    return List.of("refused", "no number");
  }

  @Override
  protected boolean canFailOnARecord() {
    return true;
  }

  @Override
  protected boolean replacesById() {
    return true;
  }

  /** The field takes one value. */
  @Override
  protected Set<String> valuesThatDoNotFit() {
    return Set.of("list");
  }

  private static final class Own extends SolrUpdateBolt {
    Own(SolrConfig config, SolrMapper mapper) {
      super(config, mapper);
    }

    @Override
    protected void process(Tuple tuple) {
      assertThat(collector).isNotNull();
      super.process(tuple);
    }
  }
}
