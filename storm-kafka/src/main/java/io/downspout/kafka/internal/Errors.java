package io.downspout.kafka.internal;

import io.downspout.connector.BadRecordException;
import io.downspout.connector.internal.cause.Cause;
import io.downspout.connector.internal.cause.Causes;
import io.downspout.connector.internal.security.KdcUnreachableException;
import java.io.IOException;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.util.List;
import javax.security.auth.login.LoginException;
import org.apache.kafka.clients.consumer.CommitFailedException;
import org.apache.kafka.common.InvalidRecordException;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.InvalidTimestampException;
import org.apache.kafka.common.errors.InvalidTopicException;
import org.apache.kafka.common.errors.NetworkException;
import org.apache.kafka.common.errors.OutOfOrderSequenceException;
import org.apache.kafka.common.errors.RecordBatchTooLargeException;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.SslAuthenticationException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.UnknownServerException;

/** Tells the errors of Kafka's clients apart, by their type. */
final class Errors {
  private static final List<Class<? extends Exception>> BAD_RECORDS =
      List.of(
          BadRecordException.class,
          RecordTooLargeException.class,
          RecordBatchTooLargeException.class,
          InvalidRecordException.class,
          InvalidTimestampException.class,
          InvalidTopicException.class);

  /** The producer gives these when a broker keeps closing the link, failing or staying silent. */
  private static final List<Class<? extends Exception>> UNEXPLAINED =
      List.of(TimeoutException.class, NetworkException.class, UnknownServerException.class);

  private static final List<Class<? extends Exception>> AWAY =
      List.of(
          RetriableException.class, InterruptException.class, OutOfOrderSequenceException.class);

  private Errors() {}

  /** Returns the cause of a record's failure to be sent. */
  static Cause ofRecord(Exception error, String system) {
    return isAny(error, BAD_RECORDS)
        ? new Cause.BadRecord(Causes.describe(error))
        : causeOf(error, system);
  }

  /**
   * Returns the cause. Kafka marks all that can pass as retriable, so any other error is a mistake.
   */
  static Cause causeOf(Exception error, String system) {
    for (Throwable cause = error; cause != null; cause = cause.getCause()) {
      if (cause instanceof SslAuthenticationException) {
        return new Cause.Mistake(system + " cannot be reached over TLS", cause);
      }
      if (cause instanceof LoginException login) {
        return ofLogin(login, system);
      }
      if (cause instanceof AuthenticationException) {
        return new Cause.Mistake(system + " refuses the login", cause);
      }
      if (cause instanceof AuthorizationException) {
        return new Cause.Mistake(system + " refuses access", cause);
      }
      if (cause instanceof CommitFailedException) {
        return new Cause.Outage(
            new IOException(
                "the commit is refused, as other consumers have joined this group; share it with"
                    + " assign: group, or use another"));
      }
      if (isAny(cause, UNEXPLAINED)) {
        return new Cause.Unexplained(new IOException(error));
      }
      if (isAny(cause, AWAY) || isFailedLookup(cause)) {
        return new Cause.Outage(new IOException(error));
      }
    }
    // The parser of sasl.jaas.config quotes the word that it stumbles on, which may be the
    // password.
    return Causes.describe(error).contains("JAAS config")
        ? new Cause.Mistake(system + ": sasl.jaas.config is missing or malformed", null)
        : new Cause.Mistake(system + " cannot be used", error);
  }

  /** A login needs a KDC or a token endpoint, either of which may be down. */
  private static Cause ofLogin(LoginException error, String system) {
    IOException unreachable = Causes.find(error, IOException.class);
    if (unreachable instanceof KdcUnreachableException) {
      return new Cause.Outage(unreachable);
    }
    if (unreachable instanceof SocketException
        || unreachable instanceof SocketTimeoutException
        || unreachable instanceof UnknownHostException) {
      return new Cause.Outage(
          new IOException("the KDC or the token endpoint cannot be reached to log in", error));
    }
    return Causes.describe(error).contains("being asked for a password")
        ? new Cause.Mistake(
            system
                + ": there is no valid Kerberos ticket; run kinit, or name a keytab in"
                + " sasl.jaas.config",
            null)
        : new Cause.Mistake(system + ": the JAAS login fails", error);
  }

  /** A host name that does not resolve has the type of any bad setting, and a fixed opening. */
  private static boolean isFailedLookup(Throwable error) {
    return error instanceof ConfigException
        && String.valueOf(error.getMessage()).startsWith("No resolvable bootstrap urls");
  }

  private static boolean isAny(Throwable error, List<Class<? extends Exception>> types) {
    return types.stream().anyMatch(type -> type.isInstance(error));
  }
}
