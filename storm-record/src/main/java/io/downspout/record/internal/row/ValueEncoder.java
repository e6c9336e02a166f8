package io.downspout.record.internal.row;

import org.jspecify.annotations.Nullable;

/**
 * Converts loosely typed values, such as the text of a CSV cell, to one logical type, and encodes
 * them. Nothing is rounded or cut. {@link ValueEncoders} makes one for each column.
 */
public interface ValueEncoder {
  /**
   * Appends a value.
   *
   * @throws ValueMismatchException if it does not fit. Part of it may have been appended
   */
  void encode(@Nullable Object value, RowOutput out);
}
