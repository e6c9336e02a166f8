package io.downspout.connector.internal.security;

import java.io.IOException;

/**
 * A delegation token cannot be fetched because the KDC or the cluster is down. It is the cause of a
 * failed submission, which {@code downspout run} then repeats.
 */
public final class TokenUnavailableException extends IOException {
  private static final long serialVersionUID = 1L;

  /** Marks an error as such an outage. */
  public TokenUnavailableException(IOException outage) {
    super(outage);
  }
}
