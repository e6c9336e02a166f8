package io.downspout.connector;

import static java.util.concurrent.TimeUnit.MICROSECONDS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.downspout.connector.internal.cause.Cause;
import io.downspout.connector.internal.timing.Backoff;
import java.io.IOException;
import java.util.concurrent.locks.LockSupport;

/**
 * The loop of the source's thread, of which each spout task has one. It polls the {@link Source},
 * passes the records on to the executor's thread, waits out outages, and closes the source at the
 * end. {@link SourceTask} starts the thread, and calls {@link #isDry} and {@link #close} from the
 * executor's thread.
 */
final class SourceReader {
  private static final long IDLE_NANOS = MILLISECONDS.toNanos(100);

  /**
   * The least time between polls of a waiting source, so that pushed messages are taken several at
   * a time.
   */
  private static final long MIN_POLL_INTERVAL_NANOS = MICROSECONDS.toNanos(500);

  private final Source source;
  private final Feed feed;
  private final ManagedConnection connection;
  private volatile boolean closing;

  /** Whether the last poll found that the source has read and committed everything. */
  private volatile boolean dry;

  SourceReader(Source source, Feed feed, ManagedConnection connection) {
    this.source = source;
    this.feed = feed;
    this.connection = connection;
  }

  void run() {
    while (!closing) {
      try {
        connection.ensureConnected();
        Source.Status status = source.poll(feed);
        connection.succeeded();
        boolean wasFull = !feed.hasRoom();
        feed.flush();
        dry = status == Source.Status.DRY;
        // Poll again at once if the source is busy, or if the feed has just got room again.
        // Otherwise sleep until this thread is woken or the idle time is over.
        if (status != Source.Status.BUSY && !(wasFull && feed.hasRoom())) {
          long polled = System.nanoTime();
          LockSupport.parkNanos(this, IDLE_NANOS);
          pause(
              feed.hasRoom() && !wasFull
                  ? MIN_POLL_INTERVAL_NANOS - (System.nanoTime() - polled)
                  : 0);
          feed.flush();
        }
      } catch (IOException e) {
        dry = false;
        if (Cause.of(e) instanceof Cause.DependencyOutage dependency) {
          feed.flush();
          pause(Backoff.RECONNECT.nanos(connection.dependencyFailed(dependency.error())));
        } else {
          feed.abandonAll();
          pause(source.pauseNanos(connection.failed(e)));
        }
      }
    }
    connection.close();
  }

  /** Sleeps for the whole time, unless the task closes. Other wake-ups are ignored. */
  private void pause(long nanos) {
    long end = System.nanoTime() + nanos;
    while (!closing && end - System.nanoTime() > 0) {
      LockSupport.parkNanos(this, end - System.nanoTime());
    }
  }

  boolean isDry() {
    return dry;
  }

  void close() {
    closing = true;
  }
}
