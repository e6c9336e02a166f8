package io.downspout.hdfs.spout.internal.folder;

import static java.util.Objects.requireNonNull;

import io.downspout.connector.internal.model.ValueKind;
import java.nio.ByteBuffer;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Estimates the heap that a record's values take. {@link ClaimedFile} passes the estimate to the
 * connector kit, which limits the bytes in flight.
 */
final class RecordSizes {
  /** Roughly the bytes that each value takes beyond its content. */
  private static final int VALUE_OVERHEAD_BYTES = 64;

  /** The length, in characters, above which a text is counted at two bytes for each. */
  private static final int LONG_TEXT = 1 << 20;

  private RecordSizes() {}

  static int sizeOf(List<Object> values) {
    int size = 0;
    for (int i = 0; i < values.size(); i++) {
      size += sizeOf(values.get(i));
    }
    return size;
  }

  private static int sizeOf(@Nullable Object value) {
    if (value instanceof String text) {
      // One character outside Latin-1 doubles a String's size. That matters only for a long one.
      return VALUE_OVERHEAD_BYTES + text.length() * (text.length() > LONG_TEXT ? 2 : 1);
    }
    if (value instanceof org.apache.hadoop.io.BinaryComparable writable) {
      return VALUE_OVERHEAD_BYTES + writable.getLength();
    }
    if (value instanceof org.apache.avro.generic.IndexedRecord record) {
      return VALUE_OVERHEAD_BYTES
          + IntStream.range(0, record.getSchema().getFields().size())
              .map(i -> sizeOf(record.get(i)))
              .sum();
    }
    if (value instanceof org.apache.avro.util.Utf8 text) {
      return VALUE_OVERHEAD_BYTES + text.getByteLength();
    }
    if (value instanceof ByteBuffer bytes) {
      return VALUE_OVERHEAD_BYTES + bytes.remaining();
    }
    if (value instanceof Collection<?> items) {
      return VALUE_OVERHEAD_BYTES + items.stream().mapToInt(RecordSizes::sizeOf).sum();
    }
    if (value instanceof Map<?, ?> map) {
      return sizeOf(map.keySet()) + sizeOf(map.values());
    }
    return VALUE_OVERHEAD_BYTES
        + (ValueKind.of(value) == ValueKind.BYTES
            ? ValueKind.bytes(requireNonNull(value)).length
            : 0);
  }
}
