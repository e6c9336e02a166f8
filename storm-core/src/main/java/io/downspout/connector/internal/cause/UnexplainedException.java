package io.downspout.connector.internal.cause;

import java.io.IOException;

/**
 * A write has failed in a way that a record could have caused as well as an outage: the server
 * closed the link, reported a fault of its own, or never answered.
 */
public final class UnexplainedException extends IOException {
  private static final long serialVersionUID = 1L;

  /** Takes the outage that it may be. */
  public UnexplainedException(IOException error) {
    super(error.getMessage(), error);
  }
}
