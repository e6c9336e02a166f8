package io.downspout.hdfs.internal.sink.parquet;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.io.api.Binary;

/**
 * A growing buffer of binary values in Parquet's plain encoding, with access by index. It holds the
 * page or the dictionary of a {@link BinaryColumnWriter}, for one thread.
 */
final class PlainValues {
  private static final VarHandle INTS =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);
  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  /** A buffer that has grown past this size is not reused. */
  private static final int KEPT_CAPACITY = 2 << 20;

  /** The bytes of the length before each value, which a column of a fixed length does without. */
  private final int lengthBytes;

  /**
   * A whole long can be read at any position of a value, as the array has spare bytes at its end.
   */
  private byte[] bytes = new byte[32];

  /** The offset of each value with its length, and then the size of them all. */
  private int[] offsets = new int[8];

  private int count;

  PlainValues(boolean hasLengths) {
    lengthBytes = hasLengths ? Integer.BYTES : 0;
  }

  int count() {
    return count;
  }

  /** Returns the size of the first values. */
  int sizeOf(int values) {
    return offsets[values];
  }

  private int start(int index) {
    return offsets[index] + lengthBytes;
  }

  int length(int index) {
    return offsets[index + 1] - start(index);
  }

  void add(byte[] from, int offset, int length) {
    int at = offsets[count];
    int end = at + lengthBytes + length;
    if (end + Long.BYTES > bytes.length) {
      bytes = Arrays.copyOf(bytes, Math.max(end + Long.BYTES, 2 * bytes.length));
    }
    if (++count == offsets.length) {
      offsets = Arrays.copyOf(offsets, 2 * count);
    }
    offsets[count] = end;
    INTS.set(bytes, at, length);
    System.arraycopy(from, offset, bytes, at + lengthBytes, length);
  }

  void add(PlainValues other, int index) {
    add(other.bytes, other.start(index), other.length(index));
  }

  /** Returns a hash whose highest bits are well mixed. */
  int hash(int index) {
    int at = start(index);
    int end = offsets[index + 1];
    long hash = length(index);
    for (; at + Long.BYTES <= end; at += Long.BYTES) {
      hash =
          Long.rotateLeft((hash ^ (long) LONGS.get(bytes, at)) * ColumnWriter.HASH_MULTIPLIER, 29);
    }
    return (int) (((hash ^ wordBefore(at, end)) * ColumnWriter.HASH_MULTIPLIER) >>> Integer.SIZE);
  }

  /** Returns the eight bytes at an offset, with zeros in place of those from the end on. */
  private long wordBefore(int at, int end) {
    long word = (long) LONGS.get(bytes, at);
    return end - at >= Long.BYTES ? word : word & ~(-1L << (Byte.SIZE * (end - at)));
  }

  /** Compares two values by their unsigned bytes. Most are short, so it goes a long at a time. */
  int compare(int index, PlainValues other, int otherIndex) {
    int at = start(index);
    int otherAt = other.start(otherIndex);
    int common = Math.min(length(index), other.length(otherIndex));
    for (int i = 0; i < common; i += Long.BYTES) {
      long word = wordBefore(at + i, at + common);
      long otherWord = other.wordBefore(otherAt + i, otherAt + common);
      if (word != otherWord) {
        return Long.compareUnsigned(Long.reverseBytes(word), Long.reverseBytes(otherWord));
      }
    }
    return length(index) - other.length(otherIndex);
  }

  /** Returns a view of a value, which is valid until the next change. */
  Binary binary(int index) {
    return Binary.fromReusedByteArray(bytes, start(index), length(index));
  }

  /** Returns a view of the first values. */
  BytesInput first(int values) {
    return BytesInput.from(bytes, 0, offsets[values]);
  }

  void clear() {
    bytes = bytes.length > KEPT_CAPACITY ? new byte[32] : bytes;
    count = 0;
  }
}
