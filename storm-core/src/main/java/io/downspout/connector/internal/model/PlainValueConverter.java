package io.downspout.connector.internal.model;

import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.Temporal;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.storm.Config;
import org.jspecify.annotations.Nullable;

/**
 * Converts exact values into plain ones. The built-in types of YAML topologies pass each other
 * exact values, which keep a number's digits and tell a missing key from null. A user's Java bolt
 * gets plain values, all of which Storm's Kryo knows. Dates, times and decimals that a double would
 * change become text, objects become HashMaps, and a missing value becomes null.
 */
public final class PlainValueConverter {
  /** The setting that turns exact values on, which {@code ExactValues} makes public. */
  public static final String EXACT_SETTING = "downspout.values.exact";

  private static final List<Class<?>> EXACT =
      List.of(
          Missing.class,
          Numeral.class,
          BigDecimal.class,
          Instant.class,
          LocalDate.class,
          LocalTime.class,
          LocalDateTime.class,
          BinaryText.class,
          UnionMember.Symbol.class,
          UnionMember.Fixed.class);

  private PlainValueConverter() {}

  /** Returns the plain form of an exact value. */
  public static @Nullable Object of(@Nullable Object value) {
    if (value == null) {
      return null;
    }
    return switch (ValueKind.of(value)) {
      case NULL -> null;
      case BOOLEAN, INT, LONG, BIG_INTEGER, FLOAT, DOUBLE -> value;
      case NUMERAL -> ((Numeral) value).plain();
      case DECIMAL, TEXT -> textOf(value);
      case BYTES -> differsFor(value) ? ValueKind.bytes(value) : value;
      case DATE, TIME, TIMESTAMP, LOCAL_TIMESTAMP, OTHER ->
          value instanceof Temporal ? textOf(value) : value;
      case LIST ->
          value instanceof List<?> items
              ? items.stream()
                  .map(PlainValueConverter::of)
                  .collect(Collectors.toCollection(ArrayList::new))
              : value;
      case MAP -> {
        Map<Object, @Nullable Object> copy = new HashMap<>();
        ((Map<?, ?>) value).forEach((key, item) -> copy.put(key, of(item)));
        yield copy;
      }
    };
  }

  /** Makes each value of a tuple plain, in place. */
  public static List<Object> inPlace(List<Object> values) {
    values.replaceAll(PlainValueConverter::of);
    return values;
  }

  /** Returns a number's digits, a time as in ISO 8601, and anything else as it prints. */
  public static String textOf(Object value) {
    if (value instanceof Number number) {
      return Numbers.text(number);
    }
    if (value instanceof LocalDateTime time) {
      return DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(time);
    }
    return value instanceof LocalTime time
        ? DateTimeFormatter.ISO_LOCAL_TIME.format(time)
        : value.toString();
  }

  /** Returns whether a scalar is an exact value whose plain form differs from it. */
  public static boolean differsFor(Object value) {
    return EXACT.contains(value.getClass());
  }

  /**
   * Registers the classes of exact values with Kryo. The topology's own registrations are put after
   * these, and so override them.
   */
  public static void registerExact(Map<String, Object> conf) {
    List<Object> all = new ArrayList<>(List.of(LinkedHashMap.class.getName()));
    EXACT.forEach(type -> all.add(type.getName()));
    all.add(RepeatedHeader.class.getName());
    all.add(Map.of(UnionMember.Row.class.getName(), UnionMember.RowSerializer.class.getName()));
    if (conf.get(Config.TOPOLOGY_KRYO_REGISTER) instanceof Collection<?> own) {
      all.addAll(own);
    }
    conf.put(Config.TOPOLOGY_KRYO_REGISTER, all);
  }
}
