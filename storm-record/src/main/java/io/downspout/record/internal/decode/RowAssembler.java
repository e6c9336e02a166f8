package io.downspout.record.internal.decode;

import io.downspout.connector.internal.model.Missing;
import io.downspout.record.internal.row.RowOutput;
import io.downspout.record.internal.row.ValueEncoders;
import io.downspout.record.internal.type.RowType;

/**
 * Makes a row of fields that are written in any order, or not at all. While they come in the row's
 * own order, it only fills the gaps with the values of missing fields. Otherwise it rewrites the
 * row at its end. One thread uses an instance, for one place in the records.
 */
final class RowAssembler {
  private final RowOutput out;
  private final int size;

  /** What each field has if it is missing, one after the other. */
  private final byte[] missing;

  private final int[] missingStarts;

  /** For each index, how many of the fields before it may not be missing. */
  private final int[] requiredBefore;

  private final int[] starts;
  private final int[] ends;
  private final long[] present;
  private final RowOutput copy = new RowOutput();
  private int rowStart;
  private int next;
  private boolean isInOrder;

  RowAssembler(RowType type, ValueEncoders encoders, RowOutput out) {
    this.out = out;
    size = type.fields().size();
    missingStarts = new int[size + 1];
    requiredBefore = new int[size + 1];
    starts = new int[size];
    ends = new int[size];
    present = new long[size / Long.SIZE + 1];
    for (int i = 0; i < size; i++) {
      RowType.Field field = type.fields().get(i);
      boolean isRequired = field.defaultValue() == null && !field.type().isNullable();
      if (!isRequired) {
        encoders.ofField(field, "").encode(Missing.KEY, copy);
      }
      missingStarts[i + 1] = copy.size();
      requiredBefore[i + 1] = requiredBefore[i] + (isRequired ? 1 : 0);
    }
    missing = copy.take();
  }

  void startRow() {
    rowStart = out.size();
    next = 0;
    isInOrder = true;
    for (int i = 0; i < present.length; i++) {
      present[i] = 0;
    }
  }

  /** Starts a field, which the row must not have yet. The caller then writes its value. */
  void startField(int index) {
    if (index != next) {
      isInOrder &= index > next && requiredBefore[index] == requiredBefore[next];
      if (isInOrder) {
        fill(next, index);
      }
    }
    starts[index] = out.size();
  }

  void endField(int index) {
    ends[index] = out.size();
    present[index >>> 6] |= 1L << index;
    next = index + 1;
  }

  void endRow() {
    if (!isInOrder) {
      reorder();
    }
    if (next < size) {
      fill(next, size);
    }
  }

  private void fill(int from, int to) {
    Declined.unless(requiredBefore[to] == requiredBefore[from]);
    out.writeRaw(missing, missingStarts[from], missingStarts[to] - missingStarts[from]);
  }

  private void reorder() {
    copy.writeRaw(out.array(), rowStart, out.size() - rowStart);
    out.truncate(rowStart);
    next = 0;
    try {
      for (int word = 0; word < present.length; word++) {
        for (long bits = present[word]; bits != 0; bits &= bits - 1) {
          int index = word * Long.SIZE + Long.numberOfTrailingZeros(bits);
          if (index > next) {
            fill(next, index);
          }
          out.writeRaw(copy.array(), starts[index] - rowStart, ends[index] - starts[index]);
          next = index + 1;
        }
      }
    } finally {
      copy.clear();
    }
  }
}
