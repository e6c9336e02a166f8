package io.downspout.solr;

import static org.assertj.core.api.Assertions.assertThat;

import io.downspout.solr.internal.client.CollectionSchema;
import io.downspout.testing.SolrDocuments;
import io.downspout.testing.SolrServer;
import java.util.stream.Stream;
import org.apache.solr.common.SolrInputDocument;
import org.apache.solr.common.SolrInputField;
import org.junit.jupiter.api.Test;

class CollectionSchemaIT {
  @Test
  void aValueThatSolrWouldSilentlyChangeIsDetectedByItsFieldType() {
    CollectionSchema schema = new CollectionSchema();
    new SolrDocuments(SolrServer.shared().url(), "strict")
        .with(
            client -> {
              schema.refreshIfDue(client, "strict");
              return schema;
            });

    assertThat(
            Stream.of(
                    "ok_b=yes",
                    "at_dt=2026-03-14T09:05:00.123456Z",
                    "n_f=1e60",
                    "ok_b=false",
                    "at_dt=2026-03-14T09:05:00.123000Z",
                    "n_f=0.1",
                    "n_s=1e60")
                .map(pair -> schema.findViolation(new SolrInputDocument(pair.split("=", 2)))))
        .containsExactly(
            "field ok_b: yes does not fit a BoolField",
            "field at_dt: 2026-03-14T09:05:00.123456Z does not fit a DateField",
            "field n_f: 1e60 does not fit a FloatField",
            null,
            null,
            null,
            null);
  }

  @Test
  void aTimeThatNamesAnInstantIsSentInUtc() {
    CollectionSchema schema = new CollectionSchema();
    new SolrDocuments(SolrServer.shared().url(), "strict")
        .with(
            client -> {
              schema.refreshIfDue(client, "strict");
              return schema;
            });
    SolrInputDocument document =
        new SolrInputDocument(
            "a_dt",
            "2026-03-14T10:05:00+01:00",
            "b_dt",
            "1773479100000",
            "c_dt",
            "NOW",
            "d_dt",
            "2026-03-14 09:05");

    schema.normalizeDates(document);

    assertThat(document.values())
        .extracting(SolrInputField::getValue)
        .containsExactly("2026-03-14T09:05:00Z", "2026-03-14T09:05:00Z", "NOW", "2026-03-14 09:05");
  }
}
