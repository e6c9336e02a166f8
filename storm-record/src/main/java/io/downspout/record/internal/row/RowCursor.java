package io.downspout.record.internal.row;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * A read position in a row that {@link RowOutput} or an Avro writer has encoded. It checks nothing,
 * so a caller that reads a message from outside has to. One thread uses an instance.
 */
public final class RowCursor {
  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private byte[] bytes = {};
  private int position;

  public RowCursor reset(byte[] row, int offset) {
    bytes = row;
    position = offset;
    return this;
  }

  public byte[] bytes() {
    return bytes;
  }

  public int position() {
    return position;
  }

  /** Reads an integer, a length or an index. */
  public long readVarLong() {
    byte[] from = bytes;
    int at = position;
    int next = from[at++];
    long zigzag = next & 0x7f;
    for (int shift = 7; next < 0; shift += 7) {
      next = from[at++];
      zigzag |= (long) (next & 0x7f) << shift;
    }
    position = at;
    return (zigzag >>> 1) ^ -(zigzag & 1);
  }

  /** Reads the header of the next block of a list or a map, and returns its number of items. */
  public long readBlockCount() {
    long count = readVarLong();
    if (count < 0) {
      readVarLong();
    }
    return Math.abs(count);
  }

  public long readLittleEndian(int size) {
    if (size == Long.BYTES) {
      return (long) LONGS.get(bytes, skip(size));
    }
    long bits = 0;
    for (int i = 0; i < size; i++) {
      bits |= (bytes[position++] & 0xffL) << (Byte.SIZE * i);
    }
    return bits;
  }

  /** Reads a big-endian two's complement number. One that overflows becomes the nearest long. */
  public long readUnscaled(int length) {
    int start = skip(length);
    long value = length > 0 && bytes[start] < 0 ? -1 : 0;
    for (int i = start; i < position; i++) {
      if (value != (value << Byte.SIZE) >> Byte.SIZE) {
        return value < 0 ? Long.MIN_VALUE : Long.MAX_VALUE;
      }
      value = value << Byte.SIZE | (bytes[i] & 0xff);
    }
    return value;
  }

  /** Skips some bytes, and returns the offset at which they start. */
  public int skip(int length) {
    position += length;
    return position - length;
  }

  /** Returns a copy of the next bytes. */
  public byte[] read(long length) {
    if (length < 0 || length > bytes.length - position) {
      throw new IndexOutOfBoundsException("a value cannot have " + length + " bytes");
    }
    return Arrays.copyOfRange(bytes, skip((int) length), position);
  }
}
