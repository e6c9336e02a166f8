package io.downspout.connector.internal.model;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.temporal.ChronoUnit;
import java.time.temporal.Temporal;
import java.util.Arrays;
import java.util.Collection;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The kinds of value that a record can hold. This is the only place that tells them apart by their
 * Java classes. Each format and store switches over the kinds, so the compiler finds one that it
 * has left out. Several classes may have one kind, and the static methods give their common form.
 */
@SuppressWarnings("JavaUtilDate")
public enum ValueKind {
  /** Null, or a {@link Missing} value. */
  NULL,
  BOOLEAN,
  /** An Integer, a Short or a Byte. */
  INT,
  LONG,
  BIG_INTEGER,
  FLOAT,
  DOUBLE,
  DECIMAL,
  /** A {@link Numeral}, which may be meant as a decimal or as a double. */
  NUMERAL,
  /** A value whose {@code toString} is the text. */
  TEXT,
  /** See {@link #bytes}. */
  BYTES,
  /** This and the next three have their common form in {@link #temporal}. */
  DATE,
  TIME,
  TIMESTAMP,
  LOCAL_TIMESTAMP,
  /** See {@link #items}. */
  LIST,
  MAP,
  /** An object of a user's class. Most formats write what it prints. */
  OTHER;

  private static final ClassValue<ValueKind> BY_CLASS =
      new ClassValue<>() {
        @Override
        protected ValueKind computeValue(Class<?> type) {
          return Arrays.stream(values())
              .filter(kind -> kind.classes().stream().anyMatch(own -> own.isAssignableFrom(type)))
              .findFirst()
              .orElse(type.isArray() ? LIST : OTHER);
        }
      };

  /**
   * Returns the kind's classes. The first kind that has a class, or a superclass of it, is its
   * kind.
   */
  private List<Class<?>> classes() {
    return switch (this) {
      case NULL -> List.of(Missing.class);
      case BOOLEAN -> List.of(Boolean.class);
      case INT -> List.of(Integer.class, Short.class, Byte.class);
      case LONG -> List.of(Long.class);
      case BIG_INTEGER -> List.of(BigInteger.class);
      case FLOAT -> List.of(Float.class);
      case DOUBLE -> List.of(Double.class);
      case DECIMAL -> List.of(BigDecimal.class);
      case NUMERAL -> List.of(Numeral.class);
      case TEXT -> List.of(String.class, UnionMember.Symbol.class);
      case BYTES ->
          List.of(byte[].class, ByteBuffer.class, BinaryText.class, UnionMember.Fixed.class);
      case DATE -> List.of(LocalDate.class, java.sql.Date.class);
      case TIME -> List.of(LocalTime.class, java.sql.Time.class);
      case TIMESTAMP -> List.of(Instant.class, Date.class);
      case LOCAL_TIMESTAMP -> List.of(LocalDateTime.class);
      case LIST -> List.of(Collection.class);
      case MAP -> List.of(Map.class);
      case OTHER -> List.of();
    };
  }

  public static ValueKind of(@Nullable Object value) {
    if (value instanceof String) {
      return TEXT;
    }
    return value == null ? NULL : value instanceof Long ? LONG : BY_CLASS.get(value.getClass());
  }

  /** Returns the content of a value of the kind {@link #BYTES}. */
  public static byte[] bytes(Object value) {
    if (value instanceof ByteBuffer buffer) {
      byte[] bytes = new byte[buffer.remaining()];
      buffer.duplicate().get(bytes);
      return bytes;
    }
    if (value instanceof BinaryText text) {
      return text.bytes();
    }
    return value instanceof UnionMember.Fixed fixed ? fixed.bytes() : (byte[]) value;
  }

  /** Returns the bytes of a value of the kind {@link #BYTES}, and null for any other. */
  public static byte @Nullable [] bytesOrNull(@Nullable Object value) {
    return value != null && of(value) == BYTES ? bytes(value) : null;
  }

  /** Returns the items of a value of the kind {@link #LIST}, which may be an array. */
  public static Collection<?> items(Object value) {
    return value instanceof Collection<?> items
        ? items
        : IntStream.range(0, java.lang.reflect.Array.getLength(value))
            .mapToObj(i -> java.lang.reflect.Array.get(value, i))
            .toList();
  }

  /**
   * Returns a date or a time as a LocalDate, a LocalTime, an Instant or a LocalDateTime. JDBC makes
   * its dates and times of day in the JVM's zone, so they are read back in that zone.
   */
  public static Temporal temporal(Object value) {
    if (value instanceof java.sql.Date day) {
      return day.toLocalDate();
    }
    if (value instanceof java.sql.Time time) {
      return time.toLocalTime().plus(Math.floorMod(time.getTime(), 1000), ChronoUnit.MILLIS);
    }
    return value instanceof Date date ? date.toInstant() : (Temporal) value;
  }
}
