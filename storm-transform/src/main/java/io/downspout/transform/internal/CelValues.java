package io.downspout.transform.internal;

import static java.util.stream.Collectors.toCollection;

import dev.cel.common.values.CelByteString;
import dev.cel.common.values.NullValue;
import io.downspout.connector.BadRecordException;
import io.downspout.connector.internal.model.Missing;
import io.downspout.connector.internal.model.Numbers;
import io.downspout.connector.internal.model.ValueKind;
import io.downspout.connector.internal.value.Utf8;
import java.math.BigInteger;
import java.time.Instant;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Converts a record's values to the types of CEL (the Common Expression Language) and back, for one
 * evaluation of an {@link Expression}. A value that the expression passes through unchanged comes
 * back as the original object, so it keeps its digits and its order.
 */
final class CelValues {
  private final IdentityHashMap<Object, Object> originals = new IdentityHashMap<>(4);

  /**
   * Converts a value for CEL. A number that CEL's types would round is wrapped, so that an
   * expression can pass it on, but fails if it computes with it.
   */
  Object toCel(@Nullable Object value) {
    if (value == null) {
      return NullValue.NULL_VALUE;
    }
    return switch (ValueKind.of(value)) {
      case NULL -> NullValue.NULL_VALUE;
      case BOOLEAN, LONG, DOUBLE -> value;
      case INT -> ((Number) value).longValue();
      case BIG_INTEGER, FLOAT, DECIMAL, NUMERAL -> remembered(number((Number) value), value);
      case TEXT -> value.toString();
      case BYTES -> remembered(CelByteString.of(ValueKind.bytes(value)), value);
      case TIMESTAMP -> value instanceof Instant ? value : remembered(Utf8.textOf(value), value);
      case DATE, TIME, LOCAL_TIMESTAMP -> remembered(Utf8.textOf(value), value);
      case LIST ->
          remembered(
              ValueKind.items(value).stream()
                  .map(this::toCel)
                  .collect(toCollection(ArrayList::new)),
              value);
      case MAP -> remembered(mapToCel((Map<?, ?>) value), value);
      case OTHER ->
          remembered(value instanceof Number number ? number(number) : Utf8.textOf(value), value);
    };
  }

  private Object remembered(Object converted, Object original) {
    originals.put(converted, original);
    return converted;
  }

  private Map<String, Object> mapToCel(Map<?, ?> map) {
    Map<String, Object> copy = new LinkedHashMap<>();
    map.forEach(
        (key, item) -> {
          if (!(item instanceof Missing)) {
            copy.put(String.valueOf(key), toCel(item));
          }
        });
    return copy;
  }

  private static Object number(Number number) {
    try {
      Double near = number instanceof BigInteger ? null : Numbers.toDouble(number);
      return near == null ? new OversizedNumber(number) : near;
    } catch (NumberFormatException e) {
      return number instanceof Float ? (Object) number.doubleValue() : new OversizedNumber(number);
    }
  }

  /**
   * A number that a double cannot hold. It throws when compared, as CEL would otherwise say that it
   * equals nothing.
   */
  static final class OversizedNumber {
    private final Number number;

    OversizedNumber(Number number) {
      this.number = number;
    }

    @Override
    public boolean equals(@Nullable Object other) {
      throw new BadRecordException(number + " has more digits than an expression can work with");
    }

    @Override
    public String toString() {
      return number.toString();
    }

    @Override
    public int hashCode() {
      return number.hashCode();
    }
  }

  /** Converts a result of CEL to a record's value. */
  @Nullable Object fromCel(Object value) {
    Object original = originals.get(value);
    if (original != null) {
      return original;
    }
    if (value instanceof NullValue) {
      return null;
    }
    if (value instanceof String
        || value instanceof Long
        || value instanceof Boolean
        || value instanceof Double
        || value instanceof Instant) {
      return value;
    }
    if (value instanceof Map<?, ?> map) {
      Map<String, @Nullable Object> copy = new LinkedHashMap<>();
      map.forEach((key, item) -> copy.put(String.valueOf(key), fromCel(item)));
      return copy;
    }
    if (value instanceof List<?> items) {
      return items.stream().map(this::fromCel).collect(toCollection(ArrayList::new));
    }
    if (value instanceof Optional<?> maybe) {
      return maybe.isPresent() ? fromCel(maybe.get()) : Missing.KEY;
    }
    if (value instanceof Number unsigned) {
      return unsigned.longValue() < 0
          ? new BigInteger(unsigned.toString())
          : (Object) unsigned.longValue();
    }
    if (value instanceof CelByteString bytes) {
      return bytes.toByteArray();
    }
    throw new BadRecordException(
        "the result is no value that a record can hold; make it text with string(...)");
  }
}
