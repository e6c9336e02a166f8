package io.downspout.connector.internal.origin;

import java.util.AbstractList;
import java.util.List;
import java.util.RandomAccess;
import java.util.stream.Stream;
import org.apache.storm.tuple.Fields;

/** A record's values, and then its origin. */
public final class Tagged extends AbstractList<Object> implements RandomAccess {
  final List<Object> values;
  private final Origin origin;

  public Tagged(List<Object> values, Origin origin) {
    this.values = values;
    this.origin = origin;
  }

  /** Returns the fields of such values. */
  public static Fields fields(Fields own) {
    return new Fields(Stream.concat(own.toList().stream(), Stream.of(Origin.FIELD)).toList());
  }

  /** Returns some fields without that of the origin. */
  public static List<String> without(List<String> fields) {
    return fields.stream().filter(field -> !field.equals(Origin.FIELD)).toList();
  }

  @Override
  public Object get(int index) {
    return index == values.size() ? origin : values.get(index);
  }

  @Override
  public int size() {
    return values.size() + 1;
  }
}
