package io.downspout.connector.internal.thread;

/**
 * A sink whose close may take long, as when it has large files to write. It is waited for while it
 * gets on.
 */
public interface Progress {
  /** Returns a number that changes with each step. For any thread. */
  long progress();
}
