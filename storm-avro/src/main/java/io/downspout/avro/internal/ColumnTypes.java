package io.downspout.avro.internal;

import static java.util.Objects.requireNonNullElse;

import io.downspout.connector.internal.text.Spelling;
import io.downspout.connector.option.ValueType;
import io.downspout.record.internal.type.LogicalType;
import io.downspout.record.internal.type.RowType;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.avro.Schema;

/**
 * Parses a spout's or bolt's {@code columns} option, a map from names to types such as {@code {id:
 * long}}, into a row type, and gives that as an Avro schema. Every column, list item and map value
 * is nullable. The functions are stateless.
 */
public final class ColumnTypes {
  /** The option's type. */
  public static final ValueType<Schema> TYPE =
      ValueType.structured("map", declared -> AvroTypes.schemaOf(record("", declared)));

  private static final Pattern DECIMAL = Pattern.compile("decimal\\((\\d{1,2})(?:,(\\d{1,2}))?\\)");
  private static final Pattern CONTAINER = Pattern.compile("(list|map)<(.+)>");
  private static final Pattern NAME = Pattern.compile("[\\p{L}_][\\p{L}\\p{Nd}_]*");
  private static final int MAX_PRECISION = 38;
  private static final Map<String, String> ALIASES =
      Map.of(
          "text",
          "string",
          "bool",
          "boolean",
          "integer",
          "int",
          "bigint",
          "long",
          "timestamp",
          "timestamp-micros",
          "local-timestamp",
          "local-timestamp-micros",
          "time",
          "time-micros");
  private static final List<String> PRIMITIVE_TYPES =
      List.of("string", "bytes", "boolean", "int", "long", "float", "double");
  private static final List<String> TIME_TYPES =
      List.of(
          "date",
          "time-millis",
          "time-micros",
          "timestamp-millis",
          "timestamp-micros",
          "timestamp-nanos",
          "local-timestamp-millis",
          "local-timestamp-micros",
          "local-timestamp-nanos");

  private ColumnTypes() {}

  private static RowType record(String path, Object declared) {
    if (!(declared instanceof Map<?, ?> columns) || columns.isEmpty()) {
      throw new IllegalArgumentException(
          "expected names and types, such as {id: long, created: timestamp}");
    }
    List<RowType.Field> fields = new ArrayList<>();
    columns.forEach(
        (key, type) -> {
          String name = key.toString();
          // YAML splits an unquoted decimal(12,2) at the comma, which leaves a key such as "2)".
          if (!NAME.matcher(name).matches()) {
            throw new IllegalArgumentException(
                name.matches("\\d+\\)")
                    ? "put a type with a comma in quotes, as in \"decimal(12,2)\""
                    : "\""
                        + name
                        + "\" cannot name a column, which takes letters, digits and _; rename it"
                        + " with fields, as in {country: address.country}");
          }
        });
    columns.forEach(
        (key, type) ->
            fields.add(
                new RowType.Field(
                    key.toString(), type(RowType.join(path, key.toString()), type).orNull())));
    return new RowType(RowType.nameAt(path), fields);
  }

  private static LogicalType type(String path, Object declared) {
    if (declared instanceof Map<?, ?>) {
      return record(path, declared);
    }
    if (declared instanceof List<?> items) {
      if (items.size() != 1) {
        throw new IllegalArgumentException(
            path + " needs the one type of its items, as in [string]");
      }
      return new LogicalType.ListOf(type(path, items.get(0)).orNull());
    }
    String typeName = declared.toString().replaceAll("\\s", "").toLowerCase(Locale.ROOT);
    Matcher container = CONTAINER.matcher(typeName);
    if (container.matches()) {
      LogicalType item = type(path, container.group(2)).orNull();
      return container.group(1).equals("list")
          ? new LogicalType.ListOf(item)
          : new LogicalType.MapOf(item);
    }
    return typeName.startsWith("decimal")
        ? decimal(path, typeName)
        : scalar(
            path,
            ALIASES.getOrDefault(typeName, typeName),
            !typeName.matches("date|time|(local-)?timestamp"));
  }

  private static LogicalType decimal(String path, String typeName) {
    Matcher match = DECIMAL.matcher(typeName);
    int precision = match.matches() ? Integer.parseInt(match.group(1)) : 0;
    int scale = precision == 0 ? 0 : Integer.parseInt(requireNonNullElse(match.group(2), "0"));
    if (precision < 1 || precision > MAX_PRECISION || scale > precision) {
      throw new IllegalArgumentException(
          path
              + " needs its digits in all, up to "
              + MAX_PRECISION
              + ", and those after the point, as in \"decimal(12,2)\"");
    }
    return new LogicalType.Decimal(precision, scale, null);
  }

  private static LogicalType scalar(String path, String typeName, boolean isUnitStated) {
    if (PRIMITIVE_TYPES.contains(typeName)) {
      return LogicalType.Primitive.valueOf(
          typeName.replace("string", "text").toUpperCase(Locale.ROOT));
    }
    if (typeName.equals("date")) {
      return new LogicalType.Day(isUnitStated);
    }
    if (TIME_TYPES.contains(typeName)) {
      LogicalType.Unit unit =
          LogicalType.Unit.valueOf(typeName.replaceFirst(".*-", "").toUpperCase(Locale.ROOT));
      return typeName.startsWith("time-")
          ? new LogicalType.Time(unit, isUnitStated)
          : new LogicalType.Timestamp(unit, !typeName.startsWith("local"), isUnitStated);
    }
    throw new IllegalArgumentException(
        path
            + " has the unknown type \""
            + typeName
            + "\""
            + Spelling.suggest(
                typeName,
                Stream.of(
                        PRIMITIVE_TYPES,
                        List.of("decimal(12,2)", "timestamp", "local-timestamp", "time"),
                        TIME_TYPES)
                    .flatMap(List::stream)
                    .filter(type -> maySuggest(type, typeName))
                    .toList()));
  }

  /**
   * Whether to suggest a type for a misspelled word. Spark cannot read a time of day or
   * nanoseconds, so those types are suggested only if the word resembles them.
   */
  private static boolean maySuggest(String type, String typeName) {
    // The last pattern matches a word that starts with "tim", unless it looks like "timestamp".
    return type.endsWith("-nanos")
        ? typeName.contains("nano")
        : !type.matches("time(-.*)?") || typeName.matches("tim(?!e.?st).*");
  }
}
