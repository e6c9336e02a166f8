package io.downspout.connector.internal.delivery;

import com.codahale.metrics.Counter;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The bounded queue in which a spout task's records cross from the source's thread to the
 * executor's thread, in chunks. Adding never blocks; the source asks {@link #hasRoom} before it
 * fetches.
 *
 * <p>The source's thread calls {@link #hasRoom}, {@link #add} and {@link #flush}. The executor's
 * thread calls {@link #take} and {@link #setActive}. Any thread may call the other methods.
 *
 * @param <W> the type of the listeners that are told what becomes of the records
 */
public final class DeliveryQueue<W> {
  private static final int CHUNK_RECORDS = 512;
  private static final long MAX_BYTES = 8 << 20;

  /** Records that cross to the executor's thread together. */
  public record Chunk<W>(List<Delivery<W>> deliveries, int records, long bytes) {}

  private final Queue<Chunk<W>> chunks = new ConcurrentLinkedQueue<>();
  private final AtomicLong queuedRecords = new AtomicLong();
  private final AtomicLong queuedBytes = new AtomicLong();
  private final int maxRecords;
  private final Counter readCounter;
  private volatile @Nullable Thread consumer;
  private volatile boolean active;
  private List<Delivery<W>> openChunk = new ArrayList<>();
  private int openRecords;
  private long openBytes;
  private boolean full;

  public DeliveryQueue(int maxRecords, Counter readCounter) {
    this.maxRecords = maxRecords;
    this.readCounter = readCounter;
  }

  public boolean isActive() {
    return active;
  }

  /** Returns whether the spout is active, and the queue was not full when it was last flushed. */
  public boolean hasRoom() {
    return !full && active;
  }

  public void add(Delivery<W> delivery) {
    openChunk.add(delivery);
    openRecords += delivery.records;
    openBytes += delivery.bytes;
    if (delivery.messages != null) {
      flush();
      return;
    }
    // The tuples of one message must cross together, or its position could finish between them.
    if (openRecords >= Math.min(CHUNK_RECORDS, maxRecords) || openBytes >= MAX_BYTES / 8) {
      flushBefore(delivery);
    }
  }

  /**
   * Flushes all records but those that share the last one's position, which stay in the open chunk.
   */
  @SuppressWarnings("ReferenceEquality")
  private void flushBefore(Delivery<W> last) {
    int keep = openChunk.size() - 1;
    while (keep > 0
        && openChunk.get(keep - 1).position == last.position
        && openChunk.get(keep - 1).lane == last.lane) {
      keep--;
    }
    List<Delivery<W>> tail = openChunk.subList(keep, openChunk.size());
    List<Delivery<W>> kept = new ArrayList<>(tail);
    long keptBytes = kept.stream().mapToLong(delivery -> delivery.bytes).sum();
    tail.clear();
    openRecords -= kept.size();
    openBytes -= keptBytes;
    flush();
    openChunk.addAll(kept);
    openRecords = kept.size();
    openBytes = keptBytes;
    full |= keptBytes >= MAX_BYTES;
  }

  /** Passes the open chunk to the executor's thread, and checks again whether the queue is full. */
  public void flush() {
    if (!openChunk.isEmpty()) {
      readCounter.inc(openRecords);
      queuedRecords.addAndGet(openRecords);
      queuedBytes.addAndGet(openBytes);
      chunks.add(new Chunk<>(openChunk, openRecords, openBytes));
      openChunk = new ArrayList<>(openChunk.size() + 1);
      openRecords = 0;
      openBytes = 0;
      wakeConsumer();
    }
    full = queuedRecords.get() >= maxRecords || queuedBytes.get() >= MAX_BYTES;
  }

  /**
   * Wakes the spout. Both Storm's executor and the embedded runtime park the thread of an idle
   * spout.
   */
  public void wakeConsumer() {
    LockSupport.unpark(consumer);
  }

  /** Returns the next chunk, or null. */
  public @Nullable Chunk<W> take() {
    Chunk<W> chunk = chunks.poll();
    if (chunk != null) {
      queuedRecords.addAndGet(-chunk.records());
      queuedBytes.addAndGet(-chunk.bytes());
    }
    return chunk;
  }

  public boolean isHalfEmpty() {
    return queuedRecords.get() <= maxRecords / 2 && queuedBytes.get() <= MAX_BYTES / 2;
  }

  public long queued() {
    return queuedRecords.get();
  }

  /** Sets whether the topology is active, and remembers the calling thread as the one to wake. */
  public void setActive(boolean value) {
    consumer = Thread.currentThread();
    active = value;
  }
}
