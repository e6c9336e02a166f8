package io.downspout.connector.internal.value;

import io.downspout.connector.BadRecordException;
import io.downspout.connector.internal.model.Missing;
import io.downspout.connector.internal.text.Spelling;
import io.downspout.connector.internal.tuple.TupleView;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.ITuple;
import org.apache.storm.tuple.Tuple;
import org.jspecify.annotations.Nullable;

/**
 * The value of an option such as {@code fields}: a list of output names, each with the {@linkplain
 * FieldPaths path} that its value is taken from. The path {@code *} is the whole record. Formats
 * and bolts apply it to tuples. It is immutable.
 */
public final class FieldSelection implements Serializable {
  private static final long serialVersionUID = 1L;

  private final List<String> names;
  private final List<String> paths;
  private final Fields fields;

  /** Throws if a name is there twice. */
  public FieldSelection(List<String> names, List<String> paths) {
    Set<String> seen = new HashSet<>();
    for (String name : names) {
      if (!seen.add(name)) {
        throw new IllegalArgumentException(
            "a name is given twice in " + names + "; rename one, as in {other: " + name + "}");
      }
    }
    this.names = List.copyOf(names);
    this.paths = List.copyOf(paths);
    fields = new Fields(this.names);
  }

  /** Returns fields that keep their names. */
  public static FieldSelection of(List<String> names) {
    return new FieldSelection(names, names);
  }

  /** Returns the fields of a map from names to paths, in its order. */
  public static FieldSelection of(Map<String, String> paths) {
    return new FieldSelection(List.copyOf(paths.keySet()), List.copyOf(paths.values()));
  }

  /**
   * Reads an option: a list of paths and {@code name: path} pairs, a map of such pairs, or paths
   * with commas between.
   */
  public static FieldSelection parse(Object written) {
    List<String> names = new ArrayList<>();
    List<String> paths = new ArrayList<>();
    List<?> items =
        written instanceof List<?> list
            ? list
            : written instanceof String text ? List.of(text.split(",", -1)) : List.of(written);
    for (Object item : items) {
      (item instanceof Map<?, ?> pairs ? pairs : Map.of(item, item))
          .forEach(
              (name, path) -> {
                if (!(name instanceof String left && path instanceof String right)) {
                  throw new IllegalArgumentException(
                      "expected a name, or name: path; put a path with brackets in quotes");
                }
                if (left.strip().equals(FieldPaths.ALL) && !right.strip().equals(FieldPaths.ALL)) {
                  throw new IllegalArgumentException("* cannot be the new name of " + right);
                }
                names.add(left.strip());
                paths.add(right.strip());
              });
    }
    if (names.isEmpty() || names.contains("") || paths.contains("")) {
      throw new IllegalArgumentException("a name is missing");
    }
    return new FieldSelection(names, paths);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof FieldSelection that
        && names.equals(that.names)
        && paths.equals(that.paths);
  }

  @Override
  public int hashCode() {
    return names.hashCode();
  }

  /** Whether some field has another name than its path. */
  public boolean renames() {
    return !names.equals(paths);
  }

  public List<String> names() {
    return names;
  }

  public List<String> paths() {
    return paths;
  }

  /** Returns the path of each name, in order. */
  public Map<String, String> asMap() {
    Map<String, String> map = new LinkedHashMap<>();
    IntStream.range(0, names.size()).forEach(i -> map.put(names.get(i), paths.get(i)));
    return map;
  }

  /**
   * Returns whether exactly one value is selected, so that a record can be written as plain text.
   */
  public boolean isSingleValue() {
    return names.size() == 1 && !hasWildcard();
  }

  /** Returns whether the selection has {@code *}, so that its names depend on the record. */
  public boolean hasWildcard() {
    return names.contains(FieldPaths.ALL);
  }

  /** Returns this selection with the fields of a bolt's input in place of {@code *}. */
  public FieldSelection expand(Supplier<List<String>> input) {
    int at = names.indexOf(FieldPaths.ALL);
    if (at < 0) {
      return this;
    }
    List<String> all = input.get();
    UnaryOperator<List<String>> spread =
        list ->
            Stream.of(list.subList(0, at), all, list.subList(at + 1, list.size()))
                .flatMap(List::stream)
                .toList();
    return new FieldSelection(spread.apply(names), spread.apply(paths));
  }

  /** Returns a tuple's value for each name. */
  public List<Object> from(ITuple tuple) {
    List<Object> values = new ArrayList<>(paths.size());
    for (int i = 0; i < paths.size(); i++) {
      values.add(
          paths.get(i).equals(FieldPaths.ALL) ? whole(tuple) : FieldPaths.in(tuple, paths.get(i)));
    }
    return values;
  }

  /**
   * Returns a record's value for each path. If the exact key is absent, a key that differs only in
   * case or spacing is used.
   *
   * @param what names the record in an error message
   * @throws BadRecordException if the record has none of the paths
   */
  public static List<Object> pick(List<String> paths, Map<String, ?> record, String what) {
    List<Object> values = new ArrayList<>(paths.size());
    boolean foundAny = false;
    for (String path : paths) {
      Object value = path.equals(FieldPaths.ALL) ? record : FieldPaths.in(record, path);
      if (Missing.KEY.equals(value)) {
        value = valueByFoldedKey(record, path);
      }
      foundAny |=
          !Missing.KEY.equals(value) || FieldPaths.rootIn(record::containsKey, path) != null;
      values.add(value);
    }
    if (!foundAny) {
      throw new BadRecordException("the " + what + " has none of the fields " + paths);
    }
    return values;
  }

  private static @Nullable Object whole(ITuple tuple) {
    if (tuple.contains(FieldPaths.ALL)) {
      return tuple.getValueByField(FieldPaths.ALL);
    }
    Map<String, @Nullable Object> record = new LinkedHashMap<>();
    spread(tuple.getFields().toList(), tuple.getValues(), record::put);
    return record;
  }

  private static @Nullable Object valueByFoldedKey(Map<String, ?> record, String path) {
    String folded = Spelling.fold(path);
    List<String> keys =
        record.keySet().stream().filter(key -> Spelling.fold(key).equals(folded)).toList();
    if (keys.size() > 1) {
      throw ambiguous(path);
    }
    return keys.isEmpty() ? Missing.KEY : record.get(keys.get(0));
  }

  static BadRecordException ambiguous(String field) {
    return new BadRecordException(
        "field "
            + field
            + ": several keys differ from that name only in case or spacing; give the exact key in"
            + " fields");
  }

  /**
   * Returns a view with the selected fields, followed by those of the tuple's own fields that have
   * other names.
   */
  public Tuple overlay(Tuple tuple) {
    List<String> all = new ArrayList<>(names);
    List<Object> values = from(tuple);
    for (String own : tuple.getFields()) {
      if (!names.contains(own)) {
        all.add(own);
        values.add(tuple.getValueByField(own));
      }
    }
    return new TupleView(tuple, new Fields(all), values);
  }

  /**
   * Returns a view in which the keys of the field {@code *} are fields of their own. A tuple
   * without that field is returned unchanged.
   */
  public static Tuple flat(Tuple tuple) {
    if (!tuple.contains(FieldPaths.ALL)) {
      return tuple;
    }
    List<String> all = new ArrayList<>();
    List<Object> values = new ArrayList<>();
    spread(
        tuple.getFields().toList(),
        tuple.getValues(),
        (name, value) -> {
          all.add(name);
          values.add(value);
        });
    return new TupleView(tuple, new Fields(all), values);
  }

  /** Returns a view that has only the selected fields. */
  public Tuple view(Tuple tuple) {
    return new TupleView(tuple, fields, from(tuple));
  }

  /** Passes each selected name and its value to an action, as {@link #spread} does. */
  public void forEach(ITuple tuple, BiConsumer<String, @Nullable Object> action) {
    spread(names, from(tuple), action);
  }

  /**
   * Passes each name and its value to an action. In place of {@code *}, it passes each entry of
   * that record.
   *
   * @throws BadRecordException if the record has a key that is also one of the names
   */
  public static void spread(
      List<String> names, List<?> values, BiConsumer<String, @Nullable Object> action) {
    for (int i = 0; i < names.size(); i++) {
      if (!names.get(i).equals(FieldPaths.ALL)
          || !(values.get(i) instanceof Map<?, ?> || Missing.asNull(values.get(i)) == null)) {
        action.accept(names.get(i), values.get(i));
      } else if (values.get(i) instanceof Map<?, ?> record) {
        for (Map.Entry<?, ?> entry : record.entrySet()) {
          String key = String.valueOf(entry.getKey());
          if (names.size() > 1 && names.contains(key) && !key.equals(FieldPaths.ALL)) {
            throw new BadRecordException(
                "the record has a key "
                    + key
                    + ", and so has a field beside it; rename that field, as in {other: "
                    + key
                    + "}");
          }
          action.accept(key, entry.getValue());
        }
      }
    }
  }
}
