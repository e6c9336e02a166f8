package io.downspout.connector;

import io.downspout.connector.internal.delivery.Delivery;
import io.downspout.connector.internal.delivery.LaneState;
import io.downspout.connector.internal.origin.LaneName;
import io.downspout.connector.internal.report.DeadLetterPayloads;
import io.downspout.connector.internal.report.DeadLetterValues;
import io.downspout.connector.internal.rows.RawMessage;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.LongFunction;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * An ordered run of source positions, such as a file, a partition or a channel. A {@link Source}
 * opens it on its {@link Feed}, adds records to it, and asks it which position is safe to commit.
 * Use it only on the source's thread.
 *
 * <p>Positions must rise, and may have gaps. If a message yields several tuples, add them all at
 * the message's position, within one poll.
 */
public final class Lane {
  private final LaneState<Watcher> state;
  private final Feed feed;
  private long addedCount;
  private int indexAtPosition;
  private long lastPosition;

  Lane(Feed feed, long start, LongFunction<String> origin, @Nullable Watcher watcher) {
    this.state = new LaneState<>(start, origin, watcher);
    this.feed = feed;

    this.lastPosition = start;
  }

  /**
   * Sets the message id that a subclass of the spout sees, as a function of the position and of how
   * often its record has failed. Call it before the first record. Default: an object that prints
   * the description of the position.
   */
  public Lane withMessageIds(BiFunction<Long, Integer, Object> messageIds) {
    state.messageIds = messageIds;
    return this;
  }

  /**
   * Has each record carry its {@linkplain Origins origin}: this lane's name and the record's
   * position, by which a bolt detects duplicates. Call it before the first record. Only Downspout's
   * own sources can give origins.
   *
   * @param name identifies the lane across restarts; the source stores it with its position
   * @param endedBefore gives a number. Every related lane, such as another file of the folder,
   *     whose name has a lower epoch has ended. It is called on the executor's thread
   * @throws IllegalArgumentException if the name is not one that Downspout made for a lane
   */
  public Lane withOrigins(String name, LongSupplier endedBefore) {
    state.name = LaneName.parse(name);
    if (state.name == null) {
      throw new IllegalArgumentException("\"" + name + "\" is not the name of a lane");
    }
    state.endedBefore = endedBefore;
    return this;
  }

  /**
   * Adds a record, to be emitted on the given stream.
   *
   * @param bytes its size, for bounding memory; an estimate will do
   */
  public void add(long position, String stream, List<Object> values, int bytes) {
    add(position, stream, values, bytes, null);
  }

  /**
   * Adds a record, for a system in which a number is not enough to resume from.
   *
   * @param checkpoint where to resume after this record; see {@link #checkpoint}
   */
  public void add(
      long position, String stream, List<Object> values, int bytes, @Nullable Object checkpoint) {
    if (position < lastPosition) {
      throw new IllegalArgumentException("position " + position + " comes after " + lastPosition);
    }
    indexAtPosition = addedCount > 0 && position == lastPosition ? indexAtPosition + 1 : 0;
    lastPosition = position;
    addedCount++;
    if (values instanceof RawMessage message && feed.batcher != null) {
      feed.batcher.add(state, position, stream, message, checkpoint);
      return;
    }
    Delivery<Watcher> delivery = new Delivery<>(state, position, stream, values, bytes);
    delivery.checkpoint = checkpoint;
    delivery.index = indexAtPosition;
    feed.add(delivery);
  }

  /**
   * Adds a record that cannot be read, as a dead letter.
   *
   * @param payload its bytes, or the first of them if it is oversized
   * @param where describes its place in the source, such as a file name and line
   * @param checkpoint where to resume after it, or null
   */
  public void reject(
      long position, byte[] payload, String where, String reason, @Nullable Object checkpoint) {
    add(
        position,
        DeadLetters.STREAM,
        DeadLetterValues.of(payload, where, reason, 1),
        payload.length,
        checkpoint);
  }

  /**
   * Runs code that decodes a message and adds its tuples. If that code throws, or the message is
   * over the size limit, the message becomes a dead letter. An {@link UncheckedIOException} or a
   * {@link FatalConnectorException} is passed on instead.
   */
  public void read(long position, byte[] payload, int maxBytes, Runnable decodeAndAdd) {
    read(position, payload, maxBytes, decodeAndAdd, "");
  }

  /** As {@link #read(long, byte[], int, Runnable)}, with a prefix for the dead letter's reason. */
  public void read(
      long position, byte[] payload, int maxBytes, Runnable decodeAndAdd, String reasonPrefix) {
    try {
      SinkTask.checkSize(payload.length, maxBytes);
      decodeAndAdd.run();
    } catch (UncheckedIOException | FatalConnectorException e) {
      throw e;
    } catch (RuntimeException | StackOverflowError e) {
      reject(position, payload, reasonPrefix + BadRecordException.reasonOf(e), maxBytes);
    }
  }

  /**
   * Adds a message that cannot be read, as a dead letter. If the message is over the size limit,
   * only its start is kept.
   */
  public void reject(long position, byte @Nullable [] payload, String reason, int maxBytes) {
    reject(
        position,
        DeadLetterPayloads.bounded(payload, maxBytes),
        state.describe(position),
        reason,
        null);
  }

  /**
   * Returns the last checkpoint before which every record is finished, or null if there is none.
   */
  public @Nullable Object checkpoint() {
    return state.offsets.checkpoint();
  }

  /** Returns a position before which every record is finished. It is safe to resume there. */
  public long firstUnfinished() {
    return state.offsets.firstUnfinished();
  }

  /** Whether every record added so far is finished or {@linkplain #strandedReason stranded}. */
  public boolean isSettled() {
    return state.offsets.finishedCount() == addedCount;
  }

  /**
   * Returns where the first stranded record is and why it is bad, or null. A record is stranded
   * when it is bad and dead letters are neither consumed nor discarded. {@link #firstUnfinished}
   * never passes it.
   */
  public @Nullable String strandedReason() {
    return state.strandedReason();
  }

  /** Ends the lane. Its records are no longer emitted or retried, and late acks change nothing. */
  public void abandon() {
    state.abandon();
    feed.forget(this);
  }
}
