package io.downspout.connector.internal.origin;

import java.util.AbstractList;
import java.util.List;
import java.util.RandomAccess;
import java.util.stream.Stream;
import org.apache.storm.tuple.Fields;

/**
 * The values of an emitted tuple with its {@link Origin} (the record's position in its source)
 * appended, as a view that copies nothing. {@link OriginReader} takes it apart again.
 */
public final class ValuesWithOrigin extends AbstractList<Object> implements RandomAccess {
  /**
   * The hidden field in which a spout passes on each record's type, as the JSON of an Avro schema.
   * It has the field only if a bolt needs it.
   */
  public static final String TYPE_FIELD = "__type";

  final List<Object> values;
  private final Origin origin;

  public ValuesWithOrigin(List<Object> values, Origin origin) {
    this.values = values;
    this.origin = origin;
  }

  /** Returns the given fields, followed by the origin's field. */
  public static Fields withOriginField(Fields own) {
    return new Fields(Stream.concat(own.toList().stream(), Stream.of(Origin.FIELD)).toList());
  }

  /**
   * Returns the fields that a bolt's options can name, which are all but the origin and the type.
   */
  public static List<String> visibleFields(List<String> fields) {
    return withoutOriginField(fields).stream().filter(field -> !field.equals(TYPE_FIELD)).toList();
  }

  /** Returns the given fields without the origin's field. */
  public static List<String> withoutOriginField(List<String> fields) {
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
