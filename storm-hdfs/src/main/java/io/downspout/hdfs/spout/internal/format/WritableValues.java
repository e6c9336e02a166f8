package io.downspout.hdfs.spout.internal.format;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toCollection;

import io.downspout.connector.BadRecordException;
import io.downspout.connector.internal.model.ValueKind;
import io.downspout.connector.internal.value.Utf8;
import io.downspout.record.internal.type.LogicalType;
import io.downspout.record.internal.type.LogicalType.Primitive;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.hadoop.io.ArrayPrimitiveWritable;
import org.apache.hadoop.io.ArrayWritable;
import org.apache.hadoop.io.BooleanWritable;
import org.apache.hadoop.io.ByteWritable;
import org.apache.hadoop.io.BytesWritable;
import org.apache.hadoop.io.DoubleWritable;
import org.apache.hadoop.io.FloatWritable;
import org.apache.hadoop.io.GenericWritable;
import org.apache.hadoop.io.IntWritable;
import org.apache.hadoop.io.LongWritable;
import org.apache.hadoop.io.NullWritable;
import org.apache.hadoop.io.ObjectWritable;
import org.apache.hadoop.io.ShortWritable;
import org.apache.hadoop.io.Text;
import org.apache.hadoop.io.TwoDArrayWritable;
import org.apache.hadoop.io.VIntWritable;
import org.apache.hadoop.io.VLongWritable;
import org.jspecify.annotations.Nullable;

/**
 * Maps Hadoop's Writables to logical types and to a record's values, for the reader of
 * SequenceFiles. Stateless.
 */
public final class WritableValues {
  /** One class of Writable. */
  private record Mapping<W>(
      Class<W> writable, LogicalType type, Function<W, @Nullable Object> conversion) {
    @Nullable Object convert(Object value) {
      return conversion.apply(writable.cast(value));
    }
  }

  /**
   * A file's header does not say what a list or a map holds, so a column takes those as JSON text.
   */
  private static final List<Mapping<?>> MAPPINGS =
      List.of(
          new Mapping<>(Text.class, Primitive.TEXT, text -> Utf8.textOrBytes(text.copyBytes())),
          new Mapping<>(BytesWritable.class, Primitive.BYTES, BytesWritable::copyBytes),
          new Mapping<>(LongWritable.class, Primitive.LONG, LongWritable::get),
          new Mapping<>(VLongWritable.class, Primitive.LONG, VLongWritable::get),
          new Mapping<>(IntWritable.class, Primitive.INT, IntWritable::get),
          new Mapping<>(VIntWritable.class, Primitive.INT, VIntWritable::get),
          new Mapping<>(ShortWritable.class, Primitive.INT, number -> (int) number.get()),
          new Mapping<>(ByteWritable.class, Primitive.INT, number -> (int) number.get()),
          new Mapping<>(DoubleWritable.class, Primitive.DOUBLE, DoubleWritable::get),
          new Mapping<>(FloatWritable.class, Primitive.FLOAT, FloatWritable::get),
          new Mapping<>(BooleanWritable.class, Primitive.BOOLEAN, BooleanWritable::get),
          new Mapping<>(NullWritable.class, Primitive.TEXT, nothing -> null),
          new Mapping<>(ArrayWritable.class, Primitive.TEXT, array -> list(array.get())),
          new Mapping<>(TwoDArrayWritable.class, Primitive.TEXT, array -> list(array.get())),
          new Mapping<>(ArrayPrimitiveWritable.class, Primitive.TEXT, array -> of(array.get())),
          new Mapping<>(GenericWritable.class, Primitive.TEXT, wrapper -> of(wrapper.get())),
          new Mapping<>(ObjectWritable.class, Primitive.TEXT, wrapper -> of(wrapper.get())));

  private WritableValues() {}

  private static @Nullable Mapping<?> mappingOf(Class<?> writable) {
    for (Mapping<?> mapping : MAPPINGS) {
      if (mapping.writable.isAssignableFrom(writable)) {
        return mapping;
      }
    }
    return null;
  }

  public static LogicalType typeOf(Class<?> writable) {
    Mapping<?> mapping = mappingOf(writable);
    return (mapping == null ? Primitive.TEXT : mapping.type).orNull();
  }

  /**
   * Returns the value of a Writable. One of a user's class is what it prints.
   *
   * @throws BadRecordException if it prints only Java's name for the object
   */
  public static @Nullable Object of(@Nullable Object value) {
    if (value == null) {
      return null;
    }
    Mapping<?> mapping = mappingOf(value.getClass());
    if (mapping != null) {
      return mapping.convert(value);
    }
    return switch (ValueKind.of(value)) {
      case LIST -> list(value);
      case MAP -> {
        Map<String, @Nullable Object> map = new LinkedHashMap<>();
        ((Map<?, ?>) value)
            .forEach(
                (key, item) -> map.put(Utf8.textOf(requireNonNullElse(of(key), "null")), of(item)));
        yield map;
      }
      case OTHER -> printed(value);
      default -> value;
    };
  }

  private static List<@Nullable Object> list(Object items) {
    return ValueKind.items(items).stream()
        .map(WritableValues::of)
        .collect(toCollection(ArrayList::new));
  }

  private static String printed(Object value) {
    String text = value.toString();
    if (text.startsWith(value.getClass().getName() + "@")) {
      throw new BadRecordException(
          "the class "
              + value.getClass().getName()
              + " is no type that is known, and has no toString of its own");
    }
    return text;
  }
}
