package io.downspout.avro.internal;

import io.downspout.connector.internal.model.Missing;
import io.downspout.connector.internal.value.JsonWriter;
import io.downspout.record.internal.type.LogicalType;
import io.downspout.record.internal.type.LogicalType.Primitive;
import io.downspout.record.internal.type.RowType;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.avro.LogicalTypes;
import org.apache.avro.Schema;
import org.apache.avro.file.DataFileConstants;
import org.apache.avro.file.DataFileStream;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.io.BinaryEncoder;
import org.apache.avro.io.EncoderFactory;
import org.jspecify.annotations.Nullable;

/**
 * Maps Avro's schemas to logical types and back. A schema's JSON is also the form in which a row
 * type is stored in the write-ahead log, and in which a spout passes it on. The functions are
 * stateless.
 */
public final class AvroTypes {
  /** The schema property that marks a time column whose unit the user did not choose. */
  private static final String UNIT_UNSTATED = "downspoutUnitUnstated";

  private static final Pattern TIME =
      Pattern.compile("(time|timestamp|local-timestamp)-(millis|micros|nanos)");

  private AvroTypes() {}

  /** Returns the type of a record schema. */
  public static RowType rowOf(Schema record) {
    return (RowType) of(record);
  }

  public static LogicalType of(Schema schema) {
    return of(schema, new IdentityHashMap<>());
  }

  private static LogicalType of(Schema schema, IdentityHashMap<Schema, RowType> rows) {
    String logical = String.valueOf(schema.getProp("logicalType"));
    return switch (schema.getType()) {
      case NULL -> Primitive.NULL;
      case BOOLEAN -> Primitive.BOOLEAN;
      case INT, LONG -> integerOf(schema, logical);
      case FLOAT -> Primitive.FLOAT;
      case DOUBLE -> Primitive.DOUBLE;
      case STRING -> logical.equals("uuid") ? Primitive.UUID : Primitive.TEXT;
      case BYTES, FIXED -> bytesOf(schema);
      case ENUM -> new LogicalType.Symbols(schema.getFullName(), schema.getEnumSymbols());
      case ARRAY -> new LogicalType.ListOf(of(schema.getElementType(), rows));
      case MAP -> new LogicalType.MapOf(of(schema.getValueType(), rows));
      case UNION ->
          new LogicalType.Union(
              schema.getTypes().stream().map(branch -> of(branch, rows)).toList());
      case RECORD ->
          rows.containsKey(schema)
              ? rows.get(schema)
              : new RowType(
                  schema.getFullName(),
                  row -> {
                    rows.put(schema, row);
                    return schema.getFields().stream()
                        .map(
                            field ->
                                new RowType.Field(
                                    field.name(), of(field.schema(), rows), defaultOf(field)))
                        .toList();
                  });
    };
  }

  /** The name is read from the property, as Avro 1.11 has no logical type for nanoseconds. */
  private static LogicalType integerOf(Schema schema, String logical) {
    boolean isInt = schema.getType() == Schema.Type.INT;
    boolean isUnitStated = schema.getObjectProp(UNIT_UNSTATED) == null;
    if (isInt && logical.equals("date")) {
      return new LogicalType.Day(isUnitStated);
    }
    Matcher time = TIME.matcher(logical);
    if (!time.matches() || isInt != logical.equals("time-millis")) {
      return isInt ? Primitive.INT : Primitive.LONG;
    }
    LogicalType.Unit unit = LogicalType.Unit.valueOf(time.group(2).toUpperCase(Locale.ROOT));
    return time.group(1).equals("time")
        ? new LogicalType.Time(unit, isUnitStated)
        : new LogicalType.Timestamp(unit, time.group(1).equals("timestamp"), isUnitStated);
  }

  private static LogicalType bytesOf(Schema schema) {
    LogicalType.Fixed fixed =
        schema.getType() == Schema.Type.FIXED
            ? new LogicalType.Fixed(schema.getFullName(), schema.getFixedSize())
            : null;
    if (schema.getLogicalType() instanceof LogicalTypes.Decimal digits) {
      return new LogicalType.Decimal(digits.getPrecision(), digits.getScale(), fixed);
    }
    return fixed == null ? Primitive.BYTES : fixed;
  }

  private static byte @Nullable [] defaultOf(Schema.Field field) {
    try {
      return field.hasDefaultValue()
          ? new AvroBinaryCodec(null)
              .encode(new byte[0], field.schema(), GenericData.get().getDefaultValue(field))
          : null;
    } catch (RuntimeException e) {
      // A registry may hold a schema whose default does not fit its field.
      return null;
    }
  }

  /** Returns the schema of a row type. Of the defaults, only null is kept. */
  public static Schema schemaOf(RowType type) {
    return parse(JsonWriter.text(jsonOf(type, new HashSet<>())));
  }

  /** Returns a type as the JSON of its schema. A named type is defined where it first occurs. */
  private static Object jsonOf(LogicalType type, Set<String> defined) {
    return switch (type.kind()) {
      case NULL, BOOLEAN, INT, LONG, FLOAT, DOUBLE, TEXT, BYTES -> type.typeName();
      case UUID -> object("type", "string", "logicalType", "uuid");
      case FIXED ->
          named(type, "fixed", defined, () -> object("size", ((LogicalType.Fixed) type).size()));
      case ENUM ->
          named(
              type,
              "enum",
              defined,
              () -> object("symbols", ((LogicalType.Symbols) type).symbols()));
      case DECIMAL -> jsonOfDecimal((LogicalType.Decimal) type, defined);
      case DATE -> jsonOfTime(type, ((LogicalType.Day) type).isUnitStated());
      case TIME -> jsonOfTime(type, ((LogicalType.Time) type).isUnitStated());
      case TIMESTAMP -> jsonOfTime(type, ((LogicalType.Timestamp) type).isUnitStated());
      case LIST ->
          object("type", "array", "items", jsonOf(((LogicalType.ListOf) type).item(), defined));
      case MAP ->
          object("type", "map", "values", jsonOf(((LogicalType.MapOf) type).item(), defined));
      case UNION -> type.branches().stream().map(branch -> jsonOf(branch, defined)).toList();
      case ROW ->
          named(
              type,
              "record",
              defined,
              () ->
                  object(
                      "fields",
                      ((RowType) type)
                          .fields().stream().map(field -> jsonOfField(field, defined)).toList()));
    };
  }

  private static Object jsonOfField(RowType.Field field, Set<String> defined) {
    Map<String, Object> json = object("name", field.name(), "type", jsonOf(field.type(), defined));
    if (field.type().branches().get(0) == Primitive.NULL
        && Arrays.equals(field.defaultValue(), new byte[1])) {
      json.put("default", Missing.KEY);
    }
    return json;
  }

  private static Object jsonOfDecimal(LogicalType.Decimal digits, Set<String> defined) {
    Map<String, Object> json =
        object("logicalType", "decimal", "precision", digits.precision(), "scale", digits.scale());
    LogicalType.Fixed storage = digits.storage();
    json.putAll(storage == null ? object("type", "bytes") : object("size", storage.size()));
    return storage == null ? json : named(storage, "fixed", defined, () -> json);
  }

  private static Object jsonOfTime(LogicalType type, boolean isUnitStated) {
    Map<String, Object> json =
        object(
            "type",
            type.typeName().matches("date|time-millis") ? "int" : "long",
            "logicalType",
            type.typeName());
    if (!isUnitStated) {
      json.put(UNIT_UNSTATED, true);
    }
    return json;
  }

  private static Object named(
      LogicalType type, String kind, Set<String> defined, Supplier<Map<String, Object>> content) {
    String name = type.typeName();
    if (!defined.add(name)) {
      return name;
    }
    int dot = name.lastIndexOf('.');
    Map<String, Object> json =
        object(
            "type",
            kind,
            "name",
            name.substring(dot + 1),
            "namespace",
            name.substring(0, Math.max(0, dot)));
    json.putAll(content.get());
    return json;
  }

  private static Map<String, Object> object(Object... keysAndValues) {
    Map<String, Object> object = new LinkedHashMap<>();
    for (int i = 0; i < keysAndValues.length; i += 2) {
      object.put((String) keysAndValues[i], keysAndValues[i + 1]);
    }
    return object;
  }

  /**
   * Parses a schema without validating its names and defaults. Avro 1.12 and 1.11, which
   * parquet-avro may bring, share no switch for that. Both skip the validation when they read the
   * header of a container file, so this method wraps the text in such a header.
   */
  public static Schema parse(String text) {
    ByteArrayOutputStream header = new ByteArrayOutputStream();
    BinaryEncoder out = EncoderFactory.get().directBinaryEncoder(header, null);
    try {
      out.writeFixed(DataFileConstants.MAGIC);
      out.writeMapStart();
      out.setItemCount(1);
      out.startItem();
      out.writeString(DataFileConstants.SCHEMA);
      out.writeString(text);
      out.writeMapEnd();
      out.writeFixed(new byte[DataFileConstants.SYNC_SIZE]);
      try (DataFileStream<Object> file =
          new DataFileStream<>(
              new ByteArrayInputStream(header.toByteArray()), new GenericDatumReader<>())) {
        return file.getSchema();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
