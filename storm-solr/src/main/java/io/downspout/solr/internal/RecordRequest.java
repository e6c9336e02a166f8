package io.downspout.solr.internal;

import io.downspout.connector.BadRecordException;
import io.downspout.connector.internal.model.Missing;
import io.downspout.connector.internal.shape.BuiltInType;
import io.downspout.connector.internal.value.JsonWriter;
import io.downspout.connector.internal.value.Paths;
import io.downspout.connector.internal.value.Selection;
import io.downspout.connector.internal.value.Utf8;
import io.downspout.solr.internal.client.Documents;
import io.downspout.solr.internal.client.JsonRequest;
import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.solr.client.solrj.SolrRequest;
import org.apache.solr.client.solrj.request.UpdateRequest;
import org.apache.solr.common.SolrInputDocument;
import org.apache.storm.tuple.Tuple;
import org.jspecify.annotations.Nullable;

/**
 * What a record does to its collection, in the short form.
 *
 * @param json the field that holds the whole document, or null
 * @param id the field that holds the id, or null if only the document has it
 * @param deletes whether every record deletes, and not only a tombstone
 */
record RecordRequest(
    Selection fields,
    @Nullable String json,
    @Nullable String id,
    boolean deletes,
    boolean tombstonesDelete)
    implements Serializable {
  private static final String ID = "id";

  SolrRequest<?> of(Tuple tuple) {
    if (isDelete(tuple)) {
      return new UpdateRequest().deleteById(idOf(tuple));
    }
    return json != null
        ? new JsonRequest(
            JsonRequest.DOCUMENTS, List.of(JsonRequest.documentOf(Paths.orNull(tuple, json))))
        : new UpdateRequest().add(document(tuple));
  }

  /** Says what {@link #of} does, for people. */
  String describe(Tuple tuple) {
    if (isDelete(tuple)) {
      return "delete " + idOf(tuple);
    }
    if (of(tuple) instanceof JsonRequest request) {
      return "add  " + BuiltInType.shown(request.body);
    }
    Map<String, Object> values = new LinkedHashMap<>();
    document(tuple).forEach(field -> values.put(field.getName(), field.getValue()));
    return "add  " + JsonWriter.text(values);
  }

  private boolean isDelete(Tuple tuple) {
    return deletes || (tombstonesDelete && Missing.isTombstone(tuple.getValues()));
  }

  private SolrInputDocument document(Tuple tuple) {
    SolrInputDocument document = new SolrInputDocument();
    fields.forEach(tuple, (name, value) -> Documents.put(document, name, value));
    if (id != null) {
      document.setField(ID, idOf(tuple));
    }
    return document;
  }

  private String idOf(Tuple tuple) {
    int own = fields.names().indexOf(ID);
    String field = id != null ? id : own < 0 ? null : fields.paths().get(own);
    Object value = field == null ? Missing.TOMBSTONE : Paths.in(tuple, field);
    if (value == null || value instanceof Missing) {
      throw new BadRecordException(
          Missing.TOMBSTONE.equals(value)
              ? "a tombstone has no payload to take the id from; set id to the message's key"
              : "the field " + field + " is " + (value == null ? "null" : "missing"));
    }
    return Utf8.textOf(value);
  }
}
