package io.downspout.hbase.common;

import io.downspout.hbase.internal.cell.FieldCells;
import org.jspecify.annotations.Nullable;

/** The encodings of the simple mappers, for mappers of your own. */
public final class Utils {
  private Utils() {}

  /**
   * Returns a value as HBase's {@code Bytes} encodes it; bytes as they are, null as none, and
   * anything else as text.
   */
  public static byte[] toBytes(@Nullable Object obj) {
    return FieldCells.bytes(obj);
  }

  /** Returns a counter's amount, or throws if it is not a whole number. */
  public static long toLong(@Nullable Object obj) {
    return FieldCells.amount("value", obj);
  }
}
