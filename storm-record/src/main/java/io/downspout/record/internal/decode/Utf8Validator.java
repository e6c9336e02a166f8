package io.downspout.record.internal.decode;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * Checks that bytes are UTF-8 without decoding them, and {@linkplain Declined declines} the message
 * if not.
 */
final class Utf8Validator {
  static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  static final long HIGH_BITS = 0x8080808080808080L;

  private Utf8Validator() {}

  /** Checks a range, after which the array has at least eight more bytes. */
  static void check(byte[] bytes, int from, int to) {
    int at = from;
    while (at < to) {
      long high = (long) LONGS.get(bytes, at) & HIGH_BITS;
      at += Long.numberOfTrailingZeros(high) / Byte.SIZE;
      if (high != 0 && at < to) {
        at = endOfCharacter(bytes, at);
        Declined.unless(at <= to);
      }
    }
  }

  /**
   * Returns the offset after a character of several bytes. Overlong forms and surrogates are none.
   */
  static int endOfCharacter(byte[] bytes, int at) {
    int first = bytes[at] & 0xff;
    int second = bytes[at + 1] & 0xff;
    Declined.unless(first >= 0xc2 && (second & 0xc0) == 0x80);
    if (first < 0xe0) {
      return at + 2;
    }
    Declined.unless((bytes[at + 2] & 0xc0) == 0x80);
    if (first < 0xf0) {
      Declined.unless((first != 0xe0 || second >= 0xa0) && (first != 0xed || second < 0xa0));
      return at + 3;
    }
    Declined.unless(
        (bytes[at + 3] & 0xc0) == 0x80
            && first <= 0xf4
            && (first != 0xf0 || second >= 0x90)
            && (first != 0xf4 || second < 0x90));
    return at + 4;
  }
}
