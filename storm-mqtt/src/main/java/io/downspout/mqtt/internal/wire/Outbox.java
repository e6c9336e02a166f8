package io.downspout.mqtt.internal.wire;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Sends packets on a thread of its own, as many together as are waiting, and pings. */
final class Outbox {
  @SuppressWarnings("ArrayRecordComponent")
  private record Item(byte[] bytes, @Nullable Runnable onSent) {}

  private final BlockingQueue<Item> queue = new LinkedBlockingQueue<>();
  private final AtomicLong pings = new AtomicLong();
  private volatile long pingNanos = Long.MAX_VALUE;

  void send(byte[] packet) {
    send(packet, null);
  }

  void send(byte[] packet, @Nullable Runnable onSent) {
    queue.add(new Item(packet, onSent));
  }

  /** Sends a ping behind all that is waiting, and returns how many there have been. */
  synchronized long ping() {
    send(Packets.bare(Packets.PINGREQ));
    return pings.incrementAndGet();
  }

  /** Pings go on while the client reads nothing, so a stalled topology keeps its session. */
  void pingEvery(Duration period) {
    pingNanos = period.toNanos();
    send(new byte[0]);
  }

  /** Runs until the thread is interrupted. */
  void run(OutputStream stream) throws IOException, InterruptedException {
    OutputStream out = new BufferedOutputStream(stream, 1 << 16);
    List<Item> items = new ArrayList<>();
    long pinged = System.nanoTime();
    while (true) {
      Item first = queue.poll(pingNanos - (System.nanoTime() - pinged), NANOSECONDS);
      if (System.nanoTime() - pinged >= pingNanos) {
        ping();
        pinged = System.nanoTime();
      }
      if (first == null) {
        continue;
      }
      items.add(first);
      queue.drainTo(items);
      for (Item item : items) {
        out.write(item.bytes());
      }
      if (items.size() > 1 || first.bytes().length > 0) {
        out.flush();
      }
      items.stream().map(Item::onSent).filter(Objects::nonNull).forEach(Runnable::run);
      items.clear();
    }
  }
}
