package io.downspout.mongodb.internal;

import com.mongodb.MongoCommandException;
import com.mongodb.MongoException;
import com.mongodb.MongoSecurityException;
import com.mongodb.MongoSocketException;
import com.mongodb.MongoTimeoutException;
import io.downspout.connector.internal.cause.Cause;
import io.downspout.connector.internal.cause.Causes;
import java.io.IOException;
import java.util.Set;

/** Tells MongoDB's errors apart, by the server's code or else the driver's type. */
final class Codes {
  /**
   * A value, path, name or operator that will not do; a schema's validation; a duplicate key; a
   * document, key or nesting that is too large; a shard key or a geometry that does not fit.
   */
  private static final Set<Integer> BAD_RECORDS =
      Set.of(
          2, 9, 14, 15, 28, 40, 52, 53, 54, 55, 56, 57, 61, 66, 121, 171, 10334, 11000, 11001,
          12582, 16755, 17280, 17419, 17420);

  /** A network that fails, an election, a shutdown, a stale shard map, a conflict. */
  private static final Set<Integer> AWAY =
      Set.of(
          6, 7, 24, 63, 64, 89, 91, 112, 133, 134, 150, 189, 262, 9001, 10107, 11600, 11601, 11602,
          13388, 13435, 13436);

  /** Writes that are blocked, Atlas's own limits, a quota, a full disk. */
  private static final Set<Integer> REFUSING_ALL = Set.of(371, 8000, 12501, 14031);

  /** A login or a right that is refused, and a write concern that the servers cannot meet. */
  private static final Set<Integer> MISTAKES = Set.of(13, 18, 79, 100);

  private Codes() {}

  /** Returns the cause of what the driver threw. A link that is cut or silent is unexplained. */
  static Cause causeOf(MongoException error, String place) {
    if (error instanceof MongoSecurityException
        && !(error.getCause() instanceof MongoSocketException)) {
      return new Cause.Mistake(place + " refuses the login", null);
    }
    if (error instanceof MongoTimeoutException) {
      return new Cause.Outage(new IOException("no server answers"));
    }
    return causeOf(
        error.getCode(),
        error instanceof MongoCommandException command
            ? command.getErrorMessage()
            : Causes.describe(error),
        place);
  }

  /** Returns the cause of a server's error. One with a code that is not known is unexplained. */
  static Cause causeOf(int code, String message, String place) {
    if (BAD_RECORDS.contains(code)) {
      return new Cause.BadRecord("MongoDB refuses it: " + message);
    }
    if (MISTAKES.contains(code)) {
      return new Cause.Mistake(place + " cannot be used: " + message, null);
    }
    IOException outage = new IOException(message);
    return AWAY.contains(code) || REFUSING_ALL.contains(code)
        ? new Cause.Outage(outage)
        : new Cause.Unexplained(outage);
  }
}
