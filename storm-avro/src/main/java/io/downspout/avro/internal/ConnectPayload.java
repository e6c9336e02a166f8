package io.downspout.avro.internal;

import static java.util.Objects.requireNonNull;

import io.downspout.connector.BadRecordException;
import io.downspout.connector.format.PayloadFormat;
import io.downspout.connector.internal.model.Missing;
import io.downspout.connector.internal.model.PlainValueConverter;
import io.downspout.connector.internal.support.LruCache;
import io.downspout.connector.internal.value.FieldSelection;
import io.downspout.connector.internal.value.JsonFieldReader;
import io.downspout.connector.internal.value.SourceRecords;
import io.downspout.connector.internal.value.Utf8;
import io.downspout.record.internal.type.RowType;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The payload format of Kafka Connect's JSON converter with schemas: an object with the keys {@code
 * schema} and {@code payload}. The fields are those of the payload, converted by their logical
 * types. Each task has its own copy, which is not thread-safe.
 */
final class ConnectPayload implements PayloadFormat, SourceRecords.TypedFormat {
  private static final long serialVersionUID = 1L;
  private static final int MAX_SCHEMAS = 1000;

  private record Known(ConnectSchema schema, String type) {}

  private final List<String> paths;
  private final boolean exact;
  private final boolean emitsType;
  private transient @Nullable JsonFieldReader envelopes;
  private transient @Nullable LruCache<Object, Known> schemas;

  ConnectPayload(List<String> paths, boolean exact, boolean emitsType) {
    this.paths = List.copyOf(paths);
    this.exact = exact;
    this.emitsType = emitsType;
  }

  @Override
  public List<String> fields() {
    return emitsType
        ? Stream.concat(paths.stream(), Stream.of(SourceRecords.TYPE_FIELD)).toList()
        : paths;
  }

  @Override
  public SourceRecords.Encoding encoding() {
    return SourceRecords.Encoding.TYPED;
  }

  @Override
  public List<Object> decode(byte[] payload) {
    if (envelopes == null || schemas == null) {
      envelopes = new JsonFieldReader(List.of("schema", "payload"), true);
      schemas = new LruCache<>(MAX_SCHEMAS);
    }
    List<Object> envelope = envelopes.parse(Utf8.decodeDocument(payload));
    if (envelope.get(1) == null) {
      return new ArrayList<>(
          Collections.nCopies(fields().size(), exact ? Missing.TOMBSTONE : null));
    }
    if (!(envelope.get(0) instanceof Map<?, ?> schema
        && "struct".equals(schema.get("type"))
        && envelope.get(1) instanceof Map<?, ?>)) {
      throw new BadRecordException(
          "the message is not Connect's schema and payload of a struct; read plain JSON with"
              + " format: json");
    }
    Known known = schemas.get(schema, key -> compile(ConnectSchema.of(schema, "")));
    Map<String, @Nullable Object> record = new LinkedHashMap<>();
    ((Map<?, ?>) requireNonNull(known.schema.read(envelope.get(1))))
        .forEach((name, value) -> record.put(name.toString(), value));
    List<Object> values = FieldSelection.pick(paths, record, "payload");
    if (emitsType) {
      values.add(known.type);
    }
    return exact ? values : PlainValueConverter.inPlace(values);
  }

  private static Known compile(ConnectSchema schema) {
    return new Known(
        schema, AvroTypes.schemaOf((RowType) schema.type().presentBranches().get(0)).toString());
  }

  @Override
  public byte[] encode(List<Object> values) {
    throw new UnsupportedOperationException("the format is only read");
  }
}
