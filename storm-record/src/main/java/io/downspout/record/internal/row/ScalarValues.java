package io.downspout.record.internal.row;

import static java.util.Objects.requireNonNullElse;

import io.downspout.connector.BadRecordException;
import io.downspout.connector.TimeSettings;
import io.downspout.connector.internal.value.Utf8;
import io.downspout.record.internal.type.LogicalType;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.Base64;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Turns the stored form of a scalar into the exact Java value that its logical type stands for,
 * such as a BigDecimal or an Instant. The readers of Avro, Parquet and Connect's JSON share these
 * stateless functions, so that they agree.
 */
public final class ScalarValues {
  private ScalarValues() {}

  /**
   * Returns the value that an integer stands for.
   *
   * @throws java.time.DateTimeException if that is a date or a time out of range
   */
  public static Object ofInteger(LogicalType type, long stored) {
    return switch (type.kind()) {
      case INT -> Math.toIntExact(stored);
      case DECIMAL -> BigDecimal.valueOf(stored, ((LogicalType.Decimal) type).scale());
      case ENUM -> ((LogicalType.Symbols) type).symbols().get(Math.toIntExact(stored));
      case DATE -> LocalDate.ofEpochDay(stored);
      case TIME ->
          LocalTime.ofNanoOfDay(Math.multiplyExact(stored, ((LogicalType.Time) type).unit().nanos));
      case TIMESTAMP -> timestamp((LogicalType.Timestamp) type, stored);
      default -> stored;
    };
  }

  private static Object timestamp(LogicalType.Timestamp type, long count) {
    long perSecond = 1_000_000_000 / type.unit().nanos;
    Instant time =
        Instant.ofEpochSecond(
            Math.floorDiv(count, perSecond), Math.floorMod(count, perSecond) * type.unit().nanos);
    return type.isInstant() ? time : LocalDateTime.ofInstant(time, ZoneOffset.UTC);
  }

  /** Returns the value that some bytes stand for. Text that is not UTF-8 is a bad record. */
  public static Object ofBytes(LogicalType type, byte[] stored) {
    return switch (type.kind()) {
      case TEXT, UUID -> Utf8.decode(stored);
      case DECIMAL -> new BigDecimal(new BigInteger(stored), ((LogicalType.Decimal) type).scale());
      default -> stored;
    };
  }

  /** Reads a scalar from a row. */
  public static @Nullable Object read(LogicalType type, RowCursor row) {
    return switch (type.kind()) {
      case NULL -> null;
      case BOOLEAN -> row.readLittleEndian(1) == 1;
      case INT, LONG, ENUM, DATE, TIME, TIMESTAMP -> ofInteger(type, row.readVarLong());
      case FLOAT -> Float.intBitsToFloat((int) row.readLittleEndian(Float.BYTES));
      case DOUBLE -> Double.longBitsToDouble(row.readLittleEndian(Double.BYTES));
      case TEXT, UUID, BYTES -> ofBytes(type, row.read(row.readVarLong()));
      case FIXED -> row.read(((LogicalType.Fixed) type).size());
      case DECIMAL -> {
        LogicalType.Fixed storage = ((LogicalType.Decimal) type).storage();
        yield ofBytes(type, row.read(storage == null ? row.readVarLong() : storage.size()));
      }
      case LIST, MAP, UNION, ROW ->
          throw new IllegalArgumentException(type.typeName() + " is no scalar");
    };
  }

  /**
   * Encodes a value in another scalar type, such as a decimal at another scale, and returns a
   * cursor on it.
   *
   * @throws BadRecordException if that would change the value; the message names the field
   */
  public static RowCursor store(Object value, LogicalType type, String field) {
    RowOutput out = new RowOutput();
    try {
      new ValueEncoders(TimeSettings.DEFAULT, LeftOutKeys.IGNORED)
          .of(type, field)
          .encode(value, out);
    } catch (ValueMismatchException e) {
      throw new BadRecordException(String.valueOf(e.withParent(field).getMessage()));
    }
    return new RowCursor().reset(out.array(), 0);
  }

  /**
   * Adds an entry of a map whose keys may have any type. The key becomes text, and bytes become
   * Base64.
   *
   * @throws BadRecordException if the map has that key already
   */
  public static void putEntry(
      Map<String, @Nullable Object> map,
      @Nullable Object key,
      @Nullable Object value,
      String path) {
    String text =
        key instanceof byte[] bytes
            ? Base64.getEncoder().encodeToString(bytes)
            : Utf8.textOf(requireNonNullElse(key, "null"));
    if (map.containsKey(text)) {
      throw new BadRecordException("field " + path + ": the map has the key " + text + " twice");
    }
    map.put(text, value);
  }
}
