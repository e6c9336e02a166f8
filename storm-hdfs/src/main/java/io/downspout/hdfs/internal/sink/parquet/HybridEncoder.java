package io.downspout.hdfs.internal.sink.parquet;

import io.downspout.record.internal.row.RowOutput;
import java.util.Arrays;

/**
 * Encodes small integers in Parquet's hybrid of repeated runs and bit-packed groups of eight. It
 * serves the levels of a page as they come, and its dictionary ids at once. A run takes no memory,
 * so a column that is mostly null costs little. One thread uses an instance.
 */
final class HybridEncoder {
  private static final int GROUP = 8;

  /** A shorter run is bit-packed. Up to seven of its values may be needed to fill a group. */
  private static final int MIN_RUN = 24;

  /** The most values in groups whose count fits into a header of one byte. */
  private static final int MAX_PACKED = 63 * GROUP;

  private final int width;
  private final RowOutput out = new RowOutput();
  private int[] unpacked = new int[2 * MIN_RUN];
  private int unpackedCount;
  private int runValue;
  private int runLength;

  /** Creates an encoder of the values from 0 to the given one. */
  HybridEncoder(int maxValue) {
    width = Math.max(1, Integer.SIZE - Integer.numberOfLeadingZeros(maxValue));
  }

  int width() {
    return width;
  }

  int size() {
    return out.size();
  }

  void add(int value) {
    if (value != runValue) {
      endRun();
      runValue = value;
    }
    runLength++;
  }

  /**
   * Adds many values, and looks for a run only at the start of each group. The encoder has to be
   * empty.
   */
  void addAll(int[] values, int count) {
    int packedFrom = 0;
    for (int at = 0; at + MIN_RUN <= count; ) {
      int end = at + 1;
      if (values[at] == values[at + MIN_RUN - 1]) {
        while (end < count && values[end] == values[at]) {
          end++;
        }
      }
      if (end - at < MIN_RUN) {
        at += GROUP;
      } else {
        pack(values, packedFrom, at);
        writeRun(values[at], end - at);
        packedFrom = end;
        at = end;
      }
    }
    pack(values, packedFrom, count);
  }

  private void endRun() {
    int packed = runLength < MIN_RUN ? runLength : -unpackedCount & (GROUP - 1);
    if (unpackedCount + packed > unpacked.length) {
      unpacked = Arrays.copyOf(unpacked, MAX_PACKED + MIN_RUN);
    }
    for (int i = 0; i < packed; i++) {
      unpacked[unpackedCount++] = runValue;
    }
    if (packed < runLength) {
      pack(unpacked, 0, unpackedCount);
      unpackedCount = 0;
      writeRun(runValue, runLength - packed);
    } else if (unpackedCount >= MAX_PACKED) {
      pack(unpacked, 0, MAX_PACKED);
      unpackedCount -= MAX_PACKED;
      System.arraycopy(unpacked, MAX_PACKED, unpacked, 0, unpackedCount);
    }
    runLength = 0;
  }

  /** The header of a run is twice its length, which is also that length's zigzag form. */
  private void writeRun(int value, int length) {
    out.writeLong(length);
    out.writeLittleEndian(value, (width + Byte.SIZE - 1) / Byte.SIZE);
  }

  /** Writes some values as bit-packed groups, and fills the last group with zeros. */
  private void pack(int[] values, int from, int to) {
    for (int start = from; start < to; start += MAX_PACKED) {
      int count = Math.min(MAX_PACKED, to - start);
      int groups = (count + GROUP - 1) / GROUP;
      out.writeLittleEndian(groups << 1 | 1, 1);
      long bits = 0;
      int bitCount = 0;
      for (int i = 0; i < groups * GROUP; i++) {
        bits |= (i < count ? (long) values[start + i] : 0) << bitCount;
        bitCount += width;
        if (bitCount >= Integer.SIZE) {
          out.writeLittleEndian(bits, Integer.BYTES);
          bits >>>= Integer.SIZE;
          bitCount -= Integer.SIZE;
        }
      }
      out.writeLittleEndian(bits, bitCount / Byte.SIZE);
    }
  }

  /** Returns the encoded values, and empties the encoder. */
  byte[] take() {
    endRun();
    pack(unpacked, 0, unpackedCount);
    unpackedCount = 0;
    return out.take();
  }
}
