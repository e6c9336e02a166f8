package io.downspout.cli.yaml;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A piece of a YAML file that knows its line, with its variables filled in. */
public sealed interface Value {
  Place place();

  /**
   * Returns the text of a variable that was read as a list, a map or nothing. It serves where only
   * text will do.
   */
  @Nullable String filled();

  /** Returns this as the text that a variable gave, if one did. */
  default Value asFilled() {
    String text = filled();
    return text == null ? this : new Scalar(place(), text, text, false);
  }

  /** Returns it as Strings, Lists and Maps. */
  Object asText();

  /** Returns it with numbers, booleans and nulls as YAML reads them. */
  @Nullable Object asTyped();

  /**
   * A single value.
   *
   * @param typed what YAML makes of the text
   * @param broken whether a variable in it has no value, which has been reported
   * @param filled its text, if a variable left it empty or null
   */
  record Scalar(
      Place place, String text, @Nullable Object typed, boolean broken, @Nullable String filled)
      implements Value {
    Scalar(Place place, String text, @Nullable Object typed, boolean broken) {
      this(place, text, typed, broken, null);
    }

    @Override
    public Object asText() {
      return text;
    }

    @Override
    public @Nullable Object asTyped() {
      return typed;
    }
  }

  /**
   * A list.
   *
   * @param filled its text, if a variable gave all of it
   */
  record Sequence(Place place, List<Value> items, @Nullable String filled) implements Value {
    @Override
    public Object asText() {
      return items.stream().map(Value::asText).toList();
    }

    @Override
    public Object asTyped() {
      return items.stream().map(Value::asTyped).collect(Collectors.toCollection(ArrayList::new));
    }
  }

  /** A key with its value. */
  record Member(String key, Place place, Value value) {}

  /**
   * A map, in the order of the file.
   *
   * @param filled its text, if a variable gave all of it
   */
  record Mapping(Place place, Map<String, Member> members, @Nullable String filled)
      implements Value {
    @Override
    public Object asText() {
      Map<String, Object> map = new LinkedHashMap<>();
      members.forEach((key, member) -> map.put(key, member.value().asText()));
      return map;
    }

    @Override
    public Map<String, @Nullable Object> asTyped() {
      Map<String, @Nullable Object> map = new LinkedHashMap<>();
      members.forEach((key, member) -> map.put(key, member.value().asTyped()));
      return map;
    }
  }

  /** Returns the value of a key, if this is a map that has it. */
  default @Nullable Value member(String key) {
    Member member = this instanceof Mapping map ? map.members().get(key) : null;
    return member == null ? null : member.value();
  }

  /** Whether nothing is written here. */
  default boolean isNull() {
    return this instanceof Scalar scalar && scalar.typed() == null;
  }

  default boolean isBroken() {
    return this instanceof Scalar scalar
        ? scalar.broken()
        : this instanceof Sequence list && list.items().stream().anyMatch(Value::isBroken);
  }
}
