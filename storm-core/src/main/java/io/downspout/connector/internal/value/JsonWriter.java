package io.downspout.connector.internal.value;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.util.ByteArrayBuilder;
import io.downspout.connector.BadRecordException;
import io.downspout.connector.internal.cause.Causes;
import io.downspout.connector.internal.model.BinaryText;
import io.downspout.connector.internal.model.Numbers;
import io.downspout.connector.internal.model.PlainValueConverter;
import io.downspout.connector.internal.model.ValueKind;
import java.io.IOException;
import java.io.StringWriter;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Writes a record as one line of JSON, for payloads and files. Bytes become Base64, and a missing
 * value becomes null. It tries {@link FlatJsonWriter} first, and otherwise uses Jackson. An
 * instance serves one thread at a time.
 */
public final class JsonWriter {
  private static final JsonFactory FACTORY =
      new JsonFactoryBuilder().rootValueSeparator((String) null).build();

  private final ByteArrayBuilder buffer = new ByteArrayBuilder();
  private final FlatJsonWriter flat = new FlatJsonWriter();
  private @Nullable JsonGenerator idleGenerator;

  /** Returns an object of the given names and values, and a line feed. */
  public byte[] line(List<String> names, List<?> values) {
    byte[] simple = flat.line(names, values);
    return simple != null ? simple : generate(names, values);
  }

  /** Writes with Jackson, without trying the fast path. */
  byte[] generate(List<String> names, List<?> values) {
    JsonGenerator json = idleGenerator;
    // A generator that throws is left in the middle of an object, so it is only put back on
    // success.
    idleGenerator = null;
    buffer.reset();
    try {
      if (json == null) {
        json = FACTORY.createGenerator(buffer);
      }
      json.writeStartObject();
      JsonGenerator open = json;
      FieldSelection.spread(names, values, (name, value) -> member(open, name, value));
      json.writeEndObject();
      json.flush();
    } catch (IOException e) {
      throw new BadRecordException("the record cannot be written as JSON: " + Causes.describe(e));
    }
    idleGenerator = json;
    buffer.append('\n');
    return buffer.toByteArray();
  }

  private static void member(JsonGenerator json, String name, @Nullable Object value) {
    try {
      json.writeFieldName(name);
      write(json, value);
    } catch (IOException e) {
      throw new BadRecordException(
          "field " + name + " cannot be written as JSON: " + Causes.describe(e));
    }
  }

  /**
   * Joins the lines of a JSON object or array, and changes nothing else in it. Other text is
   * returned unchanged.
   */
  public static String onOneLine(String text) {
    if ((text.indexOf('\n') < 0 && text.indexOf('\r') < 0) || !isDocument(text)) {
      return text;
    }
    // JSON has no line end inside a string, so each of them is layout.
    return text.lines().map(String::strip).collect(joining());
  }

  private static boolean isDocument(String text) {
    try (JsonParser json = FACTORY.createParser(text)) {
      JsonToken first = json.nextToken();
      return first != null && first.isStructStart() && json.skipChildren().nextToken() == null;
    } catch (IOException e) {
      return false;
    }
  }

  /** Returns one value as JSON text. */
  public static String text(@Nullable Object value) {
    StringWriter text = new StringWriter();
    try (JsonGenerator json = FACTORY.createGenerator(text)) {
      write(json, value);
    } catch (IOException e) {
      throw new BadRecordException("the value cannot be written as JSON: " + Causes.describe(e));
    }
    return text.toString();
  }

  private static void write(JsonGenerator json, @Nullable Object value) throws IOException {
    if (value == null) {
      json.writeNull();
      return;
    }
    switch (ValueKind.of(value)) {
      case NULL -> json.writeNull();
      case BOOLEAN, INT, LONG, BIG_INTEGER -> json.writeObject(value);
      case DECIMAL, NUMERAL -> json.writeNumber(Numbers.text((Number) value));
      case FLOAT, DOUBLE -> {
        if (Double.isFinite(((Number) value).doubleValue())) {
          json.writeNumber(Numbers.text((Number) value));
        } else {
          json.writeObject(value);
        }
      }
      case TEXT -> json.writeString(value.toString());
      case BYTES -> {
        if (value instanceof BinaryText text) {
          write(json, Map.of(BinaryText.JSON_KEY, text.bytes()));
        } else {
          json.writeBinary(ValueKind.bytes(value));
        }
      }
      case DATE, TIME, TIMESTAMP, LOCAL_TIMESTAMP ->
          json.writeString(PlainValueConverter.textOf(ValueKind.temporal(value)));
      case LIST -> {
        json.writeStartArray();
        for (Object item : ValueKind.items(value)) {
          write(json, item);
        }
        json.writeEndArray();
      }
      case MAP -> {
        json.writeStartObject();
        for (Map.Entry<?, ?> entry : ((Map<?, ?>) value).entrySet()) {
          member(json, String.valueOf(entry.getKey()), entry.getValue());
        }
        json.writeEndObject();
      }
      case OTHER -> json.writeObject(value instanceof Number ? value : Utf8.textOf(value));
    }
  }
}
