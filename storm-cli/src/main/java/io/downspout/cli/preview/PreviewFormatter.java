package io.downspout.cli.preview;

import static java.util.Objects.requireNonNull;

import io.downspout.connector.internal.model.Missing;
import io.downspout.connector.internal.model.ValueKind;
import io.downspout.connector.internal.origin.ValuesWithOrigin;
import io.downspout.connector.internal.value.FieldPaths;
import io.downspout.connector.internal.value.JsonWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.storm.tuple.Tuple;
import org.jspecify.annotations.Nullable;

/** Formats a record for a {@link Preview}: one line for each field, with its value and type. */
final class PreviewFormatter {
  private static final int MAX_LENGTH = 300;

  private PreviewFormatter() {}

  static List<String> lines(Tuple tuple) {
    List<String> lines = new ArrayList<>();
    for (String field : ValuesWithOrigin.visibleFields(tuple.getFields().toList())) {
      Object value = tuple.getValueByField(field);
      if (field.equals(FieldPaths.ALL) && value instanceof Map<?, ?> record) {
        record.forEach((key, item) -> lines.add(line(String.valueOf(key), item)));
      } else {
        lines.add(line(field, value));
      }
    }
    return lines;
  }

  private static String line(String name, @Nullable Object value) {
    return abbreviate(
            name
                + ": "
                + (value == null || value instanceof Missing ? "" : JsonWriter.text(value) + " "))
        + "("
        + typeOf(value)
        + ")";
  }

  private static String typeOf(@Nullable Object value) {
    return switch (ValueKind.of(value)) {
      case NULL -> String.valueOf(value);
      case BOOLEAN -> "boolean";
      case INT, LONG, BIG_INTEGER -> "integer";
      case FLOAT -> "float";
      case DOUBLE -> "double";
      case DECIMAL, NUMERAL -> "decimal";
      case TEXT -> "text";
      case BYTES -> "bytes";
      case DATE -> "date";
      case TIME -> "time";
      case TIMESTAMP -> "timestamp";
      case LOCAL_TIMESTAMP -> "local-timestamp";
      case LIST -> "list";
      case MAP -> "object";
      case OTHER -> requireNonNull(value).getClass().getSimpleName();
    };
  }

  /** Returns the start of a text on one line, with control characters replaced. */
  static String abbreviate(String text) {
    return (text.length() <= MAX_LENGTH ? text : text.substring(0, MAX_LENGTH) + "... ")
        .replace("\n", "\\n")
        .replaceAll("[\\p{Cc}&&[^\\t]]", "?");
  }
}
