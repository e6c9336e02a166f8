package io.downspout.connector.internal.value;

import io.downspout.connector.BadRecordException;
import io.downspout.connector.internal.model.Missing;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.apache.storm.tuple.ITuple;
import org.jspecify.annotations.Nullable;

/**
 * Gets and sets nested values by a path such as {@code customer.address.country} or {@code
 * items[0].sku}. At each level the longest key that exists is used, so a key with a dot in it needs
 * no quoting.
 */
public final class FieldPaths {
  /** The field that holds a whole record, and the path to all fields. */
  public static final String ALL = "*";

  private FieldPaths() {}

  /** Whether a name could lead into an object or a list. */
  public static boolean isNested(String path) {
    return separatorBefore(path, path.length()) > 0;
  }

  /**
   * Returns the longest field name that a path begins with. If there is none, it returns {@link
   * #ALL} if that is a field, and otherwise null.
   */
  public static @Nullable String rootIn(Predicate<String> isField, String path) {
    for (int end = path.length(); end > 0; end = separatorBefore(path, end)) {
      if (isField.test(path.substring(0, end))) {
        return path.substring(0, end);
      }
    }
    return isField.test(ALL) ? ALL : null;
  }

  /** Returns a tuple's value, with null for one that is missing. */
  public static @Nullable Object orNull(ITuple tuple, String path) {
    return Missing.asNull(in(tuple, path));
  }

  /**
   * Returns a tuple's value, which may be {@link Missing}.
   *
   * @throws IllegalArgumentException if the tuple has no field that the path begins with
   */
  public static @Nullable Object in(ITuple tuple, String path) {
    String root = tuple.contains(path) ? null : rootIn(tuple::contains, path);
    if (root == null) {
      return tuple.getValueByField(path);
    }
    return valueWithin(
        tuple.getValueByField(root), root.equals(ALL) ? "." + path : path.substring(root.length()));
  }

  /** Returns the value in an object, or {@link Missing#KEY}. */
  public static @Nullable Object in(Map<?, ?> object, String path) {
    for (int end = path.length(); end > 0; end = separatorBefore(path, end)) {
      String key = path.substring(0, end);
      Object value = object.get(key);
      if (value != null || object.containsKey(key)) {
        Object found = valueWithin(value, path.substring(end));
        if (!Missing.KEY.equals(found)) {
          return found;
        }
      }
    }
    return Missing.KEY;
  }

  /** Returns what the rest of a path leads to within a value. */
  public static @Nullable Object valueWithin(@Nullable Object value, String rest) {
    if (rest.isEmpty() || value instanceof Missing) {
      return value;
    }
    if (rest.charAt(0) == '.') {
      return value instanceof Map<?, ?> object ? in(object, rest.substring(1)) : Missing.KEY;
    }
    int index = index(rest);
    return value instanceof List<?> items && index >= 0 && index < items.size()
        ? valueWithin(items.get(index), rest.substring(rest.indexOf(']') + 1))
        : Missing.KEY;
  }

  /** Returns the number in the brackets that some text begins with, or -1. */
  private static int index(String text) {
    int close = text.indexOf(']');
    try {
      return text.charAt(0) == '[' && close > 0 ? Integer.parseInt(text, 1, close, 10) : -1;
    } catch (NumberFormatException e) {
      return -1;
    }
  }

  /** Returns the index of the last dot or opening bracket before {@code end}, or -1. */
  private static int separatorBefore(String path, int end) {
    return Math.max(path.lastIndexOf('.', end - 1), path.lastIndexOf('[', end - 1));
  }

  /**
   * Returns a copy of an object with the value at a path set, or removed if the value is {@link
   * Missing#KEY}. The objects along the path are copied, or created if they do not exist.
   *
   * @throws BadRecordException if the path leads through a value of the wrong kind
   */
  public static Map<String, @Nullable Object> with(
      Map<?, ?> object, String path, @Nullable Object value) {
    Map<String, @Nullable Object> copy = new LinkedHashMap<>();
    object.forEach((key, item) -> copy.put(String.valueOf(key), item));
    boolean removing = Missing.KEY.equals(value);
    if (removing && Missing.KEY.equals(in(object, path))) {
      return copy;
    }
    String known = rootIn(key -> !key.equals(ALL) && copy.containsKey(key), path);
    String key = known != null ? known : path.split("[.\\[]", 2)[0];
    if (removing && key.equals(path)) {
      copy.remove(key);
    } else {
      copy.put(key, withValueWithin(copy.get(key), path.substring(key.length()), value, key));
    }
    return copy;
  }

  private static @Nullable Object withValueWithin(
      @Nullable Object parent, String rest, @Nullable Object value, String name) {
    if (rest.isEmpty()) {
      return value;
    }
    if (rest.charAt(0) == '.' && (Missing.asNull(parent) == null || parent instanceof Map<?, ?>)) {
      return with(parent instanceof Map<?, ?> object ? object : Map.of(), rest.substring(1), value);
    }
    int index = index(rest);
    if (!(parent instanceof List<?> items) || index < 0 || index >= items.size()) {
      throw new BadRecordException("field " + name + " has no place " + rest);
    }
    List<@Nullable Object> copy = new ArrayList<>(items);
    String further = rest.substring(rest.indexOf(']') + 1);
    if (further.isEmpty() && Missing.KEY.equals(value)) {
      copy.remove(index);
    } else {
      copy.set(index, withValueWithin(items.get(index), further, value, name));
    }
    return copy;
  }
}
