package io.downspout.transform.internal;

import static java.util.Objects.requireNonNullElse;

import io.downspout.connector.internal.model.Missing;
import io.downspout.connector.internal.value.Paths;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.storm.tuple.Tuple;
import org.apache.storm.tuple.Values;
import org.jspecify.annotations.Nullable;

/**
 * A record on its way through a transform. It never changes the values that it is given. A name
 * that is none of its fields is a key of the field {@code *}, if it has that.
 */
record Draft(Map<String, @Nullable Object> fields) {
  private static final Pattern INDEX = Pattern.compile("(?<=\\[)\\d+");

  static Draft of(Tuple tuple, List<String> names) {
    Map<String, @Nullable Object> fields = new LinkedHashMap<>();
    names.forEach(name -> fields.put(name, tuple.getValueByField(name)));
    return new Draft(fields);
  }

  private boolean isInWhole(String path) {
    return Paths.ALL.equals(Paths.rootIn(fields::containsKey, path));
  }

  @Nullable Object get(String path) {
    Object whole = fields.get(Paths.ALL);
    return !isInWhole(path)
        ? Paths.in(fields, path)
        : whole instanceof Map<?, ?> keys ? Paths.in(keys, path) : whole;
  }

  boolean isTombstone() {
    return fields.containsValue(Missing.TOMBSTONE);
  }

  /**
   * Returns this less some paths. Later items of a list go first, so that each index means what it
   * did.
   */
  Draft without(List<String> paths) {
    Draft rest = this;
    for (String path :
        paths.size() < 2 || paths.stream().noneMatch(each -> each.contains("["))
            ? paths
            : paths.stream().sorted(Comparator.comparing(Draft::sortKey).reversed()).toList()) {
      rest = rest.with(path, Missing.KEY);
    }
    return rest;
  }

  private static String sortKey(String path) {
    return INDEX
        .matcher(path)
        .replaceAll(index -> "0".repeat(Math.max(0, 12 - index.group().length())) + index.group());
  }

  /** Returns all keys and fields as one object. */
  Map<String, @Nullable Object> whole() {
    Map<String, @Nullable Object> all = new LinkedHashMap<>();
    fields.forEach(
        (name, value) -> {
          if (name.equals(Paths.ALL) && value instanceof Map<?, ?> keys) {
            keys.forEach((key, item) -> all.putIfAbsent(String.valueOf(key), item));
          } else {
            all.put(name, value);
          }
        });
    return all;
  }

  /**
   * Returns this with a value set, or taken out if it is {@link Missing#KEY}. A tombstone gains no
   * keys.
   */
  Draft with(String path, @Nullable Object value) {
    String root = requireNonNullElse(Paths.rootIn(fields::containsKey, path), path);
    if (Missing.TOMBSTONE.equals(fields.get(root)) && !root.equals(path)) {
      return this;
    }
    if (!isInWhole(path)) {
      return new Draft(Paths.with(fields, path, value));
    }
    Map<String, @Nullable Object> copy = new LinkedHashMap<>(fields);
    copy.put(
        Paths.ALL,
        Paths.with(fields.get(Paths.ALL) instanceof Map<?, ?> keys ? keys : Map.of(), path, value));
    return new Draft(copy);
  }

  Draft withField(String name, @Nullable Object value) {
    Map<String, @Nullable Object> copy = new LinkedHashMap<>(fields);
    copy.put(name, value);
    return new Draft(copy);
  }

  Values values(List<String> names) {
    Values values = new Values();
    names.forEach(name -> values.add(fields.getOrDefault(name, Missing.KEY)));
    return values;
  }
}
