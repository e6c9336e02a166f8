package io.downspout.connector.internal.report;

import io.downspout.connector.internal.model.PlainValueConverter;
import io.downspout.connector.internal.model.RepeatedHeader;
import io.downspout.connector.internal.model.UnionMember;
import io.downspout.connector.internal.model.ValueKind;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Values;
import org.jspecify.annotations.Nullable;

/** Builds the values of the tuples on the dead-letter stream. */
public final class DeadLetterValues {
  /** The stream's id, which {@code DeadLetters} makes public. */
  public static final String STREAM = "dead-letter";

  private static final int MAX_DEPTH = 600;

  private DeadLetterValues() {}

  /** Returns the values of a dead letter, in the order of the stream's fields. */
  public static List<Object> of(Object payload, String origin, String reason, int attempts) {
    return new Values(payload, origin, reason, attempts);
  }

  /**
   * Returns a record as a dead letter's payload: a map from field name to value.
   *
   * @param exact whether the consumers of dead letters accept exact values, which keep a number's
   *     digits and tell a missing key from null
   */
  static Map<String, @Nullable Object> payload(Fields fields, List<Object> values, boolean exact) {
    Map<String, @Nullable Object> payload = exact ? new LinkedHashMap<>() : new HashMap<>();
    for (int i = 0; i < values.size(); i++) {
      try {
        payload.put(fields.get(i), portable(values.get(i), 0, exact));
      } catch (RuntimeException | StackOverflowError e) {
        payload.put(fields.get(i), "an unprintable " + values.get(i).getClass().getName());
      }
    }
    return payload;
  }

  /**
   * Converts a value to the types that Storm's Kryo knows. The dead letter may cross workers though
   * the record never had to.
   */
  private static @Nullable Object portable(@Nullable Object value, int depth, boolean exact) {
    if (value == null) {
      return null;
    }
    if (depth > MAX_DEPTH) {
      throw new IllegalArgumentException("it may contain itself");
    }
    return switch (ValueKind.of(value)) {
      case BOOLEAN, LONG, BIG_INTEGER, FLOAT, DOUBLE -> value;
      case INT -> ((Number) value).intValue();
      case NULL, DECIMAL, NUMERAL, TEXT -> exact ? value : PlainValueConverter.of(value);
      case BYTES -> exact && PlainValueConverter.differsFor(value) ? value : ValueKind.bytes(value);
      case DATE, TIME, TIMESTAMP, LOCAL_TIMESTAMP ->
          exact ? ValueKind.temporal(value) : PlainValueConverter.of(ValueKind.temporal(value));
      case LIST -> {
        List<@Nullable Object> copy =
            exact && value instanceof RepeatedHeader ? new RepeatedHeader() : new ArrayList<>();
        ValueKind.items(value).forEach(item -> copy.add(portable(item, depth + 1, exact)));
        yield copy;
      }
      case MAP -> {
        Map<String, @Nullable Object> copy = emptyMapLike(value, exact);
        ((Map<?, ?>) value)
            .forEach(
                (key, item) -> copy.put(String.valueOf(key), portable(item, depth + 1, exact)));
        yield copy;
      }
      case OTHER -> value.toString();
    };
  }

  private static Map<String, @Nullable Object> emptyMapLike(Object map, boolean exact) {
    if (!exact) {
      return new HashMap<>();
    }
    return map instanceof UnionMember.Row row
        ? new UnionMember.Row(row.branch())
        : new LinkedHashMap<>();
  }
}
