package io.downspout.connector.internal.origin;

import static java.util.Objects.requireNonNull;

import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Identifies the record of a dead letter by its {@link Origin}, so that it reaches a bolt that
 * writes exactly once only once: it is not processed again while its letter exists, and a replay
 * gives it the origin that it had.
 *
 * <p>Its text is {@code r1:PART:LANE:POSITION:ENDED}, where 1 is the version. For a record that
 * failed again in a replay, {@code :LANE:LINE} of that replay follows.
 *
 * @param part the record's part plus the hash of the stream on which the failing bolt took it. For
 *     a spout's dead letter it is only the part
 * @param source the record's place in its source, or {@link Origin#NONE} if that is not known
 * @param replay its place in the replay in which it failed, or null
 */
public record RecordId(long part, Origin source, @Nullable Origin replay) {
  /** Stands between a dead letter's {@code origin} text and the id, on their way to the file. */
  public static final String SEPARATOR = "\u0000";

  private static final Pattern TEXT =
      Pattern.compile(
          "r1:(\\p{XDigit}{1,16}):(%1$s):(-?\\d{1,18}):(\\d{1,18})(?::(%1$s):(\\d{1,18}))?"
              .formatted(LaneName.PATTERN));

  /** Returns the id of a record that arrives on a stream, or that a spout has if the hash is 0. */
  public static RecordId of(Origin origin, long streamHash) {
    Origin replayed = origin.replayed();
    return replayed == null
        ? new RecordId(origin.part() + streamHash, origin, null)
        : new RecordId(origin.part() + streamHash, replayed, origin);
  }

  /** Parses the result of {@link #toString}, and returns null for any other text. */
  public static @Nullable RecordId parse(String text) {
    Matcher match = TEXT.matcher(text);
    if (!match.matches()) {
      return null;
    }
    return new RecordId(
        Long.parseUnsignedLong(match.group(1), 16),
        new Origin(
            requireNonNull(LaneName.parse(match.group(2))),
            Long.parseLong(match.group(3)),
            0,
            0,
            Long.parseLong(match.group(4))),
        match.group(5) == null
            ? null
            : new Origin(
                requireNonNull(LaneName.parse(match.group(5))),
                Long.parseLong(match.group(6)),
                0,
                0,
                0));
  }

  /**
   * Returns the key under which a {@code KeySet} has this record's letter. A replay knows a record
   * by its line, as a user may have made several lines of one letter.
   */
  public UUID key(String component, boolean inReplay) {
    Origin place = inReplay && replay != null ? replay : source;
    return new UUID(
        place.lane().nonce() + Origin.streamHash(component, ""),
        Origin.partAfter(part, place.lane().scope(), 0) + place.position());
  }

  @Override
  public String toString() {
    return String.join(
            ":",
            "r1",
            Long.toHexString(part),
            source.lane().toString(),
            Long.toString(source.position()),
            Long.toString(source.endedBefore()))
        + (replay == null ? "" : ":" + replay.lane() + ":" + replay.position());
  }
}
