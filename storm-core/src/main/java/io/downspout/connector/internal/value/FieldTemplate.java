package io.downspout.connector.internal.value;

import static java.util.stream.Collectors.joining;

import io.downspout.connector.BadRecordException;
import io.downspout.connector.internal.model.Numeral;
import io.downspout.connector.internal.model.ValueKind;
import java.io.Serializable;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.storm.tuple.ITuple;

/**
 * A name with fields in braces, such as the topic {@code orders.{country}}, which a bolt fills in
 * for each tuple. It is immutable.
 */
public final class FieldTemplate implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final Pattern FIELD = Pattern.compile("\\{([^{}]+)}");

  private final List<String> literals;
  private final List<String> fields;

  /** Parses a template. */
  public FieldTemplate(String text) {
    literals = List.of(FIELD.split(text, -1));
    fields = FIELD.matcher(text).results().map(match -> match.group(1).strip()).toList();
    if (String.join("", literals).matches("(?s).*[{}].*")) {
      throw new IllegalArgumentException(
          "\"" + text + "\" has a stray brace; write a field as {name}");
    }
  }

  /** Returns the fields that it names. */
  public List<String> fields() {
    return fields;
  }

  /** Returns the first character of each text that stands between two fields. */
  public String separators() {
    return literals.stream()
        .limit(fields.size())
        .skip(1)
        .filter(text -> !text.isEmpty())
        .map(text -> text.substring(0, 1))
        .distinct()
        .collect(joining());
  }

  /**
   * Fills in a tuple's values.
   *
   * @param forbidden characters that would make a value more than one part of the name
   * @throws BadRecordException if a value is null, or holds one of them
   */
  public String fill(ITuple tuple, String forbidden) {
    if (fields.isEmpty()) {
      return literals.get(0);
    }
    StringBuilder text = new StringBuilder(literals.get(0));
    for (int i = 0; i < fields.size(); i++) {
      Object fieldValue = FieldPaths.orNull(tuple, fields.get(i));
      String value =
          fieldValue == null
              ? null
              : ValueKind.of(fieldValue) == ValueKind.BYTES
                  ? HexFormat.of().formatHex(ValueKind.bytes(fieldValue))
                  : Utf8.textOf(fieldValue instanceof Numeral number ? number.plain() : fieldValue);
      if (value == null || value.chars().anyMatch(c -> forbidden.indexOf(c) >= 0)) {
        throw new BadRecordException(
            "the field "
                + fields.get(i)
                + (value == null ? " is null" : " holds one of " + forbidden)
                + ", so it cannot be part of a name");
      }
      text.append(value).append(literals.get(i + 1));
    }
    return text.toString();
  }
}
