package io.downspout.record.internal.row;

import io.downspout.connector.BadRecordException;
import io.downspout.connector.TimeSettings;
import io.downspout.connector.internal.model.Missing;
import io.downspout.connector.internal.value.FieldPaths;
import io.downspout.record.internal.type.RowType;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.ITuple;
import org.jspecify.annotations.Nullable;

/**
 * Encodes a tuple's fields as a row of one type. A column takes the field of its name, or else that
 * key of the field {@code *}, or else its default. Avro messages and the files with typed columns
 * use it, on the executor's thread. It is not thread-safe.
 */
public final class RowEncoder {
  private final RowType type;
  private final ValueEncoders encoders;
  private final ValueEncoder[] columns;
  private final RowOutput out = new RowOutput();

  /** The fields of the last tuple. The indexes are computed again only when this object changes. */
  private @Nullable Fields lastFields;

  /** For each column, its index in {@link #lastFields}, or -1. */
  private int[] fieldIndexes = {};

  /** The indexes of the fields that no column takes. */
  private int[] leftOutIndexes = {};

  /** The index of the field that holds the whole record as a map, or -1. */
  private int wholeRecordIndex;

  public RowEncoder(RowType type, TimeSettings times, LeftOutKeys leftOut) {
    this.type = type;
    encoders = new ValueEncoders(times, leftOut);
    columns =
        type.fields().stream()
            .map(field -> encoders.ofField(field, ""))
            .toArray(ValueEncoder[]::new);
  }

  /** Encodes named values, as {@link #encode(ITuple)} encodes a tuple. */
  public byte[] encode(Fields names, List<Object> values) {
    indexFields(names);
    Object wholeRecord = wholeRecordIndex < 0 ? Missing.KEY : values.get(wholeRecordIndex);
    Map<?, ?> keys = wholeRecord instanceof Map<?, ?> map ? map : null;
    int keysTaken = 0;
    out.truncate(0);
    try {
      for (int i = 0; i < columns.length; i++) {
        Object value = fieldIndexes[i] >= 0 ? values.get(fieldIndexes[i]) : wholeRecord;
        if (fieldIndexes[i] < 0 && keys != null) {
          value = ValueEncoders.valueOrMissing(keys, type.fields().get(i).name());
          keysTaken += value instanceof Missing ? 0 : 1;
        }
        columns[i].encode(value, out);
      }
    } catch (ValueMismatchException e) {
      throw new BadRecordException(String.valueOf(e.getMessage()));
    }
    if (keys != null && keysTaken < keys.size()) {
      encoders.reportLeftOut(keys, type, "");
    }
    for (int index : leftOutIndexes) {
      if (Missing.asNull(values.get(index)) != null) {
        encoders.leftOut().add("", names.get(index));
      }
    }
    return out.take();
  }

  /**
   * Returns a tuple's row.
   *
   * @throws BadRecordException if a value does not fit; the message names the field
   */
  public byte[] encode(ITuple tuple) {
    return encode(tuple.getFields(), tuple.getValues());
  }

  @SuppressWarnings("ReferenceEquality")
  private void indexFields(Fields fields) {
    if (fields != lastFields) {
      lastFields = fields;
      List<String> names = fields.toList();
      fieldIndexes =
          type.names().stream()
              .mapToInt(name -> fields.contains(name) ? fields.fieldIndex(name) : -1)
              .toArray();
      wholeRecordIndex = names.indexOf(FieldPaths.ALL);
      leftOutIndexes =
          IntStream.range(0, names.size())
              .filter(i -> i != wholeRecordIndex && type.indexOf(names.get(i)) < 0)
              .toArray();
    }
  }
}
