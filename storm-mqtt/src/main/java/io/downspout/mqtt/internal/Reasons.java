package io.downspout.mqtt.internal;

import io.downspout.connector.internal.cause.Cause;
import io.downspout.mqtt.internal.wire.ReasonException;
import java.io.IOException;

/** Tells a broker's answers apart, by their reason codes. */
final class Reasons {
  private Reasons() {}

  /**
   * Returns the cause of a connection's failure. One that ends with no known code is unexplained.
   */
  static Cause ofConnection(IOException error, String broker, String clientId) {
    return switch (error instanceof ReasonException reason ? reason.code : 0) {
      case 1, 2, 4, 5, 0x84, 0x85, 0x86, 0x8a, 0x8c, 0x9a, 0x9b -> refusal(error, broker, clientId);
      case 3, 0x88, 0x89, 0x8b, 0x8d, 0x8e, 0x96, 0x97, 0x98, 0x9c, 0x9d, 0x9f, 0xa0 ->
          new Cause.Outage(error);
      default -> new Cause.Unexplained(error);
    };
  }

  /** As above, for a connect. Later on, these two codes can be about one message. */
  static Cause ofConnect(IOException error, String broker, String clientId) {
    return error instanceof ReasonException reason && (reason.code == 0x87 || reason.code == 0x90)
        ? refusal(error, broker, clientId)
        : ofConnection(error, broker, clientId);
  }

  private static Cause refusal(IOException error, String broker, String clientId) {
    return new Cause.Mistake(broker + " refuses the client " + clientId, error);
  }

  /**
   * Returns the cause of a refused message. A code that is not known is unexplained.
   *
   * @param onlyTopic whether all messages have this topic
   */
  static Cause ofMessage(int code, String topic, boolean onlyTopic) {
    String reason = "the broker refuses the topic " + topic + ": " + ReasonException.name(code);
    return switch (code) {
      case 0x87, 0x90 -> onlyTopic ? new Cause.Mistake(reason, null) : new Cause.BadRecord(reason);
      case 0x99 -> new Cause.BadRecord(reason);
      case 0x97 -> new Cause.Outage(new IOException("the broker is over its quota"));
      default -> new Cause.Unexplained(new IOException(reason));
    };
  }
}
