package io.downspout.record.internal.decode;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.downspout.connector.internal.rows.MessageBatch;
import io.downspout.connector.internal.value.JsonFieldReader;
import io.downspout.connector.internal.value.Rfc3339;
import io.downspout.record.internal.row.RowOutput;
import java.time.temporal.Temporal;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/**
 * Reads the tokens of strict JSON from the bytes of a {@link MessageBatch}, and makes no object for
 * them. It relies on the zero byte after each message, which ends every token, and {@linkplain
 * Declined declines} whatever it does not expect. Jackson is not used, as it takes several times as
 * long, and decodes each text to characters. One thread uses an instance.
 */
final class JsonScanner {
  private static final long LOW_BITS = 0x0101010101010101L;
  private static final int MAX_NUMBER_LENGTH = 100;

  /** So many digits fit a long, if it stays positive. */
  private static final int MAX_DIGITS = 19;

  private static final int MAX_EXPONENT_DIGITS = 2;

  byte[] bytes = {};
  int at;

  /** The last text is in this array, which is the input unless the text had escapes. */
  byte[] text = {};

  int textStart;
  int textLength;

  /** The last number is these digits, with its sign, divided by ten to the power of its scale. */
  long digits;

  int scale;

  /** Whether {@link #digits} has all the digits of the last number. */
  boolean hasAllDigits;

  /** Whether the last number had neither a fraction nor an exponent. */
  boolean isInteger;

  private final RowOutput unescaped = new RowOutput();
  private int valuesLeft;
  private int timeAt;
  private int timeEnd;
  private @Nullable Temporal time;

  void reset(byte[] input, int from) {
    bytes = input;
    text = input;
    at = from;
    valuesLeft = JsonFieldReader.MAX_VALUES;
    timeAt = -1;
  }

  /** Lets go of the input, and of the memory that a long text has taken. */
  void release() {
    reset(new byte[0], 0);
    unescaped.clear();
  }

  /** Counts a member or an item against the limit on the values of a record. */
  void countValue() {
    Declined.unless(--valuesLeft >= 0);
  }

  /** Skips white space, and returns the next byte without consuming it. */
  byte peek() {
    byte next = bytes[at];
    while (next <= ' ' && (next == ' ' || next == '\n' || next == '\r' || next == '\t')) {
      next = bytes[++at];
    }
    return next;
  }

  void expect(char punctuation) {
    Declined.unless(peek() == punctuation);
    at++;
  }

  /** Consumes the opening bracket of a list or an object, and returns false if that is empty. */
  boolean open(char closing) {
    at++;
    boolean isEmpty = peek() == closing;
    at += isEmpty ? 1 : 0;
    return !isEmpty;
  }

  /** Consumes a comma and returns true, or consumes the closing bracket. */
  boolean hasMore(char closing) {
    byte next = peek();
    at++;
    Declined.unless(next == ',' || next == closing);
    return next == ',';
  }

  void readNull() {
    Declined.unless(bytes[at + 1] == 'u' && bytes[at + 2] == 'l' && bytes[at + 3] == 'l');
    at += 4;
  }

  boolean readBoolean() {
    boolean isTrue = bytes[at] == 't';
    Declined.unless(
        isTrue
            ? bytes[at + 1] == 'r' && bytes[at + 2] == 'u' && bytes[at + 3] == 'e'
            : bytes[at + 1] == 'a'
                && bytes[at + 2] == 'l'
                && bytes[at + 3] == 's'
                && bytes[at + 4] == 'e');
    at += isTrue ? 4 : 5;
    return isTrue;
  }

  /** Reads the text whose opening quote is next. */
  void readText() {
    int start = at + 1;
    int end = nextSpecial(start);
    if (bytes[end] == '"') {
      endText(start, end);
    } else {
      readUnusualText(start, end);
    }
  }

  private void endText(int start, int end) {
    text = bytes;
    textStart = start;
    textLength = end - start;
    at = end + 1;
  }

  /**
   * Finds the next quote, backslash, control character or byte above ASCII, eight bytes at a time.
   */
  private int nextSpecial(int from) {
    for (int position = from; ; position += Long.BYTES) {
      long word = (long) Utf8Validator.LONGS.get(bytes, position);
      // A byte that is below the subtracted one borrows, and so gets its high bit set.
      long hits =
          (word
                  | (word - ' ' * LOW_BITS)
                  | ((word ^ ('"' * LOW_BITS)) - LOW_BITS)
                  | ((word ^ ('\\' * LOW_BITS)) - LOW_BITS))
              & Utf8Validator.HIGH_BITS;
      if (hits != 0) {
        return position + (Long.numberOfTrailingZeros(hits) >>> 3);
      }
    }
  }

  private void readUnusualText(int start, int firstSpecial) {
    unescaped.truncate(0);
    int copied = start;
    int position = firstSpecial;
    for (; bytes[position] != '"'; position = nextSpecial(position)) {
      if (bytes[position] == '\\') {
        unescaped.writeRaw(bytes, copied, position - copied);
        position = unescape(position + 1);
        copied = position;
      } else {
        do {
          position = Utf8Validator.endOfCharacter(bytes, position);
        } while (bytes[position] < 0);
      }
    }
    endText(start, position);
    if (copied > start) {
      unescaped.writeRaw(bytes, copied, position - copied);
      text = unescaped.array();
      textStart = 0;
      textLength = unescaped.size();
    }
  }

  /**
   * Appends the character whose escape has its letter at an offset, and returns the escape's end.
   */
  private int unescape(int letter) {
    if (bytes[letter] != 'u') {
      int index = "\"\\/bfnrt".indexOf(bytes[letter]);
      Declined.unless(index >= 0);
      unescaped.writeLittleEndian("\"\\/\b\f\n\r\t".charAt(index), 1);
      return letter + 1;
    }
    char unit = hex(letter + 1);
    if (!Character.isSurrogate(unit)) {
      appendUtf8(unit);
      return letter + 5;
    }
    Declined.unless(bytes[letter + 5] == '\\' && bytes[letter + 6] == 'u');
    char low = hex(letter + 7);
    Declined.unless(Character.isSurrogatePair(unit, low));
    appendUtf8(Character.toCodePoint(unit, low));
    return letter + 11;
  }

  private char hex(int from) {
    int unit = 0;
    for (int i = from; i < from + 4; i++) {
      Declined.unless(HexFormat.isHexDigit(bytes[i]));
      unit = unit << 4 | HexFormat.fromHexDigit(bytes[i]);
    }
    return (char) unit;
  }

  private void appendUtf8(int codePoint) {
    int length = codePoint < 0x80 ? 1 : codePoint < 0x800 ? 2 : codePoint < 0x10000 ? 3 : 4;
    long encoded = 0;
    int rest = codePoint;
    for (int i = 1; i < length; i++, rest >>= 6) {
      encoded = encoded << Byte.SIZE | 0x80 | (rest & 0x3f);
    }
    // The first byte starts with as many ones as the character has bytes.
    unescaped.writeLittleEndian(
        encoded << Byte.SIZE | (length == 1 ? 0 : (0xf00 >> length) & 0xff) | rest, length);
  }

  String textAsString() {
    return new String(text, textStart, textLength, UTF_8);
  }

  /**
   * Reads the text that is next, and returns its time if it is spelled as in RFC 3339, or else
   * null.
   */
  @Nullable Temporal readTime() {
    // A column and a partition often read the same text, one after the other.
    if (at != timeAt) {
      timeAt = at;
      readText();
      timeEnd = at;
      time = Rfc3339.read(text, textStart, textStart + textLength);
    }
    at = timeEnd;
    return time;
  }

  /** Reads a number, and returns false if what is next is none. The position is then undefined. */
  boolean readNumber() {
    int start = at;
    boolean isNegative = bytes[at] == '-';
    int first = isNegative ? ++at : at;
    digits = 0;
    int count = readDigits();
    boolean isValid = count == 1 || (count > 1 && bytes[first] != '0');
    scale = 0;
    isInteger = true;
    if (bytes[at] == '.') {
      at++;
      scale = readDigits();
      count += scale;
      isValid &= scale > 0;
      isInteger = false;
    }
    hasAllDigits = count <= MAX_DIGITS && digits >= 0;
    digits = isNegative ? -digits : digits;
    if ((bytes[at] | 0x20) == 'e') {
      isValid &= readExponent();
    }
    return isValid && at - start <= MAX_NUMBER_LENGTH;
  }

  private boolean readExponent() {
    boolean isNegative = bytes[++at] == '-';
    at += isNegative || bytes[at] == '+' ? 1 : 0;
    long mantissa = digits;
    digits = 0;
    int count = readDigits();
    hasAllDigits &= count <= MAX_EXPONENT_DIGITS;
    scale += (int) (isNegative ? digits : -digits);
    digits = mantissa;
    isInteger = false;
    return count > 0;
  }

  /** Appends the next digits to {@link #digits}, and returns their count. */
  private int readDigits() {
    byte[] input = bytes;
    int position = at;
    long value = digits;
    for (int digit = input[position] - '0';
        digit >= 0 && digit <= 9;
        digit = input[++position] - '0') {
      value = 10 * value + digit;
    }
    int count = position - at;
    digits = value;
    at = position;
    return count;
  }
}
