package io.downspout.connector.internal.thread;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.downspout.connector.internal.cause.SideOutageException;
import java.io.UncheckedIOException;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Carries what a client pushes, on its own thread, over to a source's thread, which creates this.
 */
public final class Inflow<M> {
  private final Queue<M> messages = new ConcurrentLinkedQueue<>();
  private final AtomicLong bytes = new AtomicLong();
  private final AtomicBoolean listening = new AtomicBoolean(true);
  private final Thread reader = Thread.currentThread();
  private final ToIntFunction<M> size;
  private final long maxBytes;
  private volatile @Nullable Thread waiting;
  private volatile boolean closed;
  private volatile boolean dropped;
  private boolean stuck;

  /** Creates an inflow that holds up its client beyond some bytes. */
  public Inflow(ToIntFunction<M> size, long maxBytes) {
    this.size = size;
    this.maxBytes = maxBytes;
  }

  /** Adds a message, and waits while there are too many. */
  public void add(M message) {
    if (closed) {
      dropped = true;
      return;
    }
    messages.add(message);
    bytes.addAndGet(size.applyAsInt(message));
    wake();
    while (bytes.get() > maxBytes && !closed && !Thread.currentThread().isInterrupted()) {
      waiting = Thread.currentThread();
      LockSupport.parkNanos(this, MILLISECONDS.toNanos(100));
    }
  }

  /**
   * Has up to {@code limit} messages read while there is room, and returns how many were. One that
   * cannot be read for want of a side service stays first, and is tried again with or without room.
   */
  public int drain(int limit, BooleanSupplier room, Consumer<M> reading)
      throws SideOutageException {
    int taken = 0;
    for (; taken < limit && (stuck || room.getAsBoolean()) && !isEmpty(); taken++) {
      try {
        reading.accept(messages.element());
      } catch (UncheckedIOException e) {
        stuck = true;
        throw new SideOutageException(e);
      }
      stuck = false;
      removeFirst();
    }
    return taken;
  }

  /** Returns the message that waits for a side service, or null. */
  public @Nullable M stuck() {
    return stuck ? messages.peek() : null;
  }

  private void removeFirst() {
    if (bytes.addAndGet(-size.applyAsInt(messages.remove())) <= maxBytes / 2 && waiting != null) {
      LockSupport.unpark(waiting);
      waiting = null;
    }
  }

  /** Whether a message has come since {@link #close}. */
  public boolean hasDropped() {
    return dropped;
  }

  /** Returns the size of what is waiting. */
  public long bytes() {
    return bytes.get();
  }

  /** Whether nothing is waiting. */
  public boolean isEmpty() {
    return messages.isEmpty();
  }

  /**
   * Begins a poll. Only the first {@link #wake} after it has an effect, as waking a thread costs
   * more than a message does.
   */
  public void listen() {
    listening.set(true);
  }

  /** Has the source polled soon. For any thread. */
  public void wake() {
    if (listening.get() && listening.getAndSet(false)) {
      LockSupport.unpark(reader);
    }
  }

  /** Lets the client go on. What it adds from now on is dropped, and never acked. */
  public void close() {
    closed = true;
    LockSupport.unpark(waiting);
  }
}
