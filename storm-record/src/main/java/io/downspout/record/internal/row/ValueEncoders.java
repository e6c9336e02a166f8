package io.downspout.record.internal.row;

import io.downspout.connector.TimeSettings;
import io.downspout.connector.internal.model.Missing;
import io.downspout.connector.internal.model.ValueKind;
import io.downspout.connector.internal.value.JsonFieldReader;
import io.downspout.connector.internal.value.TimestampParser;
import io.downspout.record.internal.type.LogicalType;
import io.downspout.record.internal.type.RowType;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Creates the {@link ValueEncoder} of any logical type. It encodes lists, maps and rows itself.
 * They may also come as JSON text, which is how CSV holds them. An encoder is for one thread.
 *
 * @param times how values are read as times, by the path of their column
 */
public record ValueEncoders(TimeSettings times, LeftOutKeys leftOut) {
  /** Returns the encoder of the column at a path. */
  public ValueEncoder of(LogicalType type, String path) {
    return switch (type.kind()) {
      case UNION -> new UnionEncoder(type, branch -> of(branch, path));
      case LIST -> list(type, of(((LogicalType.ListOf) type).item(), path));
      case MAP -> map(type, of(((LogicalType.MapOf) type).item(), path));
      case ROW -> row((RowType) type, path);
      case NULL,
          BOOLEAN,
          INT,
          LONG,
          FLOAT,
          DOUBLE,
          TEXT,
          BYTES,
          UUID,
          FIXED,
          ENUM,
          DECIMAL,
          DATE,
          TIME,
          TIMESTAMP ->
          new ScalarEncoder(type, TimestampParser.of(times, path));
    };
  }

  /** Returns the encoder of a row's field, which gives a missing value the field's default. */
  public ValueEncoder ofField(RowType.Field field, String parent) {
    ValueEncoder present = of(field.type(), RowType.join(parent, field.name()));
    byte[] defaultValue = field.defaultValue();
    boolean isNullable = field.type().isNullable();
    return (value, out) -> {
      try {
        if (defaultValue != null
            && value instanceof Missing missing
            && !(missing.isTombstone() && isNullable)) {
          out.writeRaw(defaultValue, 0, defaultValue.length);
        } else {
          present.encode(value, out);
        }
      } catch (ValueMismatchException e) {
        throw e.withParent(field.name());
      }
    };
  }

  /** Returns a list or a map, after parsing it if it is text. */
  private static Object container(@Nullable Object value, ValueKind kind, LogicalType type) {
    Object parsed = value instanceof String text ? JsonFieldReader.documentIn(text) : value;
    if (parsed == null || ValueKind.of(parsed) != kind) {
      throw ValueMismatchException.of(type, value);
    }
    return parsed;
  }

  private static ValueEncoder list(LogicalType type, ValueEncoder items) {
    return (value, out) -> {
      int mark = out.startItems();
      int count = 0;
      for (Object item : ValueKind.items(container(value, ValueKind.LIST, type))) {
        try {
          items.encode(item, out);
        } catch (ValueMismatchException e) {
          throw e.withParent("[" + count + "]");
        }
        count++;
      }
      out.endItems(mark, count);
    };
  }

  private static ValueEncoder map(LogicalType type, ValueEncoder items) {
    ValueEncoder keys =
        new ScalarEncoder(LogicalType.Primitive.TEXT, new TimestampParser(ZoneOffset.UTC, null));
    return (value, out) -> {
      Map<?, ?> entries = (Map<?, ?>) container(value, ValueKind.MAP, type);
      int mark = out.startItems();
      for (Map.Entry<?, ?> entry : entries.entrySet()) {
        String key = String.valueOf(entry.getKey());
        try {
          keys.encode(key, out);
          items.encode(entry.getValue(), out);
        } catch (ValueMismatchException e) {
          throw e.withParent(key);
        }
      }
      out.endItems(mark, entries.size());
    };
  }

  /** The fields' encoders are created on first use, because a row may contain itself. */
  private ValueEncoder row(RowType type, String path) {
    List<ValueEncoder> fields = new ArrayList<>();
    return (value, out) -> {
      Map<?, ?> object = (Map<?, ?>) container(value, ValueKind.MAP, type);
      if (fields.isEmpty()) {
        type.fields().forEach(field -> fields.add(ofField(field, path)));
      }
      int found = 0;
      for (int i = 0; i < fields.size(); i++) {
        Object item = valueOrMissing(object, type.fields().get(i).name());
        found += item instanceof Missing ? 0 : 1;
        fields.get(i).encode(item, out);
      }
      if (found < object.size()) {
        reportLeftOut(object, type, path);
      }
    };
  }

  static @Nullable Object valueOrMissing(Map<?, ?> object, String name) {
    Object value = object.get(name);
    return value != null || object.containsKey(name) ? value : Missing.KEY;
  }

  void reportLeftOut(Map<?, ?> object, RowType type, String path) {
    object.forEach(
        (key, item) -> {
          if (Missing.asNull(item) != null && type.indexOf(String.valueOf(key)) < 0) {
            leftOut.add(path, String.valueOf(key));
          }
        });
  }
}
