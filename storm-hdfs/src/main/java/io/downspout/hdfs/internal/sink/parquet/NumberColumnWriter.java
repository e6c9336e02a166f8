package io.downspout.hdfs.internal.sink.parquet;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.statistics.Statistics;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.jspecify.annotations.Nullable;

/**
 * The writer of a column whose values each fit a long: a boolean, an integer, the bits of a float
 * or a double, or the digits of a decimal with a fixed length.
 */
final class NumberColumnWriter extends ColumnWriter {
  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private final PrimitiveTypeName physical;

  /** The bytes of a value in plain encoding. A boolean counts as one, though it takes a bit. */
  private final int width;

  private long[] values = new long[8];
  private long[] entries = new long[4];
  private int entryCount;

  /** An open-addressed hash table. A slot holds an entry's id plus one, or 0 if it is free. */
  private int[] slots = new int[8];

  NumberColumnWriter(ColumnDescriptor column) {
    super(column);
    physical = type.getPrimitiveTypeName();
    width =
        switch (physical) {
          case BOOLEAN -> 1;
          case INT32, FLOAT -> Integer.BYTES;
          case INT64, DOUBLE -> Long.BYTES;
          case FIXED_LEN_BYTE_ARRAY, BINARY, INT96 -> type.getTypeLength();
        };
  }

  void add(int repetition, long value) {
    addPresent(repetition);
    if (valueCount == values.length) {
      values = Arrays.copyOf(values, 2 * valueCount);
    }
    values[valueCount++] = value;
  }

  @Override
  int plainBytes() {
    return valueCount * width;
  }

  @Override
  BytesInput plainValues() {
    if (physical != PrimitiveTypeName.BOOLEAN) {
      return BytesInput.from(plain(values, valueCount), 0, plainBytes());
    }
    byte[] bits = new byte[(valueCount + Byte.SIZE - 1) / Byte.SIZE];
    for (int i = 0; i < valueCount; i++) {
      bits[i >> 3] = (byte) (bits[i >> 3] | Long.signum(values[i]) << (i & 7));
    }
    return BytesInput.from(bits);
  }

  /**
   * Returns numbers in plain encoding, with some spare bytes after them. A decimal is big-endian.
   */
  private byte[] plain(long[] numbers, int count) {
    byte[] bytes = new byte[count * width + Long.BYTES];
    boolean isDecimal = physical == PrimitiveTypeName.FIXED_LEN_BYTE_ARRAY;
    int unusedBits = Long.SIZE - Byte.SIZE * width;
    for (int i = 0; i < count; i++) {
      LONGS.set(
          bytes, i * width, isDecimal ? Long.reverseBytes(numbers[i] << unusedBits) : numbers[i]);
    }
    return bytes;
  }

  @Override
  boolean lookUp(int[] ids) {
    for (int i = 0; i < valueCount; i++) {
      int slot = slotOf(values[i]);
      ids[i] = slots[slot] - 1;
      if (ids[i] < 0) {
        if (dictionaryBytes() >= MAX_DICTIONARY_BYTES) {
          return false;
        }
        ids[i] = addEntry(values[i], slot);
      }
    }
    return true;
  }

  /** Returns the slot that holds a value, or else the free slot in which the value belongs. */
  private int slotOf(long value) {
    int mask = slots.length - 1;
    int slot = (int) ((value * HASH_MULTIPLIER) >>> Long.numberOfLeadingZeros(mask));
    while (slots[slot] != 0 && entries[slots[slot] - 1] != value) {
      slot = (slot + 1) & mask;
    }
    return slot;
  }

  private int addEntry(long value, int slot) {
    entries[entryCount++] = value;
    slots[slot] = entryCount;
    if (entryCount == entries.length) {
      entries = Arrays.copyOf(entries, 2 * entryCount);
      slots = new int[2 * entries.length];
      for (int id = 0; id < entryCount; id++) {
        slots[slotOf(entries[id])] = id + 1;
      }
    }
    return entryCount - 1;
  }

  @Override
  int dictionaryEntries() {
    return entryCount;
  }

  @Override
  int dictionaryBytes() {
    return entryCount * width;
  }

  @Override
  BytesInput dictionary(int count) {
    return BytesInput.from(plain(entries, count), 0, count * width);
  }

  @Override
  void clearDictionary() {
    entries = new long[4];
    slots = new int[8];
    entryCount = 0;
  }

  @Override
  void addBounds(Statistics<?> statistics, int @Nullable [] ids) {
    long least = Long.MAX_VALUE;
    long greatest = Long.MIN_VALUE;
    for (int i = 0; i < valueCount; i++) {
      long key = sortKey(values[i]);
      least = Math.min(least, key);
      greatest = Math.max(greatest, key);
    }
    for (long key : new long[] {least, greatest}) {
      switch (physical) {
        case BOOLEAN -> statistics.updateStats(key != 0);
        case INT32 -> statistics.updateStats((int) key);
        case INT64 -> statistics.updateStats(key);
        case FLOAT -> statistics.updateStats((float) Double.longBitsToDouble(flipNegative(key)));
        case DOUBLE -> statistics.updateStats(Double.longBitsToDouble(flipNegative(key)));
        case FIXED_LEN_BYTE_ARRAY, BINARY, INT96 ->
            statistics.updateStats(
                Binary.fromConstantByteArray(plain(new long[] {key}, 1), 0, width));
      }
    }
  }

  /** Returns a number that sorts as a value does. As in Java, NaN comes after all other values. */
  private long sortKey(long value) {
    if (physical == PrimitiveTypeName.DOUBLE) {
      return flipNegative(Double.doubleToLongBits(Double.longBitsToDouble(value)));
    }
    return physical == PrimitiveTypeName.FLOAT
        ? flipNegative(Double.doubleToLongBits(Float.intBitsToFloat((int) value)))
        : value;
  }

  /** The bits of negative doubles sort backwards. This turns their order round, and back again. */
  private static long flipNegative(long bits) {
    return bits ^ ((bits >> 63) & Long.MAX_VALUE);
  }

  @Override
  void clearValues() {}
}
