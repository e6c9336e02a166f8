package io.downspout.record.internal.type;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The type of a record: named fields in an order. It may contain itself, so two row types are equal
 * only if they are the same object. It is immutable once it has been created.
 */
public final class RowType implements LogicalType {
  /** The last part of the name of each type that no schema has named. */
  public static final String GENERATED_NAME = "Row";

  /**
   * A field.
   *
   * @param defaultValue the encoded value of a record that lacks the field, or null if there is
   *     none
   */
  @SuppressWarnings("ArrayRecordComponent")
  public record Field(String name, LogicalType type, byte @Nullable [] defaultValue) {
    /** Creates a field whose default is null if its type is a union that starts with null. */
    public Field(String name, LogicalType type) {
      this(
          name,
          type,
          type.kind() == Kind.UNION && type.branches().get(0).kind() == Kind.NULL
              ? new byte[1]
              : null);
    }
  }

  private final String name;
  private final Map<String, Integer> indexes = new HashMap<>();
  private final List<Field> fields;

  /** Creates a type. The function gets the unfinished type, so that a field can refer to it. */
  public RowType(String name, Function<RowType, List<Field>> fieldsOf) {
    this.name = name;
    fields = List.copyOf(fieldsOf.apply(this));
    fields.forEach(field -> indexes.put(field.name, indexes.size()));
  }

  public RowType(String name, List<Field> fields) {
    this(name, self -> fields);
  }

  /** Returns the name for a row whose format gives it none, from the path of its field. */
  public static String nameAt(String path) {
    return join("downspout", join(path, GENERATED_NAME));
  }

  /**
   * Returns the path of a field within the field at a path, which is empty for the record itself.
   */
  public static String join(String path, String name) {
    return path.isEmpty() ? name : path + "." + name;
  }

  @Override
  public Kind kind() {
    return Kind.ROW;
  }

  @Override
  public String typeName() {
    return name;
  }

  public List<Field> fields() {
    return fields;
  }

  public List<String> names() {
    return fields.stream().map(Field::name).toList();
  }

  /** Returns a field's index, or -1. */
  public int indexOf(String field) {
    return indexes.getOrDefault(field, -1);
  }

  /** Returns the paths of the fields, at any depth, that can hold a wanted scalar type. */
  public List<String> pathsOf(Predicate<LogicalType> isWanted) {
    Set<String> paths = new LinkedHashSet<>();
    walk(
        this,
        "",
        Set.of(),
        (path, type) -> {
          if (type.kind() != Kind.ROW && isWanted.test(type)) {
            paths.add(path);
          }
        });
    return List.copyOf(paths);
  }

  /** Whether this row, or one within it, contains itself. */
  public boolean isRecursive() {
    List<Kind> kinds = new ArrayList<>();
    walk(this, "", Set.of(), (path, type) -> kinds.add(type.kind()));
    return kinds.contains(Kind.ROW);
  }

  /** Passes each scalar type to a visitor, and each row that is met again within itself. */
  private static void walk(
      LogicalType type,
      String path,
      Set<LogicalType> enclosing,
      BiConsumer<String, LogicalType> visitor) {
    switch (type.kind()) {
      case UNION -> type.branches().forEach(branch -> walk(branch, path, enclosing, visitor));
      case LIST -> walk(((ListOf) type).item(), path, enclosing, visitor);
      case MAP -> walk(((MapOf) type).item(), path, enclosing, visitor);
      case ROW -> {
        Set<LogicalType> inner = new HashSet<>(enclosing);
        if (inner.add(type)) {
          ((RowType) type)
              .fields.forEach(field -> walk(field.type, join(path, field.name), inner, visitor));
        } else {
          visitor.accept(path, type);
        }
      }
      default -> visitor.accept(path, type);
    }
  }
}
