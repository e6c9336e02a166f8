package io.downspout.connector.internal.delivery;

import static java.util.Objects.requireNonNull;

import io.downspout.connector.internal.rows.DecoderPool;
import io.downspout.connector.internal.rows.MessageBatch;
import io.downspout.connector.internal.rows.RawMessage;
import io.downspout.connector.internal.rows.RowBatch;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.stream.IntStream;
import org.apache.storm.tuple.Values;
import org.jspecify.annotations.Nullable;

/**
 * Gives a spout task its next record or batch to emit. It takes chunks from the {@link
 * DeliveryQueue}, and splits each decoded batch into runs of rows and the messages that the decoder
 * has declined, so that the records keep their order. Only the executor's thread calls it.
 *
 * @param <W> the type of the listeners that are told what becomes of the records
 */
public final class DeliveryOrder<W> {
  private final DeliveryQueue<W> queue;
  private final Runnable onRoom;
  private final Deque<Delivery<W>> waiting = new ArrayDeque<>();
  private int waitingRecords;

  /** Creates the order. The action wakes the source when the queue has room again. */
  public DeliveryOrder(DeliveryQueue<W> queue, Runnable onRoom) {
    this.queue = queue;
    this.onRoom = onRoom;
  }

  /** Returns how many records have been read and not yet taken. */
  public long records() {
    return waitingRecords + queue.queued();
  }

  /**
   * Returns the next delivery and leaves it there, or null if there is none or it is being decoded.
   */
  public @Nullable Delivery<W> peek() {
    if (waiting.isEmpty()) {
      takeChunk();
    }
    Delivery<W> next = waiting.peek();
    if (next == null || next.parts == null) {
      return next;
    }
    if (!next.parts.isDone()) {
      return null;
    }
    remove();
    putFirst(next, partsOf(next, join(next.parts)));
    return waiting.peek();
  }

  /** Removes the delivery that {@link #peek} has returned. */
  public void remove() {
    waitingRecords -= waiting.remove().records;
  }

  /**
   * A whole chunk enters the trackers at once, so that no position finishes while some of its
   * tuples are still to come.
   */
  private void takeChunk() {
    DeliveryQueue.Chunk<W> chunk = queue.take();
    if (chunk != null) {
      for (Delivery<W> delivery : chunk.deliveries()) {
        delivery.lane.offsets.add(delivery);
        waiting.add(delivery);
      }
      waitingRecords += chunk.records();
      if (queue.isHalfEmpty()) {
        onRoom.run();
      }
    }
  }

  /** An error on a decoder's thread, such as a lack of memory, is thrown here as it was. */
  private static List<DecoderPool.Part> join(CompletableFuture<List<DecoderPool.Part>> parts) {
    try {
      return parts.join();
    } catch (CompletionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw e;
    }
  }

  private List<Delivery<W>> partsOf(Delivery<W> batch, List<DecoderPool.Part> parts) {
    MessageBatch messages = requireNonNull(batch.messages);
    List<Delivery<W>> deliveries = new ArrayList<>();
    for (DecoderPool.Part part : parts) {
      RowBatch rows = part.rows();
      if (rows == null) {
        deliveries.add(single(batch, part.from()));
      } else {
        Values values = new Values(new Object[messages.message(part.from()).size()]);
        values.set(0, rows);
        deliveries.add(
            Delivery.of(batch.lane, batch.stream, messages, part.from(), rows.size(), values));
      }
    }
    return deliveries;
  }

  private Delivery<W> single(Delivery<W> batch, int index) {
    MessageBatch messages = requireNonNull(batch.messages);
    RawMessage message = messages.message(index);
    return new Delivery<>(
        batch.lane, messages.position(index), batch.stream, message, message.length());
  }

  /** Has the records of a batch come next, each by itself. Their values are {@link RawMessage}s. */
  public void putBackSingly(Delivery<W> batch) {
    putFirst(
        batch,
        IntStream.range(0, batch.records)
            .mapToObj(i -> single(batch, batch.firstMessage + i))
            .toList());
  }

  private void putFirst(Delivery<W> batch, List<Delivery<W>> parts) {
    batch.lane.offsets.replace(batch, parts);
    for (int i = parts.size() - 1; i >= 0; i--) {
      waiting.push(parts.get(i));
    }
    waitingRecords += batch.records;
  }
}
