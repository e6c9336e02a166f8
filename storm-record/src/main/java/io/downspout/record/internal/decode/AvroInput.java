package io.downspout.record.internal.decode;

import io.downspout.record.internal.row.RowCursor;
import io.downspout.record.internal.row.ScalarValues;
import io.downspout.record.internal.type.LogicalType;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Reads the parts of an Avro message from outside, and declines what Avro's own reader may refuse.
 */
final class AvroInput {
  private static final int MAX_INT_BYTES = 5;
  private static final int MAX_LONG_BYTES = 10;

  final RowCursor cursor = new RowCursor();
  private int start;
  private int end;

  void reset(byte[] bytes, int from, int to) {
    cursor.reset(bytes, from);
    start = from;
    end = to;
  }

  int position() {
    return cursor.position();
  }

  void moveTo(int position) {
    cursor.reset(cursor.bytes(), position);
  }

  long readLong() {
    int before = cursor.position();
    long value = cursor.readVarLong();
    Declined.unless(cursor.position() - before <= MAX_LONG_BYTES && cursor.position() <= end);
    return value;
  }

  int readInt() {
    int before = cursor.position();
    long value = cursor.readVarLong();
    Declined.unless(
        value == (int) value
            && cursor.position() - before <= MAX_INT_BYTES
            && cursor.position() <= end);
    return (int) value;
  }

  /** Reads the length of bytes that are all in the message. */
  int readLength() {
    int length = readInt();
    Declined.unless(length >= 0 && length <= end - cursor.position());
    return length;
  }

  int readBlockCount() {
    int count = readInt();
    if (count < 0) {
      readLong();
    }
    Declined.unless(Math.abs((long) count) <= end - start);
    return Math.abs(count);
  }

  /** Returns the exact value of a scalar. */
  @Nullable Object readValue(LogicalType type) {
    return switch (type.kind()) {
      case INT, ENUM, DATE -> ScalarValues.ofInteger(type, readInt());
      case TIME ->
          ScalarValues.ofInteger(
              type,
              ((LogicalType.Time) type).unit() == LogicalType.Unit.MILLIS ? readInt() : readLong());
      case LONG, TIMESTAMP -> ScalarValues.ofInteger(type, readLong());
      case TEXT, UUID, BYTES -> ScalarValues.ofBytes(type, cursor.read(readLength()));
      case DECIMAL -> {
        LogicalType.Fixed storage = ((LogicalType.Decimal) type).storage();
        yield ScalarValues.ofBytes(
            type, cursor.read(storage == null ? readLength() : storage.size()));
      }
      case NULL, BOOLEAN, FLOAT, DOUBLE, FIXED -> ScalarValues.read(type, cursor);
      case LIST, MAP, UNION, ROW -> throw Declined.message();
    };
  }
}
