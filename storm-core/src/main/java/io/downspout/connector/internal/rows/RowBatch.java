package io.downspout.connector.internal.rows;

import java.util.List;
import org.apache.storm.tuple.ITuple;
import org.jspecify.annotations.Nullable;

/**
 * Consecutive records of one lane, already encoded as the rows of the file bolt that takes them. It
 * travels as the first value of one tuple, whose other values are null but for the origin of the
 * first record. All its positions go to the same task. It is immutable.
 *
 * <p>The bolt stores all of its rows or none. If it cannot store one, it fails the tuple, and the
 * spout emits the records again singly, so that each meets its own fate.
 *
 * @param ends the offset after each row
 * @param fileOfRow for each row, an index into {@code files}
 * @param leftOutCount how many values the columns have left out
 * @param leftOutPaths the keys of such values that no earlier batch has named
 */
@SuppressWarnings("ArrayRecordComponent")
public record RowBatch(
    long[] positions,
    byte[] bytes,
    int[] ends,
    int[] fileOfRow,
    List<Target> files,
    long leftOutCount,
    List<String> leftOutPaths) {
  /**
   * What the rows of one file share.
   *
   * @param partition the partitioner's path, which has not been validated
   * @param schema the rows' Avro schema as JSON, or empty if it is the bolt's own
   */
  public record Target(String partition, String schema) {}

  /** Returns the batch that a tuple carries, or null if the tuple is one record. */
  public static @Nullable RowBatch in(ITuple tuple) {
    List<Object> values = tuple.getValues();
    return !values.isEmpty() && values.get(0) instanceof RowBatch rows ? rows : null;
  }

  /** Returns how many records a tuple stands for. */
  public static int recordsIn(ITuple tuple) {
    RowBatch rows = in(tuple);
    return rows == null ? 1 : rows.size();
  }

  public int size() {
    return positions.length;
  }

  public int start(int row) {
    return row == 0 ? 0 : ends[row - 1];
  }

  public int length(int row) {
    return ends[row] - start(row);
  }

  public int longestRow() {
    int longest = 0;
    for (int row = 0; row < size(); row++) {
      longest = Math.max(longest, length(row));
    }
    return longest;
  }

  @Override
  public String toString() {
    return "a batch of " + size() + " rows";
  }
}
