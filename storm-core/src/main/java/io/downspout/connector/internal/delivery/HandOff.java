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
 * The bounded queue in which records cross from the source's thread to the spout's.
 *
 * @param <W> who watches their lanes
 */
public final class HandOff<W> {
  private static final int CHUNK = 512;
  private static final long MAX_BYTES = 8 << 20;

  /** Records that cross to the spout's thread together. */
  public record Chunk<W>(List<Delivery<W>> deliveries, long bytes) {}

  private final Queue<Chunk<W>> chunks = new ConcurrentLinkedQueue<>();
  private final AtomicLong queuedRecords = new AtomicLong();
  private final AtomicLong queuedBytes = new AtomicLong();
  private final int maxRecords;
  private final Counter read;
  private volatile @Nullable Thread consumer;
  private volatile boolean active;
  private List<Delivery<W>> open = new ArrayList<>();
  private long openBytes;
  private boolean full;

  public HandOff(int maxRecords, Counter read) {
    this.maxRecords = maxRecords;
    this.read = read;
  }

  public boolean isActive() {
    return active;
  }

  /** For the source's thread, like {@link #add} and {@link #handOver}. */
  public boolean hasRoom() {
    return !full && active;
  }

  public void add(Delivery<W> delivery) {
    open.add(delivery);
    openBytes += delivery.bytes;
    // The tuples of one message must cross together, or its position could finish between them.
    if (open.size() >= Math.min(CHUNK, maxRecords) || openBytes >= MAX_BYTES / 8) {
      handOverBefore(delivery);
    }
  }

  @SuppressWarnings("ReferenceEquality")
  private void handOverBefore(Delivery<W> last) {
    int keep = open.size() - 1;
    while (keep > 0
        && open.get(keep - 1).position == last.position
        && open.get(keep - 1).lane == last.lane) {
      keep--;
    }
    List<Delivery<W>> tail = open.subList(keep, open.size());
    List<Delivery<W>> kept = new ArrayList<>(tail);
    long keptBytes = kept.stream().mapToLong(delivery -> delivery.bytes).sum();
    tail.clear();
    openBytes -= keptBytes;
    handOver();
    open.addAll(kept);
    openBytes = keptBytes;
    full |= keptBytes >= MAX_BYTES;
  }

  /** Passes on what has been added, and looks again at whether there is room. */
  public void handOver() {
    if (!open.isEmpty()) {
      read.inc(open.size());
      queuedRecords.addAndGet(open.size());
      queuedBytes.addAndGet(openBytes);
      chunks.add(new Chunk<>(open, openBytes));
      open = new ArrayList<>(open.size() + 1);
      openBytes = 0;
      wakeConsumer();
    }
    full = queuedRecords.get() >= maxRecords || queuedBytes.get() >= MAX_BYTES;
  }

  /** Both Storm's executor and ours wait for an idle spout by parking. */
  private void wakeConsumer() {
    LockSupport.unpark(consumer);
  }

  /** For the spout's thread, like the methods below. */
  public @Nullable Chunk<W> take() {
    Chunk<W> chunk = chunks.poll();
    if (chunk != null) {
      queuedRecords.addAndGet(-chunk.deliveries().size());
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

  public void setActive(boolean value) {
    consumer = Thread.currentThread();
    active = value;
  }
}
