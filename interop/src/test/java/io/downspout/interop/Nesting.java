package io.downspout.interop;

import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/** One level around a value. Some of its instances are null, and some lists and maps are empty. */
enum Nesting {
  ROW,
  LIST,
  MAP;

  /** The one field of a row. Downspout takes it as a map, and the engines give it as a list. */
  static final String FIELD = "v";

  /** Returns the SQL for the first value of an instance, or null if it has none. */
  String firstValue(String instance, Filter.Dialect dialect) {
    return switch (this) {
      case ROW -> "(" + instance + ")." + FIELD;
      case LIST -> dialect.itemOrNull() + "(" + instance + ", 1)";
      case MAP -> instance + "['first']";
    };
  }

  Schema around(Schema inner, String name) {
    return Column.nullable(
        switch (this) {
          case ROW ->
              Schema.createRecord(name, null, null, false, List.of(new Schema.Field(FIELD, inner)));
          case LIST -> Schema.createArray(inner);
          case MAP -> Schema.createMap(inner);
        });
  }

  /** Returns the instance for a row, whose first value is that row's. */
  @Nullable Object around(IntFunction<@Nullable Object> inner, int row, int offset) {
    int shape = (row + offset + 5) % 17;
    if (shape == 0) {
      return null;
    }
    if (this == ROW) {
      return Collections.singletonMap(FIELD, inner.apply(row));
    }
    int size = shape == 1 ? 0 : shape % 4 == 2 ? 2 : 1;
    List<@Nullable Object> items =
        Arrays.asList(inner.apply(row), size == 2 ? inner.apply(row + 1) : null).subList(0, size);
    if (this == LIST) {
      return items;
    }
    Map<String, @Nullable Object> map = new HashMap<>();
    for (int i = 0; i < size; i++) {
      map.put(i == 0 ? "first" : "", items.get(i));
    }
    return map;
  }
}
