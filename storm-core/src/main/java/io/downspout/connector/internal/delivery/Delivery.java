package io.downspout.connector.internal.delivery;

import static java.util.Objects.requireNonNull;

import io.downspout.connector.internal.origin.Origin;
import io.downspout.connector.internal.rows.DecoderPool;
import io.downspout.connector.internal.rows.MessageBatch;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * One record, or one batch of them, that a source has read and that is not finished yet. It belongs
 * to a lane, such as a Kafka partition or a file, and is a node in the linked list of that lane's
 * {@link OffsetTracker}. It usually serves as the record's message id too.
 *
 * <p>The source's thread creates it. Once it has crossed the {@link DeliveryQueue}, only the
 * executor's thread touches it. Nothing is kept of a finished record.
 *
 * @param <W> the type of the listener that is told what becomes of the lane's records
 */
public final class Delivery<W> {
  public final LaneState<W> lane;
  public final long position;
  public final int bytes;
  public String stream;
  public List<Object> values;

  /** How often the record has failed, apart from timeouts and from fails during a stop. */
  public int failures;

  /**
   * When the record was emitted, or when its retry is due, in milliseconds of the spout's monotonic
   * clock.
   */
  public long time;

  /**
   * Where to resume once this record is finished. A later record that finishes first moves its own
   * checkpoint here.
   */
  public @Nullable Object checkpoint;

  /** Whether the record is emitted, and neither acked nor failed yet. */
  public boolean inFlight;

  /** The record's index among the tuples at its position. */
  public int index;

  /** How many records this stands for. It is more than one only for a batch. */
  public int records = 1;

  /** The position of the last of those records. */
  public long lastPosition;

  /**
   * The messages of a batch, of which this has some from {@link #firstMessage} on. Otherwise null.
   */
  public @Nullable MessageBatch messages;

  public int firstMessage;

  /** The result of decoding the messages, until the batch has been split into its parts. */
  public @Nullable CompletableFuture<List<DecoderPool.Part>> parts;

  Delivery<W> previous = this;
  Delivery<W> next = this;

  public Delivery(LaneState<W> lane, long position, String stream, List<Object> values, int bytes) {
    this.lane = lane;
    this.position = position;
    lastPosition = position;
    this.stream = stream;
    this.values = values;
    this.bytes = bytes;
  }

  /** Creates the delivery of some messages of a batch. */
  public static <W> Delivery<W> of(
      LaneState<W> lane,
      String stream,
      MessageBatch messages,
      int from,
      int count,
      List<Object> values) {
    Delivery<W> delivery =
        new Delivery<>(
            lane,
            messages.position(from),
            stream,
            values,
            messages.start(from + count) - messages.start(from));
    delivery.records = count;
    delivery.lastPosition = messages.position(from + count - 1);
    delivery.messages = messages;
    delivery.firstMessage = from;
    return delivery;
  }

  /** Returns whether no other unfinished record shares this position. */
  public boolean isLastAtPosition() {
    return previous.position != position && next.position != position;
  }

  @Override
  public String toString() {
    return lane.describe(position);
  }

  /**
   * Returns the record's {@link Origin}: its lane and position, with the lane's current progress.
   */
  public Origin origin() {
    return new Origin(
        requireNonNull(lane.name),
        position,
        index,
        lane.offsets.firstUnfinished(),
        lane.endedBefore.getAsLong());
  }
}
