package io.downspout.avro.internal;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;
import static java.util.stream.Collectors.toCollection;

import io.downspout.connector.BadRecordException;
import io.downspout.connector.internal.model.PlainValueConverter;
import io.downspout.connector.internal.model.UnionMember;
import io.downspout.connector.internal.model.ValueKind;
import io.downspout.connector.internal.value.FieldPaths;
import io.downspout.connector.internal.value.Utf8;
import io.downspout.record.internal.row.RowCursor;
import io.downspout.record.internal.row.ScalarValues;
import io.downspout.record.internal.type.LogicalType;
import io.downspout.record.internal.type.LogicalType.Kind;
import io.downspout.record.internal.type.RowType;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericFixed;
import org.apache.avro.generic.GenericRecord;
import org.jspecify.annotations.Nullable;

/**
 * Converts decoded Avro records to tuple values, for the Avro payload format and the file spout. It
 * gives either exact values, which keep decimals and times as Java objects and tell a missing key
 * from null, or the plain values that {@link PlainValueConverter} makes of those for a user's
 * bolts.
 *
 * <p>Avro resolves a reader's schema by physical types alone, and would read 19.99 at scale 2 as
 * 0.1999 at scale 4. So each value is read by the writer's logical type, and then converted to the
 * reader's. An instance is for one pair of schemas and one thread.
 */
public final class AvroValues {
  private interface Converter {
    @Nullable Object convert(@Nullable Object value);
  }

  private final Schema schema;
  private @Nullable String schemaText;
  private final List<String> paths;
  private final boolean exact;
  private final List<Converter> fields;

  /** The fields that the paths start at. */
  private final List<Schema.Field> wanted;

  /**
   * Creates a converter of records that have been decoded into the reader's schema.
   *
   * @param exact whether to return exact values instead of their plain forms
   */
  public AvroValues(Schema writer, Schema reader, List<String> paths, boolean exact) {
    this.schema = reader;
    this.paths = paths;
    this.exact = exact;
    fields = fieldConverters(branchFor(writer, reader), reader, "");
    Set<@Nullable String> roots = new HashSet<>();
    paths.forEach(
        path -> roots.add(FieldPaths.rootIn(name -> reader.getField(name) != null, path)));
    wanted =
        reader.getFields().stream()
            .filter(field -> paths.contains(FieldPaths.ALL) || roots.contains(field.name()))
            .toList();
  }

  /** Whether any path starts at a field of the schema. */
  public boolean hasAnyField() {
    return !wanted.isEmpty();
  }

  /**
   * Returns the reader's schema as JSON. It is always the same object, which makes a bolt's look-up
   * quick.
   */
  public String schemaText() {
    schemaText = requireNonNullElseGet(schemaText, schema::toString);
    return schemaText;
  }

  /**
   * Returns the values at the paths.
   *
   * @throws BadRecordException if the record has none of the fields
   */
  public List<Object> pick(GenericRecord record) {
    if (wanted.isEmpty()) {
      throw new BadRecordException(
          "the Avro record " + schema.getName() + " has none of the fields " + paths);
    }
    Map<String, @Nullable Object> converted = new LinkedHashMap<>();
    for (Schema.Field field : wanted) {
      converted.put(field.name(), fields.get(field.pos()).convert(record.get(field.pos())));
    }
    List<Object> values = new ArrayList<>(paths.size());
    for (String path : paths) {
      values.add(path.equals(FieldPaths.ALL) ? converted : FieldPaths.in(converted, path));
    }
    return exact ? values : PlainValueConverter.inPlace(values);
  }

  private List<Converter> fieldConverters(Schema writer, Schema reader, String path) {
    return reader.getFields().stream()
        .map(
            field ->
                converter(
                    writtenAs(writer, field), field.schema(), RowType.join(path, field.name())))
        .toList();
  }

  /** Returns the schema that a reader's field was written with. A default has the reader's own. */
  private static Schema writtenAs(Schema writer, Schema.Field field) {
    return Stream.concat(Stream.of(field.name()), field.aliases().stream())
        .map(writer::getField)
        .filter(Objects::nonNull)
        .map(Schema.Field::schema)
        .findFirst()
        .orElse(field.schema());
  }

  private Converter converter(Schema writer, Schema reader, String path) {
    if (reader.isUnion()) {
      List<LogicalType> types = AvroTypes.of(reader).branches();
      List<Converter> branches =
          IntStream.range(0, types.size())
              .mapToObj(
                  i ->
                      naming(
                          types.get(i),
                          types,
                          present(
                              branchFor(writer, reader.getTypes().get(i)),
                              reader.getTypes().get(i),
                              path)))
              .toList();
      return value ->
          value == null
              ? null
              : branches.get(GenericData.get().resolveUnion(reader, value)).convert(value);
    }
    Converter present = present(branchFor(writer, reader), reader, path);
    return value -> value == null ? null : present.convert(value);
  }

  /** Returns the writer's branch that Avro reads into a type, or that type if there is none. */
  private static Schema branchFor(Schema writer, Schema reader) {
    List<Schema> branches = writer.isUnion() ? writer.getTypes() : List.of(writer);
    return Stream.<Predicate<Schema>>of(
            branch -> branch.getFullName().equals(reader.getFullName()),
            branch -> branch.getType() == reader.getType(),
            branch -> branch.getType() == Schema.Type.INT && reader.getType() == Schema.Type.LONG)
        .flatMap(matches -> branches.stream().filter(matches))
        .findFirst()
        .orElse(reader);
  }

  /** Makes a branch's values name it, if another branch of the union could hold them too. */
  private static Converter naming(LogicalType type, List<LogicalType> union, Converter plain) {
    Set<Kind> rivals =
        switch (type.kind()) {
          case ROW -> Set.of(Kind.ROW, Kind.MAP);
          case ENUM -> Set.of(Kind.ENUM, Kind.TEXT, Kind.UUID, Kind.BYTES);
          case FIXED -> Set.of(Kind.FIXED, Kind.BYTES);
          default -> Set.of();
        };
    if (union.stream().filter(branch -> rivals.contains(branch.kind())).count() < 2) {
      return plain;
    }
    return value -> {
      Object converted = requireNonNull(plain.convert(value));
      if (converted instanceof Map<?, ?> members) {
        UnionMember.Row row = new UnionMember.Row(type.typeName());
        members.forEach((name, item) -> row.put(name.toString(), item));
        return row;
      }
      return converted instanceof byte[] bytes
          ? new UnionMember.Fixed(type.typeName(), bytes)
          : new UnionMember.Symbol(type.typeName(), converted.toString());
    };
  }

  /** Returns the converter of values that are not null, between two schemas that are no unions. */
  private Converter present(Schema writer, Schema reader, String path) {
    switch (reader.getType()) {
      case ARRAY -> {
        Converter item = converter(writer.getElementType(), reader.getElementType(), path);
        return value ->
            ((Collection<?>) requireNonNull(value))
                .stream().map(item::convert).collect(toCollection(ArrayList::new));
      }
      case MAP -> {
        Converter item = converter(writer.getValueType(), reader.getValueType(), path);
        return value -> {
          Map<String, @Nullable Object> map = new LinkedHashMap<>();
          ((Map<?, ?>) requireNonNull(value))
              .forEach((key, entry) -> map.put(textOf(key), item.convert(entry)));
          return map;
        };
      }
      case RECORD -> {
        // The fields' converters are created on first use, because a record may contain itself.
        List<Converter> inner = new ArrayList<>();
        return value -> {
          if (inner.isEmpty()) {
            inner.addAll(fieldConverters(writer, reader, path));
          }
          Map<String, @Nullable Object> map = new LinkedHashMap<>();
          for (Schema.Field field : reader.getFields()) {
            map.put(
                field.name(),
                inner
                    .get(field.pos())
                    .convert(((GenericRecord) requireNonNull(value)).get(field.pos())));
          }
          return map;
        };
      }
      default -> {
        return scalar(AvroTypes.of(writer), AvroTypes.of(reader), path);
      }
    }
  }

  private Converter scalar(LogicalType writer, LogicalType reader, String path) {
    Set<Kind> logical = Set.of(Kind.DECIMAL, Kind.DATE, Kind.TIME, Kind.TIMESTAMP);
    boolean converts =
        logical.contains(writer.kind())
            && logical.contains(reader.kind())
            && !writer.equals(reader);
    boolean staysNumber = !exact && isPlainAsNumber(reader);
    if (!converts) {
      return value -> staysNumber ? value : valueOf(reader, requireNonNull(value));
    }
    return value -> {
      RowCursor stored = ScalarValues.store(valueOf(writer, requireNonNull(value)), reader, path);
      return staysNumber ? (Object) stored.readVarLong() : ScalarValues.read(reader, stored);
    };
  }

  /**
   * Whether a user's bolt gets a time as its stored number, as it did from earlier versions of
   * Downspout.
   */
  private static boolean isPlainAsNumber(LogicalType type) {
    return type.kind() == Kind.TIME
        || (type instanceof LogicalType.Timestamp stamp
            && (!stamp.isInstant() || stamp.unit() == LogicalType.Unit.NANOS));
  }

  private static Object valueOf(LogicalType type, Object value) {
    return switch (type.kind()) {
      case TEXT, UUID, ENUM -> textOf(value);
      case BYTES, FIXED, DECIMAL ->
          ScalarValues.ofBytes(
              type, value instanceof GenericFixed fixed ? fixed.bytes() : ValueKind.bytes(value));
      case DATE, TIME, TIMESTAMP -> ScalarValues.ofInteger(type, ((Number) value).longValue());
      case NULL, BOOLEAN, INT, LONG, FLOAT, DOUBLE, LIST, MAP, UNION, ROW -> value;
    };
  }

  private static String textOf(Object value) {
    return value instanceof org.apache.avro.util.Utf8 text
        ? Utf8.decode(text.getBytes(), 0, text.getByteLength())
        : value.toString();
  }
}
