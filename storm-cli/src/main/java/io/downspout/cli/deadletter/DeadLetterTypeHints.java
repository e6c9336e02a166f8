package io.downspout.cli.deadletter;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toCollection;

import io.downspout.connector.internal.model.BinaryText;
import io.downspout.connector.internal.model.Missing;
import io.downspout.connector.internal.model.RepeatedHeader;
import io.downspout.connector.internal.model.UnionMember;
import io.downspout.connector.internal.model.ValueKind;
import io.downspout.connector.internal.value.Utf8;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Writes and applies the {@code types} member of a dead letter, which records the Java types that
 * JSON alone would lose. It has the same nesting as the fields, with the items of a list under
 * their indexes. Stateless.
 */
final class DeadLetterTypeHints {
  /** Among the hints of a map, this key has the branch of a {@link UnionMember.Row}. */
  private static final String BRANCH = "$branch";

  /** Among the hints of a list, this key marks a {@link RepeatedHeader}. */
  private static final String REPEATED = "$repeated";

  private static final String SYMBOL_PREFIX = "symbol of ";
  private static final String FIXED_PREFIX = "fixed of ";
  private static final String BINARY_TEXT = "binary-text";
  private static final String MISSING = "missing";
  private static final String TOMBSTONE = "tombstone";

  private DeadLetterTypeHints() {}

  /** Returns the type hints for the values in a map or a list. */
  static Map<String, Object> hintsFor(@Nullable Object container) {
    Map<String, Object> types = new LinkedHashMap<>();
    if (container instanceof Map<?, ?> map) {
      map.forEach((name, value) -> addHint(types, name.toString(), value));
    } else if (container instanceof List<?> items) {
      for (int i = 0; i < items.size(); i++) {
        addHint(types, Integer.toString(i), items.get(i));
      }
    }
    if (container instanceof UnionMember.Row row) {
      types.put(BRANCH, row.branch());
    } else if (container instanceof RepeatedHeader) {
      types.put(REPEATED, true);
    }
    return types;
  }

  private static void addHint(Map<String, Object> types, String name, @Nullable Object value) {
    Object hint = value == null ? null : hintFor(value);
    if (hint != null && !hint.equals(Map.of())) {
      types.put(name, hint);
    }
  }

  private static @Nullable Object hintFor(Object value) {
    return switch (ValueKind.of(value)) {
      case BOOLEAN, LONG, BIG_INTEGER, DOUBLE, NUMERAL, OTHER -> null;
      case NULL -> ((Missing) value).isTombstone() ? TOMBSTONE : MISSING;
      case INT -> "int";
      case FLOAT -> "float";
      case DECIMAL -> "decimal";
      case TEXT -> value instanceof UnionMember symbol ? SYMBOL_PREFIX + symbol.branch() : null;
      case BYTES ->
          value instanceof UnionMember fixed
              ? FIXED_PREFIX + fixed.branch()
              : value instanceof BinaryText ? BINARY_TEXT : "bytes";
      case DATE -> "date";
      case TIME -> "time";
      case TIMESTAMP -> "timestamp";
      case LOCAL_TIMESTAMP -> "local-timestamp";
      case LIST, MAP -> hintsFor(value);
    };
  }

  /**
   * Returns the lowest version of the line format that can hold these hints. Version 1 has only the
   * types bytes, int and float, and only at the top level; version 2 has them all.
   */
  static int versionFor(Map<String, Object> types) {
    return List.<Object>of("bytes", "int", "float").containsAll(types.values()) ? 1 : 2;
  }

  /**
   * Converts a value that was read from JSON back to its original type. A missing value that the
   * user has since filled in by hand is kept.
   */
  static @Nullable Object restore(@Nullable Object value, @Nullable Object type) {
    if (type instanceof Map<?, ?> types && value instanceof Map<?, ?> given) {
      Map<String, @Nullable Object> map =
          types.get(BRANCH) instanceof String branch && !given.containsKey(BRANCH)
              ? new UnionMember.Row(branch)
              : new LinkedHashMap<>();
      given.forEach((name, item) -> map.put(name.toString(), restore(item, types.get(name))));

      return map;
    }
    if (type instanceof Map<?, ?> types && value instanceof List<?> items) {
      return IntStream.range(0, items.size())
          .mapToObj(i -> restore(items.get(i), types.get(Integer.toString(i))))
          .collect(
              toCollection(
                  () -> types.containsKey(REPEATED) ? new RepeatedHeader() : new ArrayList<>()));
    }
    if (value == null) {
      return TOMBSTONE.equals(type) ? Missing.TOMBSTONE : MISSING.equals(type) ? Missing.KEY : null;
    }
    return type instanceof String name ? parse(value, name) : value;
  }

  private static Object parse(Object value, String type) {
    String text = value.toString();
    if (type.startsWith(SYMBOL_PREFIX)) {
      return new UnionMember.Symbol(type.substring(SYMBOL_PREFIX.length()), text);
    }
    if (type.startsWith(FIXED_PREFIX)) {
      return new UnionMember.Fixed(
          type.substring(FIXED_PREFIX.length()), Base64.getDecoder().decode(text));
    }
    return switch (type) {
      case "bytes" -> Base64.getDecoder().decode(text);
      case BINARY_TEXT ->
          value instanceof Map<?, ?> ? new BinaryText(requireNonNull(Utf8.bytesOf(value))) : value;
      case "int" -> Integer.valueOf(text);
      case "float" -> Float.valueOf(text);
      case "decimal" -> new BigDecimal(text);
      case "timestamp" -> Instant.parse(text);
      case "local-timestamp" -> LocalDateTime.parse(text);
      case "date" -> LocalDate.parse(text);
      case "time" -> LocalTime.parse(text);
      default -> value;
    };
  }
}
