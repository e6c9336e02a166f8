package io.downspout.connector.internal.value;

import io.downspout.connector.internal.tuple.Portable;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.temporal.Temporal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The values that a Java bolt gets, all of which Storm's Kryo knows. Decimals that a double would
 * change, dates and times are text, objects are HashMaps, and missing is null.
 */
public final class Plain {
  private Plain() {}

  /** Returns the plain form of an exact value. */
  public static @Nullable Object of(@Nullable Object value) {
    if (value == null || value instanceof String || value instanceof Long) {
      return value;
    }
    if (value instanceof Portable own) {
      return own.plain();
    }
    if (value instanceof Map<?, ?> map) {
      Map<Object, @Nullable Object> copy = new HashMap<>();
      map.forEach((key, item) -> copy.put(key, of(item)));
      return copy;
    }
    if (value instanceof List<?> items) {
      return items.stream().map(Plain::of).collect(Collectors.toCollection(ArrayList::new));
    }
    return value instanceof BigDecimal || value instanceof Temporal ? Utf8.textOf(value) : value;
  }

  /** Makes each value of a tuple plain, in place. */
  public static List<Object> inPlace(List<Object> values) {
    values.replaceAll(Plain::of);
    return values;
  }

  /** Returns the classes of exact values that have to be registered with Kryo. */
  public static List<String> exactClasses() {
    return Stream.of(
            Missing.class,
            Numeral.class,
            BigDecimal.class,
            LinkedHashMap.class,
            Instant.class,
            LocalDate.class,
            LocalTime.class,
            LocalDateTime.class)
        .map(Class::getName)
        .toList();
  }
}
