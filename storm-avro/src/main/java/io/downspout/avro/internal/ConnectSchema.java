package io.downspout.avro.internal;

import static java.util.stream.Collectors.toCollection;

import io.downspout.connector.BadRecordException;
import io.downspout.connector.internal.model.Numbers;
import io.downspout.record.internal.row.ScalarValues;
import io.downspout.record.internal.type.LogicalType;
import io.downspout.record.internal.type.LogicalType.Primitive;
import io.downspout.record.internal.type.LogicalType.Unit;
import io.downspout.record.internal.type.RowType;
import java.time.DateTimeException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * One of Kafka Connect's schemas as its JSON converter writes them, mapped to a logical type. It
 * knows Connect's own logical types and Debezium's times. It is immutable.
 *
 * @param conversion turns a JSON value that is not null into the exact value
 */
record ConnectSchema(String path, LogicalType type, UnaryOperator<Object> conversion) {
  private static final String DECIMAL = "org.apache.kafka.connect.data.Decimal";

  /**
   * Connect's decimals need not state their precision. This is the most that query engines read.
   */
  private static final int DEFAULT_PRECISION = 38;

  private static final Map<String, LogicalType> TIMES =
      Map.of(
          "org.apache.kafka.connect.data.Date", new LogicalType.Day(true),
          "org.apache.kafka.connect.data.Time", new LogicalType.Time(Unit.MILLIS, true),
          "org.apache.kafka.connect.data.Timestamp",
              new LogicalType.Timestamp(Unit.MILLIS, true, true),
          "io.debezium.time.Date", new LogicalType.Day(true),
          "io.debezium.time.Time", new LogicalType.Time(Unit.MILLIS, true),
          "io.debezium.time.MicroTime", new LogicalType.Time(Unit.MICROS, true),
          "io.debezium.time.Timestamp", new LogicalType.Timestamp(Unit.MILLIS, false, true),
          "io.debezium.time.MicroTimestamp", new LogicalType.Timestamp(Unit.MICROS, false, true),
          "io.debezium.time.NanoTimestamp", new LogicalType.Timestamp(Unit.NANOS, false, true));

  /** Maps the schema of the field at a path, or throws a {@link BadRecordException}. */
  static ConnectSchema of(@Nullable Object json, String path) {
    if (!(json instanceof Map<?, ?> schema)) {
      throw new BadRecordException("the schema of " + path + " is not an object");
    }
    ConnectSchema present = present(schema, path);
    return Boolean.TRUE.equals(schema.get("optional"))
        ? new ConnectSchema(path, present.type.orNull(), present.conversion)
        : present;
  }

  /**
   * Returns the exact value, or throws a {@link BadRecordException} if the JSON does not fit the
   * schema.
   */
  @Nullable Object read(@Nullable Object json) {
    try {
      return json == null ? null : conversion.apply(json);
    } catch (ClassCastException
        | IllegalArgumentException
        | IndexOutOfBoundsException
        | ArithmeticException
        | DateTimeException e) {
      throw new BadRecordException(
          "field " + path + ": the value does not fit its schema, " + type.typeName());
    }
  }

  private static ConnectSchema present(Map<?, ?> schema, String path) {
    String name = String.valueOf(schema.get("name"));
    if (name.equals(DECIMAL)) {
      return decimal(schema, path);
    }
    LogicalType time = TIMES.get(name);
    if (time != null) {
      return integer(time, path);
    }
    return switch (String.valueOf(schema.get("type"))) {
      case "boolean" -> new ConnectSchema(path, Primitive.BOOLEAN, Boolean.class::cast);
      case "int8", "int16", "int32" -> integer(Primitive.INT, path);
      case "int64" -> integer(Primitive.LONG, path);
      case "float", "float32" ->
          new ConnectSchema(path, Primitive.FLOAT, json -> Float.valueOf(json.toString()));
      case "double", "float64" ->
          new ConnectSchema(path, Primitive.DOUBLE, json -> Double.valueOf(json.toString()));
      case "string" -> new ConnectSchema(path, Primitive.TEXT, String.class::cast);
      case "bytes" ->
          new ConnectSchema(
              path, Primitive.BYTES, json -> Base64.getDecoder().decode((String) json));
      case "array" -> list(of(schema.get("items"), path));
      case "map" ->
          map(of(schema.get("keys"), RowType.join(path, "key")), of(schema.get("values"), path));
      case "struct" ->
          struct(schema.get("fields") instanceof List<?> fields ? fields : List.of(), path);
      default ->
          throw new BadRecordException(
              "the schema of " + path + " has the unknown type " + schema.get("type"));
    };
  }

  private static ConnectSchema integer(LogicalType type, String path) {
    return new ConnectSchema(path, type, json -> ScalarValues.ofInteger(type, (Long) json));
  }

  /** The converter writes a decimal's unscaled bytes in Base64, or else a number. */
  private static ConnectSchema decimal(Map<?, ?> schema, String path) {
    Map<?, ?> parameters = schema.get("parameters") instanceof Map<?, ?> given ? given : Map.of();
    Object precision = parameters.get("connect.decimal.precision");
    int scale = Integer.parseInt(String.valueOf(parameters.get("scale")));
    LogicalType stored = new LogicalType.Decimal(DEFAULT_PRECISION, scale, null);
    // A column has no negative scale, and no scale above its precision.
    int digits =
        precision == null
            ? DEFAULT_PRECISION
            : Integer.parseInt(precision.toString()) - Math.min(0, scale);
    return new ConnectSchema(
        path,
        new LogicalType.Decimal(Math.max(digits, scale), Math.max(0, scale), null),
        json ->
            json instanceof String bytes
                ? ScalarValues.ofBytes(stored, Base64.getDecoder().decode(bytes))
                : Numbers.decimal(json));
  }

  private static ConnectSchema list(ConnectSchema items) {
    return new ConnectSchema(
        items.path,
        new LogicalType.ListOf(items.type),
        json -> ((List<?>) json).stream().map(items::read).collect(toCollection(ArrayList::new)));
  }

  /** A map whose keys are not text is written as a list of pairs. Its keys become text here. */
  private static ConnectSchema map(ConnectSchema keys, ConnectSchema items) {
    return new ConnectSchema(
        items.path,
        new LogicalType.MapOf(items.type),
        json -> {
          Map<String, @Nullable Object> map = new LinkedHashMap<>();
          if (json instanceof Map<?, ?> object) {
            object.forEach((key, item) -> map.put(key.toString(), items.read(item)));
          } else {
            for (Object pair : (List<?>) json) {
              ScalarValues.putEntry(
                  map,
                  keys.read(((List<?>) pair).get(0)),
                  items.read(((List<?>) pair).get(1)),
                  items.path);
            }
          }
          return map;
        });
  }

  /**
   * A key that the schema lacks is passed on as it is, so that it is reported if it has no column.
   */
  private static ConnectSchema struct(List<?> fields, String path) {
    Map<String, ConnectSchema> schemas = new LinkedHashMap<>();
    for (Object field : fields) {
      String name = field instanceof Map<?, ?> schema ? String.valueOf(schema.get("field")) : "";
      schemas.put(name, of(field, RowType.join(path, name)));
    }
    List<RowType.Field> types =
        schemas.entrySet().stream()
            .map(field -> new RowType.Field(field.getKey(), field.getValue().type))
            .toList();
    return new ConnectSchema(
        path,
        new RowType(RowType.nameAt(path), types),
        json -> {
          Map<String, @Nullable Object> record = new LinkedHashMap<>();
          ((Map<?, ?>) json)
              .forEach(
                  (name, value) -> {
                    ConnectSchema schema = schemas.get(name);
                    record.put(name.toString(), schema == null ? value : schema.read(value));
                  });
          return record;
        });
  }
}
