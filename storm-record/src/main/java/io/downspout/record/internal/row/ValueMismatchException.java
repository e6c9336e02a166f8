package io.downspout.record.internal.row;

import static java.util.stream.Collectors.joining;

import io.downspout.connector.internal.model.Missing;
import io.downspout.connector.internal.value.Utf8;
import io.downspout.record.internal.type.LogicalType;
import io.downspout.record.internal.type.RowType;
import org.jspecify.annotations.Nullable;

/**
 * Thrown when a value does not fit its column's type. The encoders add the field's path as the
 * exception passes up through nested values, and {@link RowEncoder} then turns it into a bad
 * record. It has no stack trace.
 */
public final class ValueMismatchException extends RuntimeException {
  private static final long serialVersionUID = 1L;
  private static final int MAX_QUOTED_CHARS = 60;

  private final @Nullable String field;
  private final String reason;

  ValueMismatchException(@Nullable String field, String reason) {
    super(field == null ? reason : "field " + field + ": " + reason, null, false, false);
    this.field = field;
    this.reason = reason;
  }

  static ValueMismatchException of(LogicalType type, @Nullable Object value) {
    String text =
        value == null || value instanceof Missing
            ? value == null ? "null" : "a " + value + (Missing.KEY.equals(value) ? " value" : "")
            : '"' + Utf8.textOf(value) + '"';
    return new ValueMismatchException(
        null,
        (text.length() > MAX_QUOTED_CHARS ? text.substring(0, MAX_QUOTED_CHARS) + "..." : text)
            + " does not fit "
            + type.branches().stream()
                .map(ValueMismatchException::nameOf)
                .collect(joining(" or ")));
  }

  /**
   * Returns a copy whose path starts with the field name, map key or list index that holds the
   * value.
   */
  ValueMismatchException withParent(String step) {
    return new ValueMismatchException(
        field == null ? step : step + (field.startsWith("[") ? "" : ".") + field, reason);
  }

  /** The name of an object's type helps only where the user has chosen it. */
  private static String nameOf(LogicalType type) {
    String name = type.typeName();
    String simple = name.substring(name.lastIndexOf('.') + 1);
    return simple.equals(RowType.GENERATED_NAME) ? "an object" : simple;
  }
}
