package io.downspout.connector.internal.fault;

import io.downspout.connector.FatalConnectorException;
import io.downspout.connector.internal.cause.Cause;
import io.downspout.connector.internal.cause.UnexplainedException;
import java.io.IOException;

/** Turns a cause into what a source or a sink throws. */
public final class Raise {
  private Raise() {}

  /**
   * Returns the exception for a cause that no one record is known to be at fault for, or throws a
   * mistake.
   */
  public static IOException of(Cause cause) {
    if (cause instanceof Cause.Mistake mistake) {
      Throwable error = mistake.error();
      throw error == null
          ? new FatalConnectorException(mistake.message())
          : new FatalConnectorException(mistake.message(), error);
    }
    if (cause instanceof Cause.Outage outage) {
      return outage.error();
    }
    if (cause instanceof Cause.Unexplained unexplained) {
      return new UnexplainedException(unexplained.error());
    }
    return new IOException(cause instanceof Cause.BadRecord bad ? bad.reason() : cause.toString());
  }
}
