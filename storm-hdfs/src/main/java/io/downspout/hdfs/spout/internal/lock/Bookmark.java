package io.downspout.hdfs.spout.internal.lock;

import static java.util.Objects.requireNonNull;

import io.downspout.connector.internal.origin.LaneName;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The offset of a file whose records have origins. Its text is {@code o1:LANE:COUNT:} and then the
 * reader's offset, where 1 is the version.
 *
 * @param count how many records of the lane lie before the place
 */
public record Bookmark(LaneName lane, long count, Object place) {
  private static final Pattern TEXT =
      Pattern.compile("o1:(" + LaneName.PATTERN + "):(\\d{1,18}):(.+)");

  /** Returns the bookmark that an offset is, or null if it is a reader's alone. */
  public static @Nullable Bookmark parse(String offset) {
    Matcher match = TEXT.matcher(offset);
    return match.matches()
        ? new Bookmark(
            requireNonNull(LaneName.parse(match.group(1))),
            Long.parseLong(match.group(2)),
            match.group(3))
        : null;
  }

  /** Returns the reader's part of any offset. */
  public static String placeIn(String offset) {
    Bookmark bookmark = parse(offset);
    return bookmark == null ? offset : bookmark.place().toString();
  }

  @Override
  public String toString() {
    return "o1:" + lane + ":" + count + ":" + place;
  }
}
