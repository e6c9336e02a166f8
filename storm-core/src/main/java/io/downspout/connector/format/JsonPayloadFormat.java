package io.downspout.connector.format;

import io.downspout.connector.internal.rows.RawMessage;
import io.downspout.connector.internal.value.JsonFieldReader;
import io.downspout.connector.internal.value.JsonWriter;
import io.downspout.connector.internal.value.Utf8;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The format of a payload that is one JSON object. Confluent's prefix of a zero byte and a schema
 * id is skipped, as JSON can be read without the schema. Each task has its own copy.
 */
final class JsonPayloadFormat implements PayloadFormat, RawMessage.Deferring {
  private static final long serialVersionUID = 1L;

  private static final int CONFLUENT_PREFIX_BYTES = 5;
  private final List<String> fields;

  /**
   * Whether to decode to {@linkplain io.downspout.connector.ExactValues exact values}, which keep a
   * number's digits and tell a missing key from null.
   */
  private final boolean exact;

  private transient @Nullable JsonFieldReader reader;
  private transient @Nullable JsonWriter writer;
  private transient RawMessage.@Nullable Format bare;
  private transient RawMessage.@Nullable Format framed;

  private record Raw(JsonPayloadFormat json, int headerBytes) implements RawMessage.Format {
    @Override
    public int width() {
      return json.fields.size();
    }

    @Override
    public @Nullable String schema() {
      return null;
    }

    @Override
    public List<Object> decode(byte[] payload) {
      return json.decode(payload);
    }
  }

  JsonPayloadFormat(List<String> fields, boolean exact) {
    this.exact = exact;
    this.fields = List.copyOf(fields);
  }

  @Override
  public List<String> fields() {
    return fields;
  }

  @Override
  public List<Object> decode(byte[] payload) {
    if (reader == null) {
      reader = new JsonFieldReader(fields, exact);
    }
    return reader.parse(
        isFramed(payload)
            ? Utf8.decode(payload, CONFLUENT_PREFIX_BYTES, payload.length - CONFLUENT_PREFIX_BYTES)
            : Utf8.decodeDocument(payload));
  }

  private static boolean isFramed(byte[] payload) {
    return payload.length > CONFLUENT_PREFIX_BYTES
        && payload[0] == 0
        && payload[CONFLUENT_PREFIX_BYTES] == '{';
  }

  @Override
  public RawMessage defer(byte[] payload) {
    if (bare == null || framed == null) {
      bare = new Raw(this, 0);
      framed = new Raw(this, CONFLUENT_PREFIX_BYTES);
    }
    return new RawMessage(isFramed(payload) ? framed : bare, payload, 0, payload.length);
  }

  @Override
  public byte[] encode(List<Object> values) {
    if (writer == null) {
      writer = new JsonWriter();
    }
    byte[] line = writer.line(fields, values);
    return Arrays.copyOf(line, line.length - 1);
  }
}
