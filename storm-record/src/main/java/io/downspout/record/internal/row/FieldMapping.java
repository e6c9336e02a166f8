package io.downspout.record.internal.row;

import static java.util.Objects.requireNonNull;

import io.downspout.connector.BadRecordException;
import io.downspout.connector.internal.text.Spelling;
import io.downspout.connector.internal.value.FieldPaths;
import io.downspout.connector.internal.value.FieldSelection;
import io.downspout.connector.internal.value.SourceRecords;
import io.downspout.record.internal.type.LogicalType;
import io.downspout.record.internal.type.RowType;
import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Traces the fields that a bolt writes back to the records of its spout, through the {@code fields}
 * of both. It thus gives the columns for a record's own type, and tells a decoder where each
 * column's value is.
 *
 * @param selection the bolt's choice of fields, or null if it writes all
 */
public record FieldMapping(SourceRecords source, @Nullable FieldSelection selection)
    implements Serializable {
  /**
   * Where a value comes from.
   *
   * @param metadata the index of a part of the metadata, or -1 for the record
   * @param path the path in the record, or what follows the part's name
   */
  public record Location(int metadata, String path) {}

  /** Returns the names that the bolt writes. {@code *} stands for all keys of the record. */
  public List<String> names() {
    return selection == null ? tupleFields() : selection.names();
  }

  /** Whether the columns are just the record's own fields. */
  public boolean isWholeRecord() {
    return names().equals(List.of(FieldPaths.ALL));
  }

  private List<String> tupleFields() {
    return Stream.concat(source.fields().names().stream(), source.metadata().names().stream())
        .toList();
  }

  /** Returns the location of one of the {@link #names}. */
  public Location locateName(String name) {
    return locate(
        selection == null ? name : selection.paths().get(selection.names().indexOf(name)));
  }

  /**
   * Returns the location of a path into the spout's tuple, which has to start at one of its fields.
   */
  public Location locate(String path) {
    String root = requireNonNull(FieldPaths.rootIn(tupleFields()::contains, path), path);
    if (root.equals(FieldPaths.ALL)) {
      return new Location(-1, path);
    }
    int field = source.fields().names().indexOf(root);
    String rest = path.substring(root.length());
    return field < 0
        ? new Location(source.metadata().names().indexOf(root), rest)
        : new Location(-1, (source.fields().paths().get(field) + rest).replaceFirst("^\\*\\.", ""));
  }

  /**
   * Returns the columns for the records of a type. A name that leads to nothing in it has none.
   *
   * @throws BadRecordException if a key of the record is also the name of another field
   */
  public RowType columnsFor(RowType record) {

    // A tombstone is stored as its key with nulls.
    boolean takesTombstones = source.metadata().paths().contains("key");
    Map<String, RowType.Field> columns = new LinkedHashMap<>();
    for (String name : names()) {
      for (RowType.Field field : fieldsFor(name, record)) {
        if (columns.put(
                    field.name(),
                    new RowType.Field(
                        field.name(), takesTombstones ? field.type().orNull() : field.type()))
                != null
            && !locateName(field.name()).equals(new Location(-1, field.name()))) {
          throw new BadRecordException(
              "the record has a key %s, and so has a field beside it; rename that field, as in {other: %1$s}"
                  .formatted(field.name()));
        }
      }
    }
    return new RowType(record.typeName() + "Fields", List.copyOf(columns.values()));
  }

  private List<RowType.Field> fieldsFor(String name, RowType record) {
    if (name.equals(FieldPaths.ALL)) {
      return record.fields();
    }
    Location location = locateName(name);
    String path = location.path();
    LogicalType type =
        location.metadata() >= 0
            ? typeWithin(metadataType(source.metadata().paths().get(location.metadata())), path)
            : path.equals(FieldPaths.ALL) ? record : typeWithin(record, "." + path);
    return Stream.ofNullable(type != null ? type : typeOfSimilarKey(record, path))
        .map(own -> new RowType.Field(name, own))
        .toList();
  }

  /** A spout may take a key that differs from a name only in case or spacing. */
  private static @Nullable LogicalType typeOfSimilarKey(RowType record, String path) {
    return record.fields().stream()
        .filter(field -> Spelling.fold(field.name()).equals(Spelling.fold(path)))
        .map(field -> field.type().orNull())
        .findFirst()
        .orElse(null);
  }

  /** A key or a header may be any bytes, so it is not stored as text. */
  private static LogicalType metadataType(String part) {
    LogicalType type =
        switch (part) {
          case "key" -> LogicalType.Primitive.BYTES;
          case "headers" -> new LogicalType.MapOf(LogicalType.Primitive.BYTES.orNull());
          case "partition" -> LogicalType.Primitive.INT;
          case "offset", "line-number" -> LogicalType.Primitive.LONG;
          case "timestamp" -> new LogicalType.Timestamp(LogicalType.Unit.MILLIS, true, true);
          case "redelivered" -> LogicalType.Primitive.BOOLEAN;
          default -> LogicalType.Primitive.TEXT;
        };
    return type.orNull();
  }

  /**
   * Returns the type that the rest of a path leads to, as {@link FieldPaths} follows it in a value.
   */
  private static @Nullable LogicalType typeWithin(LogicalType type, String rest) {
    if (rest.isEmpty()) {
      return type;
    }
    if (type instanceof RowType row) {
      String key = FieldPaths.rootIn(name -> row.indexOf(name) >= 0, rest.substring(1));
      return key == null
          ? null
          : typeWithin(row.fields().get(row.indexOf(key)).type(), rest.substring(1 + key.length()));
    }
    Stream<@Nullable LogicalType> candidates =
        switch (type.kind()) {
          case UNION -> type.branches().stream().map(branch -> typeWithin(branch, rest));
          case LIST ->
              Stream.ofNullable(
                  typeWithin(
                      ((LogicalType.ListOf) type).item(), rest.replaceFirst("^\\[\\d+]", "")));
          case MAP ->
              Stream.of(
                  typeWithin(
                      ((LogicalType.MapOf) type).item(), rest.replaceFirst("^\\.[^.\\[]*", "")),
                  ((LogicalType.MapOf) type).item());
          default -> Stream.empty();
        };
    return candidates.filter(Objects::nonNull).map(LogicalType::orNull).findFirst().orElse(null);
  }
}
