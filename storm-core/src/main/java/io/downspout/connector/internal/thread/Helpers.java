package io.downspout.connector.internal.thread;

import java.time.Duration;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ThreadFactory;
import org.jspecify.annotations.Nullable;

/**
 * Makes the threads that a client or a pool runs for the calling one, so that it can see them end.
 */
public final class Helpers implements ThreadFactory {
  private static final Duration PATIENCE = Duration.ofSeconds(2);

  private final String suffix;
  private final Queue<Thread> made = new ConcurrentLinkedQueue<>();
  private volatile @Nullable String owner;

  /** Each thread is named after the one that asks for the first, with this suffix. */
  public Helpers(String suffix) {
    this.suffix = suffix;
  }

  @Override
  public Thread newThread(Runnable job) {
    if (owner == null) {
      owner = Thread.currentThread().getName();
    }
    Thread thread = new Thread(job, owner + suffix);
    made.add(thread);
    return thread;
  }

  /**
   * Waits briefly for threads that were told to end. A client's close, like a pool's, returns
   * before they have.
   */
  public void awaitEnd() {
    for (Thread thread = made.poll(); thread != null; thread = made.poll()) {
      Threads.join(thread, PATIENCE);
    }
  }
}
