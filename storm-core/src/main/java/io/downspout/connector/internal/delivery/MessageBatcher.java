package io.downspout.connector.internal.delivery;

import static java.util.Objects.requireNonNull;

import io.downspout.connector.internal.origin.Origin;
import io.downspout.connector.internal.rows.DecoderPool;
import io.downspout.connector.internal.rows.MessageBatch;
import io.downspout.connector.internal.rows.RawMessage;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Gathers the {@link RawMessage}s that a source adds to its lanes into batches, and has each batch
 * decoded while it waits in the {@link DeliveryQueue}. Only the source's thread calls it.
 *
 * @param <W> the type of the listeners that are told what becomes of the records
 */
public final class MessageBatcher<W> {
  private static final int MAX_RECORDS = 1024;

  private final DeliveryQueue<W> queue;
  private final DecoderPool decoders;
  private final int maxRecords;
  private @Nullable MessageBatch open;
  private @Nullable LaneState<W> lane;
  private String stream = "";
  private @Nullable Object checkpoint;

  /** How many messages the next batch gets room for at first. */
  private int expected = 1;

  /** Creates a batcher whose batches are so small that two fit the limit on unacked records. */
  public MessageBatcher(DeliveryQueue<W> queue, DecoderPool decoders, int maxOutstanding) {
    this.queue = queue;
    this.decoders = decoders;
    maxRecords = Math.max(1, Math.min(MAX_RECORDS, maxOutstanding / 2));
  }

  /** Adds a message, which has to be the only one at its position. */
  @SuppressWarnings("ReferenceEquality")
  public void add(
      LaneState<W> to, long position, String toStream, RawMessage message, @Nullable Object after) {
    if (open != null
        && (to != lane
            || !open.hasRoomFor(message)
            || !Origin.sharesTask(open.position(0), position))) {
      flush();
    }
    MessageBatch batch = open;
    if (batch == null) {
      batch = new MessageBatch(message, expected);
      open = batch;
      lane = to;
      stream = toStream;
      checkpoint = null;
    }
    batch.add(position, message);
    checkpoint = after == null ? checkpoint : after;
    if (batch.size() == maxRecords || !batch.hasRoomFor(message)) {
      flush();
    }
  }

  /**
   * Passes the open batch on. It has to be called before any other record is added to the queue.
   */
  public void flush() {
    if (open != null) {
      Delivery<W> delivery =
          Delivery.of(requireNonNull(lane), stream, open, 0, open.size(), List.of());
      delivery.checkpoint = checkpoint;
      delivery.parts = decoders.submit(open);
      expected = Math.max(open.size(), expected - expected / 4);
      open = null;
      queue.add(delivery);
    }
  }
}
