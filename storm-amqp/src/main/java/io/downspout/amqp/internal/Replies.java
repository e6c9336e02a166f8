package io.downspout.amqp.internal;

import com.rabbitmq.client.AMQP;
import com.rabbitmq.client.ShutdownSignalException;
import io.downspout.connector.internal.cause.Cause;
import io.downspout.connector.internal.cause.Causes;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Tells the client's errors apart, by the reply code with which the broker closed a channel or the
 * connection.
 */
public final class Replies {
  private Replies() {}

  /**
   * Returns the cause. An error with no known code, like a link that is cut, is unexplained.
   *
   * @param atStart whether nothing has worked yet, so that what is missing was never there
   */
  static Cause causeOf(Exception error, String broker, boolean atStart) {
    String text = text(error);
    IOException outage =
        code(error) != 0
            ? new IOException(text)
            : error instanceof IOException own ? own : new IOException(error);
    Cause mistake = new Cause.Mistake(broker + " answers " + text, null);
    return switch (code(error)) {
      case AMQP.ACCESS_REFUSED, AMQP.NOT_ALLOWED -> mistake;
      case AMQP.NOT_FOUND -> atStart && isMissing(error) ? mistake : new Cause.Outage(outage);
      case AMQP.PRECONDITION_FAILED -> atStart ? mistake : new Cause.Unexplained(outage);
      case AMQP.CONNECTION_FORCED, AMQP.RESOURCE_LOCKED, AMQP.RESOURCE_ERROR ->
          new Cause.Outage(outage);
      default -> new Cause.Unexplained(outage);
    };
  }

  /**
   * RabbitMQ has one code for a queue that does not exist and one that it cannot reach. Only the
   * fixed opening of its text differs, which no name is part of.
   */
  static boolean isMissing(Exception error) {
    String text = text(error);
    return code(error) == AMQP.NOT_FOUND
        && (!text.startsWith("NOT_FOUND - ") || text.startsWith("NOT_FOUND - no "));
  }

  /** Returns the reply code in an error, or 0. */
  public static int code(@Nullable Throwable error) {
    Object reason = reasonIn(error);
    return reason instanceof AMQP.Channel.Close close
        ? close.getReplyCode()
        : reason instanceof AMQP.Connection.Close close ? close.getReplyCode() : 0;
  }

  /** Returns the broker's own words in an error, or none. */
  public static String text(Throwable error) {
    Object reason = reasonIn(error);
    return reason instanceof AMQP.Channel.Close close
        ? close.getReplyText()
        : reason instanceof AMQP.Connection.Close close ? close.getReplyText() : "";
  }

  private static @Nullable Object reasonIn(@Nullable Throwable error) {
    ShutdownSignalException signal = Causes.find(error, ShutdownSignalException.class);
    return signal == null ? null : signal.getReason();
  }
}
