package io.downspout.hdfs.spout.internal.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.downspout.connector.ConnectorConfig;
import io.downspout.connector.internal.rows.RawMessage;
import io.downspout.connector.internal.text.TextEncoding;
import io.downspout.hdfs.spout.internal.DamagedFileException;
import io.downspout.hdfs.spout.internal.DamagedRecordException;
import java.io.IOException;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.Charset;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Splits a {@link DecompressingInput} into lines, and decodes them strictly. It splits the bytes
 * before it decodes them, so an undecodable line affects no other, and each line's byte offset is
 * exact. The text, CSV and JSON readers each use one for a file, on the source's thread.
 */
public final class LineScanner {
  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final long LOW_BITS = 0x0101010101010101L;
  private static final int SAMPLE_BYTES = 1 << 16;
  private static final int OVERSIZED_PAYLOAD_LENGTH = 1024;
  private static final int LONG_LINE = 1 << 20;

  private final DecompressingInput content;
  private final int maxBytes;
  private final TextEncoding encoding;
  private final byte[] carriageReturn;
  private final byte[] terminator;

  /** Whether this file's lines end with a lone carriage return. */
  private final boolean endsWithReturn;

  private final boolean isUtf8;
  private byte[] buffer = new byte[2048];
  private int start;
  private int limit;
  private boolean exhausted;

  /**
   * Damage that {@link #fill} found, which is thrown once the complete lines before it are
   * returned.
   */
  private @Nullable DamagedFileException damage;

  private TextPosition offset;

  /**
   * Reads the start of the file, and detects its encoding and its line terminator.
   *
   * @param firstLineIsHeader whether the format normally starts with a header, in which a carriage
   *     return can only be the line's end
   */
  public LineScanner(
      DecompressingInput content, Charset charset, int maxBytes, boolean firstLineIsHeader)
      throws IOException {
    this.content = content;
    this.maxBytes = maxBytes;
    while (!exhausted && limit < SAMPLE_BYTES) {
      fill();
    }
    encoding = TextEncoding.detect(buffer, limit, charset);
    start = encoding.markLength();
    offset = new TextPosition(start > 0 ? 1 : 0, 0, start);
    byte[] lineFeed = "\n".getBytes(encoding.charset());
    carriageReturn = "\r".getBytes(encoding.charset());
    // Lines end with a lone CR if the sample has a CR and no LF, or if a header ends with a CR and
    // text follows it before the first LF.
    int firstFeed = find(lineFeed, start);
    int firstReturn = find(carriageReturn, start);
    int afterReturn = firstReturn + lineFeed.length;
    while (firstReturn >= 0 && afterReturn < firstFeed && matches(carriageReturn, afterReturn)) {
      afterReturn += lineFeed.length;
    }
    endsWithReturn =
        firstReturn >= 0
            && (firstFeed < 0
                ? exhausted || afterReturn < limit
                : firstLineIsHeader && afterReturn + lineFeed.length < firstFeed);
    terminator = endsWithReturn ? carriageReturn : lineFeed;
    isUtf8 = encoding.charset().equals(UTF_8);
  }

  /**
   * Skips leading NUL bytes. A log begins with them if it was truncated while its writer had it
   * open without append mode.
   */
  public void skipLeadingNuls() throws IOException {
    while (terminator.length == 1 && start < limit && buffer[start] == 0) {
      int from = start;
      while (start < limit && buffer[start] == 0) {
        start++;
      }
      offset = new TextPosition(offset.chars() + start - from, 0, offset.bytes() + start - from);
      if (start == limit && !exhausted) {
        fill();
      }
    }
  }

  /** Whether the file is not text. Call this before the first line is read. */
  public boolean isBinary() {
    return encoding.isBinary(buffer, limit);
  }

  /** Returns the start of the file as text. Call this before the first line is read. */
  public String sample() {
    return new String(buffer, start, Math.min(limit - start, SAMPLE_BYTES), encoding.charset());
  }

  /**
   * Returns the rest of the file as a stream of characters, which throws at a byte that cannot be
   * decoded. The scanner must not be used afterwards.
   */
  public CharStream characters() {
    return new CharStream(
        content,
        encoding.charset(),
        ByteBuffer.wrap(buffer, start, limit - start),
        exhausted,
        damage);
  }

  public TextPosition offset() {
    return offset;
  }

  /** Returns the next line, or null at the end. */
  public @Nullable Line next() throws IOException, DamagedFileException {
    int end = findLineEnd();
    if (end >= 0) {
      return take(end, terminator.length);
    }
    if (isPastLimit()) {
      return skipOversized();
    }
    if (damage != null) {
      throw damage;
    }
    return start == limit ? null : take(limit, 0);
  }

  /**
   * Reads until the buffer has the next line's terminator, and returns its index. Returns -1 at the
   * end of the file or past the size limit.
   */
  private int findLineEnd() throws IOException {
    int end = find(terminator, start);
    while (end < 0 && !exhausted && !isPastLimit()) {
      int searched = wholeUnits();
      fill();
      end = find(terminator, start + searched);
    }
    return end;
  }

  /** Returns how many of the unread bytes are whole code units. */
  private int wholeUnits() {
    return (limit - start) / terminator.length * terminator.length;
  }

  private boolean isPastLimit() {
    return wholeUnits() > maxBytes + (long) terminator.length;
  }

  /**
   * Consumes the next line without decoding it, if it is UTF-8, has its line end and starts a JSON
   * object. Otherwise it consumes nothing, and returns null. The message is valid until the next
   * call.
   *
   * @param checksBrackets whether the object also has to end with the line
   */
  public @Nullable RawMessage nextObject(RawMessage.Format format, boolean checksBrackets)
      throws IOException {
    int end = isUtf8 ? findLineEnd() : -1;
    int textEnd = end;
    while (textEnd > start && buffer[textEnd - 1] == '\r') {
      textEnd--;
    }
    if (end < 0
        || buffer[start] != '{'
        || textEnd - start > maxBytes
        || (checksBrackets && !JsonBracketScanner.isOneValue(buffer, start, textEnd))) {
      return null;
    }
    RawMessage message = new RawMessage(format, buffer, start, textEnd - start);
    offset =
        new TextPosition(
            offset.chars() + utf16Length(start, end + 1),
            offset.lines() + 1,
            offset.bytes() + end + 1 - start);
    start = end + 1;
    return message;
  }

  /**
   * Counts the UTF-16 units of some UTF-8: none for a continuation byte, and two for a byte that
   * starts four.
   */
  private int utf16Length(int from, int to) {
    int length = to - from;
    int at = from;
    for (; at + Long.BYTES <= to; at += Long.BYTES) {
      long word = (long) LONGS.get(buffer, at);
      long high = word & (LOW_BITS << 7);
      if (high != 0) {
        length +=
            Long.bitCount(high & (word << 1) & (word << 2) & (word << 3))
                - Long.bitCount(high & ~(word << 1));
      }
    }
    for (; at < to; at++) {
      length += (buffer[at] & 0xf0) == 0xf0 ? 1 : (buffer[at] & 0xc0) == 0x80 ? -1 : 0;
    }
    return length;
  }

  /** Consumes and decodes the line that ends at an index of the buffer. */
  private Line take(int end, int terminatorLength) {
    int textEnd = end;
    // A program that writes CRLF to a Windows file in text mode leaves CR CR LF.
    while (textEnd - start >= terminator.length
        && matches(carriageReturn, textEnd - terminator.length)) {
      textEnd -= terminator.length;
    }
    int length = textEnd - start;
    String ending = terminatorLength == 0 ? "" : endingWith((end - textEnd) / terminator.length);
    // A long undecodable line gets no text, which would take three times the memory for no use.
    boolean dropsText =
        length > maxBytes
            || (length > LONG_LINE && encoding.decodingError(buffer, start, length) != null);
    String text = dropsText ? "" : new String(buffer, start, length, encoding.charset());
    DamagedRecordException problem = null;
    if (length > maxBytes) {
      problem =
          oversized(
              length,
              Arrays.copyOfRange(
                  buffer, start, start + Math.min(length, OVERSIZED_PAYLOAD_LENGTH)));
    } else if (dropsText || text.indexOf('\uFFFD') >= 0) {
      String reason = encoding.decodingError(buffer, start, length);
      problem =
          reason == null
              ? null
              : new DamagedRecordException(
                  reason, Arrays.copyOfRange(buffer, start, start + length));
    }
    long number = offset.lines() + 1;
    offset =
        new TextPosition(
            offset.chars() + text.length() + ending.length(),
            terminatorLength == 0 ? number - 1 : number,
            offset.bytes() + end + terminatorLength - start);
    start = end + terminatorLength;
    return new Line(text, ending, number, offset, problem);
  }

  private String endingWith(int returns) {
    return switch (returns) {
      case 0 -> endsWithReturn ? "\r" : "\n";
      case 1 -> "\r\n";
      default -> "\r".repeat(returns) + "\n";
    };
  }

  /** Consumes a line over the size limit without buffering it, and keeps only its start. */
  private Line skipOversized() throws IOException {
    byte[] kept =
        Arrays.copyOfRange(buffer, start, Math.min(limit, start + OVERSIZED_PAYLOAD_LENGTH));
    long length = 0;
    int end = -1;
    while (end < 0 && !exhausted) {
      int searched = wholeUnits();
      length += searched;
      start += searched;
      fill();
      end = find(terminator, start);
    }
    length += (end < 0 ? limit : end) - start;
    start = end < 0 ? limit : end + terminator.length;
    offset =
        new TextPosition(
            offset.chars(),
            offset.lines() + 1,
            offset.bytes() + length + (end < 0 ? 0 : terminator.length));
    return new Line("", end < 0 ? "" : "\n", offset.lines(), offset, oversized(length, kept));
  }

  private DamagedRecordException oversized(long length, byte[] kept) {
    return new DamagedRecordException(
        "the line has "
            + length
            + " bytes, over the limit of "
            + maxBytes
            + " ("
            + ConnectorConfig.MAX_RECORD_BYTES
            + "); the payload is its start",
        kept);
  }

  /**
   * Moves forward to a recorded position. Apache Storm's own reader records no byte offset, so its
   * positions are reached by reading lines.
   */
  public void skipTo(TextPosition target) throws IOException, DamagedFileException {
    if (target.bytes() < 0) {
      boolean more = true;
      while (more && offset.chars() < target.chars() && offset.lines() < target.lines()) {
        more = next() != null;
      }
      // Apache's line count leaves out a last line that has no ending.
      if (more && offset.chars() < target.chars() && find(terminator, start) < 0 && exhausted) {
        next();
      }
      return;
    }
    long distance = target.bytes() - offset.bytes();
    if (distance <= 0) {
      return;
    }
    if (distance > limit - start && !exhausted && content.seek(target.bytes())) {
      start = limit;
      distance = 0;
    }
    while (distance > limit - start && !exhausted) {
      distance -= limit - start;
      start = limit;
      fill();
    }
    start += (int) Math.min(distance, limit - start);
    offset = target;
  }

  /**
   * Reads more bytes into the buffer. Damage is not thrown here but stored, so that the complete
   * lines before it are returned first.
   */
  private void fill() throws IOException {
    int unread = limit - start;
    if (limit == buffer.length) {
      boolean grow = unread > buffer.length / 2 || buffer.length < 2 * SAMPLE_BYTES;
      byte[] next =
          grow
              ? new byte
                  [(int)
                      Math.min(
                          buffer.length * 4L,
                          Math.max(maxBytes + 4L * SAMPLE_BYTES, buffer.length))]
              : buffer;
      System.arraycopy(buffer, start, next, 0, unread);
      buffer = next;
      start = 0;
      limit = unread;
    }
    try {
      int count = content.read(buffer, limit, Math.min(buffer.length - limit, 2 * SAMPLE_BYTES));
      exhausted = count < 0;
      limit += Math.max(0, count);
    } catch (DamagedFileException e) {
      damage = e;
      exhausted = true;
    }
  }

  /** Returns the index in the buffer of the next occurrence of one encoded character, or -1. */
  private int find(byte[] wanted, int from) {
    int at = from;
    if (wanted.length == 1) {
      // Compare eight bytes at a time. The XOR turns a matching byte into zero, and the lowest byte
      // that borrows in the subtraction is the first match.
      long pattern = (wanted[0] & 0xffL) * LOW_BITS;
      for (; at + Long.BYTES <= limit; at += Long.BYTES) {
        long word = (long) LONGS.get(buffer, at) ^ pattern;
        long hits = (word - LOW_BITS) & ~word & (LOW_BITS << 7);
        if (hits != 0) {
          return at + Long.numberOfTrailingZeros(hits) / Byte.SIZE;
        }
      }
    }
    for (; at + wanted.length <= limit; at += wanted.length) {
      if (matches(wanted, at)) {
        return at;
      }
    }
    return -1;
  }

  private boolean matches(byte[] wanted, int at) {
    return buffer[at] == wanted[0]
        && Arrays.equals(buffer, at, at + wanted.length, wanted, 0, wanted.length);
  }
}
