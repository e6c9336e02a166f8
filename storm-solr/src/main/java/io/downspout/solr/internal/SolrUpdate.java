package io.downspout.solr.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import io.downspout.solr.internal.client.CollectionSchema;
import io.downspout.solr.internal.client.InputDocuments;
import io.downspout.solr.internal.client.JsonUpdateRequest;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.solr.client.solrj.SolrRequest;
import org.apache.solr.client.solrj.request.AbstractUpdateRequest;
import org.apache.solr.client.solrj.request.UpdateRequest;
import org.apache.solr.common.SolrInputDocument;

/**
 * The request that one tuple causes. This is the record type of {@link SolrSink}.
 *
 * @param kind says which other updates this one can be merged with
 * @param request completes the request on the sink's thread, once the schema is known; it may throw
 *     a {@code BadRecordException}
 * @param size the estimated size in bytes
 */
public record SolrUpdate(Kind kind, Function<CollectionSchema, SolrRequest<?>> request, int size) {
  /**
   * Consecutive updates of the same kind are merged into one request, except those of the kind
   * {@code ALONE}. Adds and deletes are separate kinds, because within a request Solr applies all
   * adds before any delete.
   */
  enum Kind {
    ADD,
    DELETE,
    JSON,
    ALONE
  }

  /**
   * Returns the update for a mapper's request. A request is sent alone if it has settings of its
   * own, or if it is not safe to send twice, as when it has a version.
   */
  static SolrUpdate of(SolrRequest<?> request) {
    if (request instanceof JsonUpdateRequest json) {
      return new SolrUpdate(
          json.getPath().equals(JsonUpdateRequest.DOCUMENTS_PATH)
                  && hasNoSettings(json)
                  && !new String(json.body, ISO_8859_1).contains("\"_version_\"")
              ? Kind.JSON
              : Kind.ALONE,
          json::withoutBlanks,
          json.body.length);
    }
    if (!(request instanceof UpdateRequest update)) {
      return new SolrUpdate(Kind.ALONE, schema -> request, 1000);
    }
    Map<SolrInputDocument, Map<String, Object>> adds =
        requireNonNullElse(update.getDocumentsMap(), Map.of());
    Map<String, Map<String, Object>> deletes =
        requireNonNullElse(update.getDeleteByIdMap(), Map.of());
    boolean isMergeable =
        hasNoSettings(update)
            && update.getPath().equals("/update")
            && update.getDeleteQuery() == null
            && update.getDocIterator() == null
            && adds.isEmpty() != deletes.isEmpty();
    long size = InputDocuments.sizeOf(deletes.keySet());
    for (Map.Entry<SolrInputDocument, Map<String, Object>> add : adds.entrySet()) {
      isMergeable &= add.getValue() == null && InputDocuments.isIdempotent(add.getKey());
      size += InputDocuments.sizeOf(add.getKey());
    }
    for (Map<String, Object> options : deletes.values()) {
      isMergeable &= options == null;
    }
    return new SolrUpdate(
        !isMergeable ? Kind.ALONE : adds.isEmpty() ? Kind.DELETE : Kind.ADD,
        schema -> {
          adds.keySet().forEach(schema::dropBlanks);
          adds.keySet().forEach(schema::normalizeDates);
          return update;
        },
        (int) Math.min(size, Integer.MAX_VALUE));
  }

  private static boolean hasNoSettings(AbstractUpdateRequest request) {
    return request.getParams() == null
        && request.getCommitWithin() < 0
        && request.getBasicAuthUser() == null;
  }

  /** Merges the completed requests of some updates of the same kind into one request. */
  static SolrRequest<?> merge(Kind kind, List<SolrRequest<?>> requests, CollectionSchema schema) {
    if (kind == Kind.ALONE) {
      return requests.get(0);
    }
    if (kind == Kind.JSON) {
      return new JsonUpdateRequest(
          JsonUpdateRequest.DOCUMENTS_PATH,
          requests.stream().map(request -> ((JsonUpdateRequest) request).body).toList());
    }
    UpdateRequest merged = new UpdateRequest();
    // SolrJ routes by the field "id". With another unique key, it would send changes to the same
    // document by different routes.
    merged.setSendToLeaders(schema.uniqueKey().equals("id"));
    for (SolrRequest<?> request : requests) {
      if (kind == Kind.ADD) {
        ((UpdateRequest) request).getDocumentsMap().keySet().forEach(merged::add);
      } else {
        merged.deleteById(((UpdateRequest) request).getDeleteById());
      }
    }
    return merged;
  }
}
