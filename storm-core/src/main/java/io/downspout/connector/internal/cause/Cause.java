package io.downspout.connector.internal.cause;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Why something failed. What happens next depends on this, and never on the words of a message. */
public sealed interface Cause {
  /** This record is refused, by the topology or by a system that takes others. */
  record BadRecord(String reason) implements Cause {}

  /** The system is away, or refuses everything for now. It is connected to again. */
  record Outage(IOException error) implements Cause {}

  /** A side service, such as a schema registry, is away. The system's session is kept. */
  record SideOutage(IOException error) implements Cause {}

  /** The system is away, or else a record breaks the write. Halving the batch tells which. */
  record Unexplained(IOException error) implements Cause {}

  /** Waiting cannot mend it, so the run ends. */
  record Mistake(String message, @Nullable Throwable error) implements Cause {}

  /** No answer came in time, which mostly means that a sink is down. */
  record Timeout() implements Cause {}

  /** The topology is stopping. */
  record Stop() implements Cause {}

  /** Whether it uses up an attempt of the record, and may have the record rejected. */
  default boolean countsAgainstRecord() {
    return this instanceof BadRecord;
  }

  /** Returns the cause of what a source or a sink threw. */
  static Cause of(IOException error) {
    if (error instanceof UnexplainedException) {
      return new Unexplained(error);
    }
    return error instanceof SideOutageException ? new SideOutage(error) : new Outage(error);
  }
}
