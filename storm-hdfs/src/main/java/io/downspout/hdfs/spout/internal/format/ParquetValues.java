package io.downspout.hdfs.spout.internal.format;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toCollection;

import io.downspout.connector.BadRecordException;
import io.downspout.connector.internal.value.Utf8;
import io.downspout.record.internal.row.ScalarValues;
import io.downspout.record.internal.type.LogicalType;
import io.downspout.record.internal.type.LogicalType.Primitive;
import io.downspout.record.internal.type.RowType;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.schema.GroupType;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DateLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DecimalLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.EnumLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.Float16LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.IntLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.IntervalLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.JsonLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.ListLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.MapKeyValueTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.MapLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.StringLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimeLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimestampLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.UUIDLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.VariantLogicalTypeAnnotation;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.Type;
import org.jspecify.annotations.Nullable;

/**
 * Maps a Parquet schema to logical types, and compiles the functions that turn its values into
 * exact Java values. A column whose annotation is not known is read as its physical type. {@link
 * ParquetRows} uses it. The library {@code parquet-avro} is not used, because it drops some logical
 * types and rejects names with spaces.
 */
final class ParquetValues {
  /** The Julian day number of 1 January 1970. */
  private static final long JULIAN_EPOCH = 2_440_588;

  private static final int UNSIGNED_LONG_DIGITS = 20;

  /** Reads one occurrence of a group's field. */
  private interface ValueReader {
    @Nullable Object read(Group group, int field, int index);
  }

  /** A field's type, and how its values are read. */
  private record Column(LogicalType type, ValueReader reader) {}

  private final GroupType schema;
  private final List<Column> columns;
  private final RowType type;

  /** Compiles a group at a path, which is empty for the whole record. */
  ParquetValues(GroupType schema, String path) {
    this.schema = schema;
    columns =
        schema.getFields().stream()
            .map(field -> field(field, RowType.join(path, field.getName())))
            .toList();
    type =
        new RowType(
            RowType.nameAt(path),
            IntStream.range(0, columns.size())
                .mapToObj(i -> new RowType.Field(schema.getFieldName(i), columns.get(i).type))
                .toList());
  }

  RowType type() {
    return type;
  }

  Map<String, @Nullable Object> record(Group group) {
    Map<String, @Nullable Object> values = new LinkedHashMap<>();
    for (int i = 0; i < columns.size(); i++) {
      values.put(schema.getFieldName(i), columns.get(i).reader.read(group, i, 0));
    }
    return values;
  }

  /** Compiles a field with its repetition. The result reads all its occurrences. */
  private static Column field(Type field, String path) {
    Column one = value(field, path);
    return switch (field.getRepetition()) {
      case REQUIRED -> one;
      case OPTIONAL ->
          new Column(
              one.type.orNull(),
              (group, at, index) ->
                  group.getFieldRepetitionCount(at) == 0 ? null : one.reader.read(group, at, 0));
      case REPEATED -> listOf(one);
    };
  }

  private static Column listOf(Column item) {
    return new Column(
        new LogicalType.ListOf(item.type),
        (group, at, index) ->
            IntStream.range(0, group.getFieldRepetitionCount(at))
                .mapToObj(i -> item.reader.read(group, at, i))
                .collect(toCollection(ArrayList::new)));
  }

  /** Returns the column for a group of which only the first field is read. */
  private static Column within(Column first) {
    return new Column(
        first.type, (group, at, index) -> first.reader.read(group.getGroup(at, index), 0, 0));
  }

  private static Column value(Type field, String path) {
    if (field.isPrimitive()) {
      return scalar(field.asPrimitiveType(), path);
    }
    LogicalTypeAnnotation logical = field.getLogicalTypeAnnotation();
    if (logical instanceof ListLogicalTypeAnnotation) {
      return within(listOf(item(field.asGroupType().getType(0), path)));
    }
    if (logical instanceof MapLogicalTypeAnnotation
        || logical instanceof MapKeyValueTypeAnnotation) {
      return within(map(field.asGroupType().getType(0).asGroupType(), path));
    }
    if (logical instanceof VariantLogicalTypeAnnotation) {
      throw new BadRecordException(
          "the column "
              + path
              + " has the type VARIANT, which cannot be read; leave it out of fields");
    }
    ParquetValues row = new ParquetValues(field.asGroupType(), path);
    return new Column(row.type, (group, at, index) -> row.record(group.getGroup(at, index)));
  }

  /**
   * Older writers leave out the middle of a list's three levels, and Parquet's
   * backward-compatibility rules say how to detect that.
   */
  private static Column item(Type repeated, String path) {
    boolean isItem =
        repeated.isPrimitive()
            || repeated.asGroupType().getFieldCount() > 1
            || repeated.getName().equals("array")
            || repeated.getName().endsWith("_tuple");
    return isItem ? value(repeated, path) : within(field(repeated.asGroupType().getType(0), path));
  }

  /** A map's keys become text. */
  private static Column map(GroupType entry, String path) {
    Column keys = field(entry.getType(0), RowType.join(path, "key"));
    Column items =
        entry.getFieldCount() > 1
            ? field(entry.getType(1), path)
            : new Column(Primitive.TEXT.orNull(), (group, at, index) -> null);
    return new Column(
        new LogicalType.MapOf(items.type),
        (entries, at, index) -> {
          Map<String, @Nullable Object> map = new LinkedHashMap<>();
          for (int i = 0; i < entries.getFieldRepetitionCount(at); i++) {
            Group pair = entries.getGroup(at, i);
            Object key = keys.reader.read(pair, 0, 0);
            ScalarValues.putEntry(map, key, items.reader.read(pair, 1, 0), path);
          }
          return map;
        });
  }

  private static Column scalar(PrimitiveType field, String path) {
    LogicalTypeAnnotation logical = field.getLogicalTypeAnnotation();
    return switch (field.getPrimitiveTypeName()) {
      case BOOLEAN -> new Column(Primitive.BOOLEAN, Group::getBoolean);
      case FLOAT -> new Column(Primitive.FLOAT, Group::getFloat);
      case DOUBLE -> new Column(Primitive.DOUBLE, Group::getDouble);
      case INT32 ->
          isUnsigned(logical)
              ? new Column(
                  Primitive.LONG,
                  (group, at, index) -> Integer.toUnsignedLong(group.getInteger(at, index)))
              : integer(typeOf(logical, Primitive.INT), Group::getInteger);
      case INT64 ->
          isUnsigned(logical)
              ? new Column(
                  new LogicalType.Decimal(UNSIGNED_LONG_DIGITS, 0, null),
                  (group, at, index) -> unsigned(group.getLong(at, index)))
              : integer(typeOf(logical, Primitive.LONG), Group::getLong);
      // Spark, which writes most of these, has microseconds, and cannot read a column of
      // nanoseconds.
      case INT96 ->
          new Column(
              new LogicalType.Timestamp(LogicalType.Unit.MICROS, true, true),
              (group, at, index) -> int96(group.getInt96(at, index).getBytes()));
      case BINARY -> binary(logical, Primitive.BYTES);
      case FIXED_LEN_BYTE_ARRAY ->
          binary(logical, new LogicalType.Fixed(RowType.nameAt(path), field.getTypeLength()));
    };
  }

  private static boolean isUnsigned(@Nullable LogicalTypeAnnotation logical) {
    return logical instanceof IntLogicalTypeAnnotation whole && !whole.isSigned();
  }

  private static Object unsigned(long bits) {
    return bits < 0 ? new BigInteger(Long.toUnsignedString(bits)) : (Object) bits;
  }

  private static LogicalType typeOf(@Nullable LogicalTypeAnnotation logical, LogicalType physical) {
    if (logical instanceof DecimalLogicalTypeAnnotation decimal) {
      return new LogicalType.Decimal(decimal.getPrecision(), decimal.getScale(), null);
    }
    if (logical instanceof TimeLogicalTypeAnnotation time) {
      return new LogicalType.Time(LogicalType.Unit.valueOf(time.getUnit().name()), true);
    }
    if (logical instanceof TimestampLogicalTypeAnnotation time) {
      return new LogicalType.Timestamp(
          LogicalType.Unit.valueOf(time.getUnit().name()), time.isAdjustedToUTC(), true);
    }
    return logical instanceof DateLogicalTypeAnnotation ? new LogicalType.Day(true) : physical;
  }

  /** A row cannot store a time of day in nanoseconds, so that is passed on as text. */
  private static Column integer(LogicalType type, ValueReader stored) {
    boolean isText = type instanceof LogicalType.Time time && time.unit() == LogicalType.Unit.NANOS;
    return new Column(
        isText ? Primitive.TEXT : type,
        (group, at, index) ->
            ScalarValues.ofInteger(
                type, ((Number) requireNonNull(stored.read(group, at, index))).longValue()));
  }

  private static Column binary(@Nullable LogicalTypeAnnotation logical, LogicalType physical) {
    if (logical instanceof StringLogicalTypeAnnotation
        || logical instanceof EnumLogicalTypeAnnotation
        || logical instanceof JsonLogicalTypeAnnotation) {
      return ofBytes(Primitive.TEXT, Utf8::textOrBytes);
    }
    if (logical instanceof UUIDLogicalTypeAnnotation) {
      return ofBytes(
          Primitive.UUID,
          bytes ->
              new UUID(ByteBuffer.wrap(bytes).getLong(), ByteBuffer.wrap(bytes).getLong(Long.BYTES))
                  .toString());
    }
    if (logical instanceof Float16LogicalTypeAnnotation) {
      return ofBytes(Primitive.FLOAT, ParquetValues::halfFloat);
    }
    if (logical instanceof IntervalLogicalTypeAnnotation) {
      return ofBytes(Primitive.TEXT, ParquetValues::interval);
    }
    LogicalType type = typeOf(logical, physical);
    return ofBytes(type, bytes -> ScalarValues.ofBytes(type, bytes));
  }

  private static Column ofBytes(LogicalType type, Function<byte[], Object> conversion) {
    return new Column(
        type, (group, at, index) -> conversion.apply(group.getBinary(at, index).getBytes()));
  }

  private static ByteBuffer littleEndian(byte[] bytes) {
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  /**
   * Converts the INT96 timestamp of Hive, Impala and Spark: the nanoseconds of the day, and then
   * the Julian day.
   */
  private static Instant int96(byte[] stored) {
    ByteBuffer bytes = littleEndian(stored);
    long nanos = bytes.getLong();
    return Instant.ofEpochSecond((bytes.getInt() - JULIAN_EPOCH) * 86_400, nanos);
  }

  /**
   * Converts a sign, five bits of exponent and ten of fraction. A float holds each such number
   * exactly.
   */
  private static float halfFloat(byte[] stored) {
    short bits = littleEndian(stored).getShort();
    int exponent = bits >> 10 & 0x1f;
    int fraction = bits & 0x3ff;
    float size =
        exponent == 0x1f
            ? fraction == 0 ? Float.POSITIVE_INFINITY : Float.NaN
            : Math.scalb(
                (float) (exponent == 0 ? fraction : fraction + 0x400), Math.max(1, exponent) - 25);
    return bits < 0 ? -size : size;
  }

  /** Converts unsigned months, days and milliseconds to a duration as in ISO 8601. */
  private static String interval(byte[] stored) {
    ByteBuffer parts = littleEndian(stored);
    return "P%sM%sDT%sS"
        .formatted(
            Integer.toUnsignedString(parts.getInt()),
            Integer.toUnsignedString(parts.getInt()),
            BigDecimal.valueOf(Integer.toUnsignedLong(parts.getInt()), 3)
                .stripTrailingZeros()
                .toPlainString());
  }
}
