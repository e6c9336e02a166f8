package io.downspout.hbase.internal.cell;

import static java.util.Objects.requireNonNull;

import io.downspout.connector.BadRecordException;
import io.downspout.connector.FatalConnectorException;
import io.downspout.connector.internal.model.Missing;
import io.downspout.connector.internal.model.Numeral;
import io.downspout.connector.internal.model.ValueKind;
import io.downspout.connector.internal.value.FieldPaths;
import io.downspout.connector.internal.value.Utf8;
import io.downspout.hbase.common.ColumnList;
import java.io.Serializable;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.hbase.util.Bytes;
import org.apache.storm.tuple.ITuple;
import org.jspecify.annotations.Nullable;

/**
 * Maps named fields of a tuple to a row key and to the cells of one column family. {@code
 * SimpleHBaseMapper}, {@code SimpleTridentHBaseMapper} and the YAML short form delegate to it. It
 * is configured while the topology is built, and then used on the task's thread.
 */
public final class FieldCellMapper implements Serializable {
  private static final long serialVersionUID = 1L;
  private final Map<String, byte[]> qualifiers = new HashMap<>();
  private @Nullable String rowField;
  private byte @Nullable [] family;
  private List<String> columns = List.of();
  private List<String> counters = List.of();

  /** Creates a mapping with nothing set. */
  public FieldCellMapper() {}

  /** Sets the field that holds the row key. */
  public void row(String field) {
    rowField = field;
  }

  /** Sets the family. */
  public void family(String name) {
    family = Utf8.encode(name);
  }

  /** Whether a family is set. A mapper that is used only for queries needs none. */
  public boolean hasFamily() {
    return family != null;
  }

  /** Returns the family, or throws if it is not set. */
  public byte[] family() {
    if (family == null) {
      throw new FatalConnectorException("the mapper has no column family; call withColumnFamily");
    }
    return family;
  }

  /** Sets the fields that are put. */
  public void columns(List<String> fields) {
    columns = registerQualifiers(fields);
  }

  /** Sets the fields that are added to counters. */
  public void counters(List<String> fields) {
    counters = registerQualifiers(fields);
  }

  /** Encodes the fields' names as qualifiers once, and returns a copy of the list. */
  private List<String> registerQualifiers(List<String> fields) {
    fields.forEach(field -> qualifiers.put(field, Utf8.encode(field)));
    return List.copyOf(fields);
  }

  /** Returns a tuple's row key. */
  public byte[] rowOf(ITuple tuple) {
    if (rowField == null) {
      throw new FatalConnectorException("the mapper has no row key field; call withRowKeyField");
    }
    return toBytes(FieldPaths.in(tuple, rowField));
  }

  /**
   * Returns a tuple's puts and increments. A field that the tuple lacks leaves its cell unchanged.
   */
  public ColumnList cellsOf(ITuple tuple) {
    ColumnList cells = new ColumnList();
    for (String field : columns) {
      Object value = FieldPaths.in(tuple, field);
      if (!Missing.KEY.equals(value)) {
        cells.addColumn(family(), requireNonNull(qualifiers.get(field)), toBytes(value));
      }
    }
    for (String field : counters) {
      Object value = FieldPaths.in(tuple, field);
      if (!(value instanceof Missing)) {
        cells.addCounter(
            family(), requireNonNull(qualifiers.get(field)), toCounterAmount(field, value));
      }
    }
    return cells;
  }

  /**
   * Encodes a value as HBase's {@link Bytes} does. A byte array is returned as it is, null becomes
   * an empty array, and a type that {@code Bytes} lacks is encoded as text.
   */
  public static byte[] toBytes(@Nullable Object value) {
    if (value == null) {
      return new byte[0];
    }
    return switch (ValueKind.of(value)) {
      case NULL -> new byte[0];
      case BOOLEAN -> Bytes.toBytes((boolean) value);
      case INT ->
          value instanceof Byte
              ? Utf8.encode(value.toString())
              : value instanceof Short number
                  ? Bytes.toBytes(number.shortValue())
                  : Bytes.toBytes((int) value);
      case LONG -> Bytes.toBytes((long) value);
      case FLOAT -> Bytes.toBytes((float) value);
      case DOUBLE -> Bytes.toBytes((double) value);
      case DECIMAL -> Bytes.toBytes((BigDecimal) value);
      case NUMERAL -> toBytes(((Numeral) value).plain());
      case BIG_INTEGER, TEXT, BYTES, DATE, TIME, TIMESTAMP, LOCAL_TIMESTAMP, LIST, MAP, OTHER ->
          requireNonNull(Utf8.bytesOf(value));
    };
  }

  /**
   * Converts a field's value to the amount to add to a counter, or throws if it is not a whole
   * number.
   */
  public static long toCounterAmount(String field, @Nullable Object value) {
    try {
      return value instanceof Long || value instanceof Integer
          ? ((Number) value).longValue()
          : new BigDecimal(String.valueOf(value).strip()).longValueExact();
    } catch (NumberFormatException | ArithmeticException e) {
      throw new BadRecordException("the counter " + field + " is not a whole number");
    }
  }
}
