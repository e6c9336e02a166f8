package io.downspout.hdfs.spout.internal.lock;

import java.io.EOFException;
import java.io.IOException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.CRC32C;
import java.util.zip.Checksum;
import org.apache.hadoop.fs.FSDataInputStream;
import org.jspecify.annotations.Nullable;

/**
 * What tells one state of a file from another. Its text is {@code LENGTHxTIME}, and in version 2
 * then {@code c2.} and a checksum of the file's first and last 64 KB, by which a longer file is
 * known to be this one grown.
 *
 * @param checksum -1 if there is none
 */
public record Fingerprint(long length, long modified, long checksum) {
  private static final Pattern TEXT =
      Pattern.compile("(\\d{1,18})x(-?\\d{1,18})(?:c2\\.([0-9a-f]{1,8}))?");
  private static final int END = 1 << 16;

  /** Gives the bytes of a file. */
  public interface Content {
    /**
     * Adds a range to a checksum, and returns false if the file is too short. Ranges come in order.
     */
    boolean addTo(Checksum sum, long from, int length) throws IOException;
  }

  public Fingerprint(long length, long modified) {
    this(length, modified, -1);
  }

  /** Returns the fingerprint that a text is, or null. */
  public static @Nullable Fingerprint parse(String text) {
    Matcher match = TEXT.matcher(text);
    return match.matches()
        ? new Fingerprint(
            Long.parseLong(match.group(1)),
            Long.parseLong(match.group(2)),
            match.group(3) == null ? -1 : Long.parseLong(match.group(3), 16))
        : null;
  }

  /** Returns the bytes of an open file, and leaves its position anywhere. */
  public static Content contentOf(FSDataInputStream in) {
    return (sum, from, length) -> {
      try {
        if (in.getPos() != from) {
          in.seek(from);
        }
      } catch (EOFException e) {
        return false;
      }
      byte[] bytes = new byte[length];
      int count = in.readNBytes(bytes, 0, length);
      sum.update(bytes, 0, count);
      return count == length;
    };
  }

  /** Returns this with the checksum of a file, or with none if that is too short. */
  public Fingerprint withChecksum(Content content) throws IOException {
    Checksum sum = new CRC32C();
    int head = (int) Math.min(length, END);
    int tail = (int) Math.min(length - head, END);
    boolean whole =
        content.addTo(sum, 0, head) && (tail == 0 || content.addTo(sum, length - tail, tail));
    return new Fingerprint(length, modified, whole ? sum.getValue() : -1);
  }

  /** Whether a file begins with all that this one had. */
  public boolean isStartOf(Content content) throws IOException {
    return checksum >= 0 && withChecksum(content).checksum == checksum;
  }

  /** Whether the length and the time are the same. */
  public boolean isSameAs(@Nullable Fingerprint other) {
    return other != null && length == other.length && modified == other.modified;
  }

  @Override
  public String toString() {
    return length + "x" + modified + (checksum < 0 ? "" : "c2." + Long.toHexString(checksum));
  }
}
