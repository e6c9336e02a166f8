package io.downspout.lake.internal.format;

import java.io.OutputStream;
import java.util.Arrays;

/**
 * A growing byte array that, unlike {@link java.io.ByteArrayOutputStream}, takes no lock and
 * exposes its array without a copy. It holds log frames and runs of rows. Each instance is used by
 * one thread.
 */
public final class ByteArrayBuilder extends OutputStream {
  private byte[] array;
  private int size;

  public ByteArrayBuilder(int capacity) {
    array = new byte[capacity];
  }

  /** Returns the backing array, of which the first {@link #size} bytes are valid. */
  public byte[] array() {
    return array;
  }

  public int size() {
    return size;
  }

  public void clear() {
    size = 0;
  }

  @Override
  public void write(int value) {
    ensureCapacity(1);
    array[size++] = (byte) value;
  }

  @Override
  public void write(byte[] bytes, int offset, int length) {
    ensureCapacity(length);
    System.arraycopy(bytes, offset, array, size, length);
    size += length;
  }

  /**
   * Appends a record in the form that {@link Rows} reads: its length as an unsigned varint, and
   * then its bytes.
   */
  public void addRecord(byte[] record) {
    addRecord(record, 0, record.length);
  }

  /** As {@link #addRecord(byte[])}, for a part of an array. */
  public void addRecord(byte[] bytes, int offset, int length) {
    ensureCapacity(length + 5);
    int rest = length;
    for (; rest > 0x7f; rest >>>= 7) {
      array[size++] = (byte) (rest | 0x80);
    }
    array[size++] = (byte) rest;
    write(bytes, offset, length);
  }

  private void ensureCapacity(int more) {
    if (size + more > array.length) {
      array = Arrays.copyOf(array, Math.max(size + more, array.length + (array.length >> 1)));
    }
  }
}
