package io.downspout.hdfs.internal.sink.layout;

import io.downspout.connector.BadRecordException;
import io.downspout.record.internal.row.RowCursor;
import java.math.BigInteger;
import java.util.List;
import java.util.function.Consumer;
import org.apache.avro.JsonProperties;
import org.apache.avro.LogicalTypes;
import org.apache.avro.Schema;

/**
 * Finds a decimal that has more digits than its {@linkplain FixedDecimals fixed-length column}
 * holds, in a row in Avro's binary encoding. Avro itself accepts any bytes for a decimal. {@link
 * ParquetLayout} checks each record before its ack, and a file's rows before it writes them. An
 * instance is for one thread.
 */
final class DecimalPrecisionCheck {
  private final RowCursor cursor = new RowCursor();
  private final Consumer<RowCursor> root;
  private final boolean isNeeded;

  /** How many decimals the schema has that need the check. */
  private int decimals;

  /** Whether a field with such a decimal has a default other than null. */
  private boolean hasDefault;

  /**
   * Creates a check for a schema that is not recursive.
   *
   * @param isConverted whether the rows are built from named fields. That conversion has already
   *     checked every decimal, apart from the schema's defaults.
   */
  DecimalPrecisionCheck(Schema schema, boolean isConverted) {
    root = reader(schema, "");
    isNeeded = isConverted ? hasDefault : decimals > 0;
  }

  /** Whether any row can fail the check. */
  boolean isNeeded() {
    return isNeeded;
  }

  /** Throws a {@link BadRecordException} that names the field, if a decimal does not fit. */
  void check(byte[] bytes, int offset) {
    if (isNeeded) {
      root.accept(cursor.reset(bytes, offset));
    }
  }

  /** Returns a function that moves the cursor past one value, and checks the decimals in it. */
  private Consumer<RowCursor> reader(Schema schema, String path) {
    return switch (schema.getType()) {
      case NULL -> row -> {};
      case BOOLEAN -> row -> row.skip(1);
      case INT, LONG, ENUM -> RowCursor::readVarLong;
      case FLOAT -> row -> row.skip(Float.BYTES);
      case DOUBLE -> row -> row.skip(Double.BYTES);
      case FIXED -> row -> row.skip(schema.getFixedSize());
      case STRING, BYTES ->
          schema.getLogicalType() instanceof LogicalTypes.Decimal type
                  && type.getPrecision() <= FixedDecimals.MAX_DIGITS
              ? decimal(type, path)
              : DecimalPrecisionCheck::skipBytes;
      case UNION -> {
        List<Consumer<RowCursor>> branches =
            schema.getTypes().stream().map(branch -> reader(branch, path)).toList();
        yield row -> branches.get((int) row.readVarLong()).accept(row);
      }
      case RECORD -> {
        List<Consumer<RowCursor>> fields =
            schema.getFields().stream().map(field -> field(field, path)).toList();
        yield row -> fields.forEach(field -> field.accept(row));
      }
      case ARRAY -> repeated(reader(schema.getElementType(), path));
      case MAP -> {
        Consumer<RowCursor> key = DecimalPrecisionCheck::skipBytes;
        yield repeated(key.andThen(reader(schema.getValueType(), path)));
      }
    };
  }

  private Consumer<RowCursor> field(Schema.Field field, String parent) {
    int before = decimals;
    Consumer<RowCursor> reader =
        reader(field.schema(), parent.isEmpty() ? field.name() : parent + "." + field.name());
    hasDefault |=
        decimals > before
            && field.hasDefaultValue()
            && !JsonProperties.NULL_VALUE.equals(field.defaultVal());
    return reader;
  }

  private Consumer<RowCursor> decimal(LogicalTypes.Decimal type, String path) {
    decimals++;
    long limit = BigInteger.TEN.pow(type.getPrecision()).longValueExact();
    return row -> {
      long unscaled = row.readUnscaled((int) row.readVarLong());
      if (unscaled >= limit || unscaled <= -limit) {
        throw new BadRecordException(
            "field %s: the value has more digits than decimal(%s, %s) holds"
                .formatted(path, type.getPrecision(), type.getScale()));
      }
    };
  }

  private static Consumer<RowCursor> repeated(Consumer<RowCursor> item) {
    return row -> {
      for (long count = row.readBlockCount(); count > 0; count = row.readBlockCount()) {
        for (long i = 0; i < count; i++) {
          item.accept(row);
        }
      }
    };
  }

  private static void skipBytes(RowCursor row) {
    row.skip((int) row.readVarLong());
  }
}
