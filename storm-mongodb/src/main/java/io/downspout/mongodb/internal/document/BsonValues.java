package io.downspout.mongodb.internal.document;

import io.downspout.connector.BadRecordException;
import io.downspout.connector.internal.cause.Causes;
import io.downspout.connector.internal.model.Missing;
import io.downspout.connector.internal.model.Numbers;
import io.downspout.connector.internal.model.Numeral;
import io.downspout.connector.internal.model.ValueKind;
import io.downspout.connector.internal.value.JsonWriter;
import io.downspout.connector.internal.value.TimestampParser;
import io.downspout.connector.internal.value.Utf8;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.time.temporal.Temporal;
import java.util.Date;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.bson.BSONException;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.bson.Document;
import org.bson.conversions.Bson;
import org.bson.json.JsonParseException;
import org.bson.types.Decimal128;
import org.jspecify.annotations.Nullable;

/**
 * Converts the connector kit's values to types that MongoDB's driver can store. A value that would
 * lose precision is refused as a bad record. {@link BsonDocuments} calls it. Stateless.
 */
final class BsonValues {
  /** The keys with which Extended JSON marks a typed value. */
  private static final Set<String> EXTENDED_JSON_KEYS =
      Set.of(
          "$date",
          "$oid",
          "$numberInt",
          "$numberLong",
          "$numberDouble",
          "$numberDecimal",
          "$binary",
          "$uuid",
          "$timestamp",
          "$minKey",
          "$maxKey",
          "$regularExpression");

  private static final Pattern TIME_WITH_OFFSET = Pattern.compile(".+T.+(Z|[+-]\\d\\d:?\\d\\d)");

  private BsonValues() {}

  /**
   * Returns the value to store for a field.
   *
   * @param extended whether an Extended JSON object, such as {@code {"$oid": ...}}, is converted to
   *     the type that it names, and a {@code java.time} value to a date
   */
  static @Nullable Object of(String field, @Nullable Object value, boolean extended) {
    try {
      return convert(value, extended);
    } catch (BadRecordException
        | JsonParseException
        | IllegalArgumentException
        | ArithmeticException
        | DateTimeException
        | BSONException e) {
      throw new BadRecordException("field " + field + ": " + Causes.describe(e));
    }
  }

  private static @Nullable Object convert(@Nullable Object value, boolean extended) {
    if (value == null || value instanceof Bson || value instanceof BsonValue) {
      return value;
    }
    return switch (ValueKind.of(value)) {
      case NULL -> null;
      case BOOLEAN, INT, LONG, FLOAT, DOUBLE -> value;
      case BIG_INTEGER, DECIMAL, NUMERAL -> number((Number) value);
      case TEXT -> Utf8.checked(value.toString());
      case BYTES -> ValueKind.bytes(value);
      case DATE, TIME, TIMESTAMP, LOCAL_TIMESTAMP ->
          extended || value instanceof java.sql.Date ? time(ValueKind.temporal(value)) : value;
      case LIST -> ValueKind.items(value).stream().map(item -> convert(item, extended)).toList();
      case MAP -> {
        Map<?, ?> map = (Map<?, ?>) value;
        yield extended && map.size() == 1 && EXTENDED_JSON_KEYS.containsAll(map.keySet())
            ? fromExtendedJson(map)
            : document(map, extended);
      }
      case OTHER -> extended && value instanceof Temporal time ? time(time) : value;
    };
  }

  private static Document document(Map<?, ?> map, boolean extended) {
    Document document = new Document();
    map.forEach(
        (key, item) -> {
          if (!Missing.KEY.equals(item)) {
            document.put(Utf8.checked(String.valueOf(key)), convert(item, extended));
          }
        });
    return document;
  }

  /** Returns a double if that can hold a parsed number, and otherwise a Decimal128. */
  private static Object number(Number number) {
    try {
      Double asDouble = number instanceof Numeral ? Numbers.toDouble(number) : null;
      return asDouble != null ? asDouble : new Decimal128(Numbers.decimal(number));
    } catch (NumberFormatException e) {
      throw new BadRecordException(
          "the number does not fit MongoDB's decimal, which has 34 digits");
    }
  }

  /**
   * Converts an Extended JSON object to the type that it names. A date in text form is parsed here,
   * because the driver would silently truncate it to milliseconds.
   */
  private static @Nullable Object fromExtendedJson(Map<?, ?> wrapper) {
    Object date = wrapper.get("$date");
    if (date instanceof String text) {
      if (!TIME_WITH_OFFSET.matcher(text).matches()) {
        throw new BadRecordException(
            "a $date needs an offset, as in 2026-03-14T09:05:00Z; for other spellings, name the"
                + " field in dates");
      }
      return time(new TimestampParser(ZoneOffset.UTC, null).read(text));
    }
    return BsonDocument.parse("{\"v\":" + JsonWriter.text(wrapper) + "}").get("v");
  }

  /**
   * Converts a time to a date. MongoDB has no type for a time of day, so that is stored as text.
   */
  @SuppressWarnings("JavaUtilDate")
  private static Object time(Temporal time) {
    if (time instanceof LocalTime) {
      return Utf8.textOf(time);
    }
    Instant instant = new TimestampParser(ZoneOffset.UTC, null).read(time);
    if (!instant.truncatedTo(ChronoUnit.MILLIS).equals(instant)) {
      throw new BadRecordException(
          instant + " is finer than MongoDB's dates, which end at milliseconds; store it as text");
    }
    return Date.from(instant);
  }
}
