package io.downspout.record.internal.row;

import static java.util.Objects.requireNonNull;

import io.downspout.connector.BadRecordException;
import io.downspout.connector.internal.model.Missing;
import io.downspout.connector.internal.model.Numbers;
import io.downspout.connector.internal.model.ValueKind;
import io.downspout.connector.internal.value.TimestampParser;
import io.downspout.connector.internal.value.Utf8;
import io.downspout.record.internal.type.LogicalType;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.temporal.Temporal;
import java.util.UUID;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The encoder of one type that holds no other. It takes any value that the type can hold unchanged,
 * also as text, and refuses the rest. It is immutable.
 */
final class ScalarEncoder implements ValueEncoder {
  private static final Pattern NOT_FINITE = Pattern.compile("NaN|-?Infinity");

  /**
   * With {@link #LAST_DAY}, the range in which a whole number can be a count of days since 1970.
   */
  private static final long FIRST_DAY = LocalDate.of(0, 1, 1).toEpochDay();

  private static final long LAST_DAY = LocalDate.of(9999, 12, 31).toEpochDay();

  private final LogicalType type;
  private final LogicalType.Kind kind;
  private final TimestampParser times;

  ScalarEncoder(LogicalType type, TimestampParser times) {
    this.type = type;
    this.times = times;
    kind = type.kind();
  }

  @Override
  public void encode(@Nullable Object value, RowOutput out) {
    if (value == null || value instanceof Missing) {
      require(kind == LogicalType.Kind.NULL, value);
      return;
    }
    try {
      write(value, out);
    } catch (BadRecordException e) {
      throw new ValueMismatchException(null, String.valueOf(e.getMessage()));
    } catch (ArithmeticException | NumberFormatException | DateTimeException e) {
      throw ValueMismatchException.of(type, value);
    }
  }

  private void require(boolean fits, @Nullable Object value) {
    if (!fits) {
      throw ValueMismatchException.of(type, value);
    }
  }

  private <T> T fitting(@Nullable T converted, Object value) {
    require(converted != null, value);
    return requireNonNull(converted);
  }

  private void write(Object value, RowOutput out) {
    switch (kind) {
      case BOOLEAN -> out.writeBoolean(flag(value));
      case INT -> out.writeInt(Math.toIntExact(whole(value)));
      case LONG -> out.writeLong(whole(value));
      case FLOAT ->
          out.writeFloat(
              isNotFinite(value)
                  ? Float.parseFloat(value.toString())
                  : fitting(Numbers.toFloat(value), value));
      case DOUBLE ->
          out.writeDouble(
              isNotFinite(value)
                  ? Double.parseDouble(value.toString())
                  : fitting(Numbers.toDouble(value), value));
      case TEXT, UUID -> {
        byte[] bytes = ValueKind.bytesOrNull(value);
        out.writeBytes(Utf8.encode(bytes == null ? Utf8.textOf(value) : Utf8.decode(bytes)));
      }
      case BYTES -> out.writeBytes(fitting(Utf8.bytesOf(value), value));
      case FIXED -> {
        byte[] bytes = fitting(ValueKind.bytesOrNull(value), value);
        require(bytes.length == ((LogicalType.Fixed) type).size(), value);
        out.writeRaw(bytes, 0, bytes.length);
      }
      case ENUM -> {
        int index = ((LogicalType.Symbols) type).symbols().indexOf(value.toString());
        require(index >= 0, value);
        out.writeLong(index);
      }
      case DECIMAL -> writeDecimal((LogicalType.Decimal) type, value, out);
      case DATE -> out.writeInt(Math.toIntExact(epochDay((LogicalType.Day) type, value)));
      case TIME -> out.writeLong(timeOfDay((LogicalType.Time) type, value));
      case TIMESTAMP -> out.writeLong(sinceEpoch((LogicalType.Timestamp) type, value));
      case NULL, LIST, MAP, UNION, ROW -> require(false, value);
    }
  }

  private boolean flag(Object value) {
    if (value instanceof Boolean flag) {
      return flag;
    }
    String text = value.toString().strip();
    require(text.matches("(?i)true|false"), value);
    return Boolean.parseBoolean(text);
  }

  private static boolean isInteger(Object value) {
    return value instanceof Long || value instanceof Integer;
  }

  private static long whole(Object value) {
    return isInteger(value)
        ? ((Number) value).longValue()
        : Numbers.decimal(value).longValueExact();
  }

  private static boolean isNotFinite(Object value) {
    return value instanceof Float single
        ? !Float.isFinite(single)
        : value instanceof String text && NOT_FINITE.matcher(text).matches();
  }

  private void writeDecimal(LogicalType.Decimal digits, Object value, RowOutput out) {
    BigDecimal number = Numbers.decimal(value).setScale(digits.scale(), RoundingMode.UNNECESSARY);
    require(number.precision() <= digits.precision(), value);
    LogicalType.Fixed storage = digits.storage();
    if (storage != null) {
      byte[] bytes = number.unscaledValue().toByteArray();
      require(bytes.length <= storage.size(), value);
      for (int i = bytes.length; i < storage.size(); i++) {
        out.writeLittleEndian(bytes[0] < 0 ? -1 : 0, 1);
      }
      out.writeRaw(bytes, 0, bytes.length);
    } else if (number.precision() > LogicalType.Decimal.MAX_LONG_DIGITS) {
      out.writeBytes(number.unscaledValue().toByteArray());
    } else {
      out.writeUnscaled(number.scaleByPowerOfTen(number.scale()).longValue());
    }
  }

  private long epochDay(LogicalType.Day day, Object value) {
    long count = isInteger(value) ? whole(value) : Long.MAX_VALUE;
    if (count >= FIRST_DAY && count <= LAST_DAY) {
      boolean isAmbiguous = times.mayCountDays(count);
      if (day.isUnitStated() && (isAmbiguous || !times.understands(count))) {
        return count;
      }
      if (isAmbiguous) {
        throw new BadRecordException(
            count
                + " may count days, and not the time-unit of the other fields; give this field its"
                + " own, which for days since 1970 is d");
      }
    }
    return times.local(value).toLocalDate().toEpochDay();
  }

  private long timeOfDay(LogicalType.Time clock, Object value) {
    long nanosPerUnit = clock.unit().nanos;
    boolean isTime = ValueKind.of(value) == ValueKind.TIME;
    if (isTime || (value instanceof String text && text.contains(":"))) {
      LocalTime time =
          isTime
              ? (LocalTime) ValueKind.temporal(value)
              : LocalTime.parse(value.toString().strip());
      return toUnitsExact(time.toNanoOfDay(), nanosPerUnit, time);
    }
    long count = whole(value);
    require(
        clock.isUnitStated() && count >= 0 && count <= LocalTime.MAX.toNanoOfDay() / nanosPerUnit,
        value);
    return count;
  }

  private long sinceEpoch(LogicalType.Timestamp stamp, Object value) {
    if (stamp.isUnitStated() && isInteger(value) && !times.understands(whole(value))) {
      return whole(value);
    }
    Instant time =
        stamp.isInstant() ? times.read(value) : times.local(value).toInstant(ZoneOffset.UTC);
    long perSecond = 1_000_000_000 / stamp.unit().nanos;
    long fraction = toUnitsExact(time.getNano(), stamp.unit().nanos, time);
    // Before 1970 the whole seconds alone could overflow, though their sum with the fraction fits.
    long borrowed = time.getEpochSecond() < 0 ? 1 : 0;
    return Math.addExact(
        Math.multiplyExact(time.getEpochSecond() + borrowed, perSecond),
        fraction - borrowed * perSecond);
  }

  /** Converts nanoseconds to the column's unit, and throws if that would lose precision. */
  private static long toUnitsExact(long nanos, long nanosPerUnit, Temporal time) {
    if (nanos % nanosPerUnit != 0) {
      throw new BadRecordException(
          time
              + " is finer than the column"
              + (time instanceof Instant
                  ? "; make that a "
                      + (nanos % 1000 == 0 ? "timestamp-micros" : "string, to keep all digits")
                  : ""));
    }
    return nanos / nanosPerUnit;
  }
}
