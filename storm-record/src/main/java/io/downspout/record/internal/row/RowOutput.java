package io.downspout.record.internal.row;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * A growing buffer into which rows are encoded. A row has the bytes of Avro's binary encoding, so
 * the write-ahead log, Avro files and Avro messages all take it as it is. {@link RowCursor} reads
 * it back. One thread uses an instance.
 */
public final class RowOutput {
  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final int INITIAL_CAPACITY = 256;
  private static final int MAX_VARINT_BYTES = 10;

  /** A buffer that has grown past this size is not reused. */
  private static final int KEPT_CAPACITY = 1 << 20;

  private byte[] bytes = new byte[INITIAL_CAPACITY];
  private int size;

  /** Returns the backing array, of which the first {@link #size} bytes are valid. */
  public byte[] array() {
    return bytes;
  }

  public int size() {
    return size;
  }

  /** Drops what was written after the given size was reached. */
  public void truncate(int keptSize) {
    size = keptSize;
  }

  /** Returns the content, and empties the buffer. */
  public byte[] take() {
    byte[] content = Arrays.copyOf(bytes, size);
    clear();
    return content;
  }

  /** Empties the buffer, and frees its memory if it has become large. */
  public void clear() {
    if (bytes.length > KEPT_CAPACITY) {
      bytes = new byte[INITIAL_CAPACITY];
    }
    size = 0;
  }

  private void reserve(int more) {
    if (more > bytes.length - size) {
      bytes = Arrays.copyOf(bytes, Math.max(size + more + INITIAL_CAPACITY, size + (size >> 1)));
    }
  }

  /** Writes an integer, a length or an index, in zigzag form with a variable length. */
  public void writeLong(long value) {
    reserve(MAX_VARINT_BYTES);
    byte[] into = bytes;
    int at = size;
    long rest = (value << 1) ^ (value >> 63);
    for (; (rest & ~0x7fL) != 0; rest >>>= 7) {
      into[at++] = (byte) (rest | 0x80);
    }
    into[at++] = (byte) rest;
    size = at;
  }

  /** Writes the low bytes of a number, the lowest first. */
  public void writeLittleEndian(long bits, int length) {
    reserve(Long.BYTES);
    LONGS.set(bytes, size, bits);
    size += length;
  }

  /** An int has the bytes of a long with its value. */
  public void writeInt(int value) {
    writeLong(value);
  }

  public void writeBoolean(boolean value) {
    writeLittleEndian(value ? 1 : 0, 1);
  }

  public void writeFloat(float value) {
    writeLittleEndian(Float.floatToRawIntBits(value), Float.BYTES);
  }

  public void writeDouble(double value) {
    writeLittleEndian(Double.doubleToRawLongBits(value), Double.BYTES);
  }

  /** Writes bytes with no length before them. */
  public void writeRaw(byte[] from, int offset, int length) {
    reserve(length);
    System.arraycopy(from, offset, bytes, size, length);
    size += length;
  }

  /** Writes a length, and then that many bytes. */
  public void writeBytes(byte[] from, int offset, int length) {
    writeLong(length);
    writeRaw(from, offset, length);
  }

  public void writeBytes(byte[] value) {
    writeBytes(value, 0, value.length);
  }

  /** Writes a decimal's unscaled value, in the fewest bytes of big-endian two's complement. */
  public void writeUnscaled(long digits) {
    int length = (Long.SIZE - Long.numberOfLeadingZeros(digits ^ (digits >> 63))) / Byte.SIZE + 1;
    writeLong(length);
    writeLittleEndian(Long.reverseBytes(digits << (Long.SIZE - Byte.SIZE * length)), length);
  }

  /**
   * Starts a list or a map whose length is not known yet, and returns a mark for {@link #endItems}.
   */
  public int startItems() {
    writeLong(0);
    return size;
  }

  /** Puts the number of items before them, and the end of the list or the map after them. */
  public void endItems(int mark, int count) {
    if (count == 0) {
      return;
    }
    if (count < 64) {
      bytes[mark - 1] = (byte) (count << 1);
    } else {
      byte[] items = Arrays.copyOfRange(bytes, mark, size);
      size = mark - 1;
      writeLong(count);
      writeRaw(items, 0, items.length);
    }
    writeLong(0);
  }
}
