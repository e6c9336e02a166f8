package io.downspout.lake.internal.log;

import java.io.IOException;

/** Thrown when a log's lease is gone: a successor has deleted it, or else an operator has. */
public final class LeaseLostException extends IOException {
  private static final long serialVersionUID = 1L;

  LeaseLostException() {
    super("another task has taken over this one's spool, and publishes what is in it");
  }
}
