package io.downspout.connector.internal.origin;

import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/**
 * Where a record comes from. The lane, position and part are the same each time that the record is
 * read, so a sink that writes exactly once uses them to detect duplicates. The other two components
 * tell that sink which origins it may forget.
 *
 * <p>A spout adds the origin to each tuple as the field {@link #FIELD}.
 *
 * @param lane the Kafka partition, file or other ordered run of positions that holds the record
 * @param part tells apart the records that were made from one message, and the streams that they
 *     passed through
 * @param ackedBefore every record of the lane before this position has been acked
 * @param endedBefore every lane of the same {@link LaneName#scope} with a lower epoch has ended
 * @param spool1Part the part as earlier versions of Downspout stored it. They numbered only those
 *     items of a split that passed its filter
 * @param replayed null, unless the record is a dead letter that is being replayed. The lane is then
 *     the replay's and the position is the letter's line, and this has the record's place in its
 *     source. That may be below its lane's floor, as the letter itself was acked
 */
public record Origin(
    LaneName lane,
    long position,
    long part,
    long ackedBefore,
    long endedBefore,
    long spool1Part,
    @Nullable Origin replayed) {
  /** The tuple field that holds the origin. */
  public static final String FIELD = "__origin";

  /** The setting that is true for a spout that gives origins, and for a bolt that needs them. */
  public static final String SETTING = "downspout.origins";

  /** The error message for a topology with no ackers. */
  public static final String NEEDS_ACKERS =
      "exactly-once needs acks, but topology.acker.executors is 0";

  /** The origin of a record that is not to be deduplicated. */
  public static final Origin NONE = new Origin(new LaneName(0, 0, 0), -1, 0, 0, 0);

  /**
   * Each block of 1,024 consecutive positions goes to one sink task, so that the positions which
   * the task remembers form few ranges.
   */
  private static final int BLOCK_BITS = 10;

  /** Creates the origin that a spout gives a record. */
  public Origin(LaneName lane, long position, long part, long ackedBefore, long endedBefore) {
    this(lane, position, part, ackedBefore, endedBefore, part, null);
  }

  public boolean isNone() {
    return position < 0;
  }

  /** Returns the origin of another record of the same lane and part. */
  public Origin at(long otherPosition) {
    return new Origin(lane, otherPosition, part, ackedBefore, endedBefore, spool1Part, replayed);
  }

  /** Whether two positions of a lane have the same {@link #shard}, whatever the number of tasks. */
  public static boolean sharesTask(long position, long other) {
    return position >> BLOCK_BITS == other >> BLOCK_BITS;
  }

  /**
   * Returns the origin of one of the tuples that a bolt makes from this record.
   *
   * @param streamHash the {@linkplain #streamHash hash of the stream} that the record arrived on
   * @param index the tuple's number among all that the bolt makes, before any is filtered out
   * @param emitted how many of them the bolt has emitted before this one
   */
  public Origin ofOutput(long streamHash, int index, int emitted) {
    long next = partAfter(part, streamHash, index);
    long spool1 =
        part == spool1Part && index == emitted ? next : partAfter(spool1Part, streamHash, emitted);
    return new Origin(lane, position, next, ackedBefore, endedBefore, spool1, replayed);
  }

  /** Returns the part of a bolt's output. Sinks store it, so the formula must not change. */
  public static long partAfter(long part, long streamHash, int index) {
    return mix(mix(part + streamHash) + index);
  }

  /** Returns the hash that identifies a component's stream. */
  public static long streamHash(String component, String stream) {
    return mix(digest(component)) + digest(stream);
  }

  /**
   * Returns the index of the sink task that gets the record. A sink's tasks store by this index
   * which records they are responsible for, so the formula must not change.
   */
  public int shard(int tasks) {
    if (replayed != null && !replayed.isNone()) {
      return replayed.shard(tasks);
    }
    return tasks == 1 ? 0 : Math.floorMod((lane.nonce() >>> 1) + (position >> BLOCK_BITS), tasks);
  }

  /**
   * Hashes a text in the manner of FNV-1a. Sinks store the results, so the formula must not change.
   */
  static long digest(String text) {
    long hash = text.length();
    for (int i = 0; i < text.length(); i++) {
      hash = (hash ^ text.charAt(i)) * 0x100000001b3L;
    }
    return mix(hash);
  }

  /** Scrambles a value, so that each of its bits affects all bits of the result. */
  private static long mix(long value) {
    long spread = (value ^ (value >>> 31)) * 0x9e3779b97f4a7c15L + 1;
    spread = (spread ^ (spread >>> 29)) * 0xd6e8feb86659fd93L;
    return spread ^ (spread >>> 32);
  }

  /**
   * Returns the id that is added to a dead letter's {@code origin} text. It is the same at each
   * attempt, and empty for {@link #NONE}.
   *
   * @param streamHash the {@linkplain #streamHash hash of the stream} that the record arrived on
   */
  public String deadLetterId(long streamHash) {
    return isNone()
        ? ""
        : " #"
            + HexFormat.of()
                .toHexDigits(mix(mix(lane.nonce() + position) + partAfter(part, streamHash, 0)));
  }
}
