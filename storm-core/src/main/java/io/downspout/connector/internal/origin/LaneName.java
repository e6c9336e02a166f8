package io.downspout.connector.internal.origin;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Arrays;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Names a lane across restarts. Its source stores the name with its position, and makes a new one
 * whenever it does not go on from there.
 *
 * @param family what the lanes have in common whose ends one source can tell, such as a folder
 * @param born when the name was made, in milliseconds
 */
public record LaneName(long family, long born, long nonce) {
  /** What {@link #toString} looks like. */
  public static final String PATTERN = "[0-9a-f]{1,16}-[0-9a-f]{1,16}-[0-9a-f]{1,16}";

  /** Returns a name that no lane has had. */
  public static LaneName fresh(String family) {
    UUID random = UUID.randomUUID();
    return new LaneName(
        Origin.digest(family),
        System.currentTimeMillis(),
        random.getMostSignificantBits() ^ random.getLeastSignificantBits());
  }

  /** Returns the name that a text is, or null. */
  public static @Nullable LaneName parse(String text) {
    if (!text.matches(PATTERN)) {
      return null;
    }
    long[] parts =
        Arrays.stream(text.split("-", -1))
            .mapToLong(part -> Long.parseUnsignedLong(part, 16))
            .toArray();
    return new LaneName(parts[0], parts[1], parts[2]);
  }

  public static LaneName read(DataInput in) throws IOException {
    return new LaneName(in.readLong(), in.readLong(), in.readLong());
  }

  public void write(DataOutput out) throws IOException {
    out.writeLong(family);
    out.writeLong(born);
    out.writeLong(nonce);
  }

  @Override
  public String toString() {
    return Long.toHexString(family) + "-" + Long.toHexString(born) + "-" + Long.toHexString(nonce);
  }
}
