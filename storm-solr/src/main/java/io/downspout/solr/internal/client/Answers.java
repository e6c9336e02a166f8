package io.downspout.solr.internal.client;

import io.downspout.connector.internal.cause.Cause;
import io.downspout.connector.internal.cause.Causes;
import io.downspout.connector.internal.security.Tls;
import java.io.EOFException;
import java.io.IOException;
import java.util.regex.Pattern;
import org.apache.solr.common.SolrException;

/** Tells SolrJ's errors apart, by their HTTP status. */
public final class Answers {
  /** The opening of Solr's own message, in which no part of a document can stand. */
  private static final Pattern NO_COLLECTION =
      Pattern.compile(
          "(Error from server at \\S+ )?(Collection not found|Could not find collection)");

  private static final Pattern FROM_A_SHARD = Pattern.compile("Remote error message: (.+)");
  private static final Pattern UNREADABLE_VALUE =
      Pattern.compile(".*(NumberFormat|IllegalArgument|ClassCast|Parse)Exception");

  private Answers() {}

  /** Returns the cause. A status that is not known, or none, is unexplained. */
  public static Cause causeOf(Exception error, String collection) {
    Tls.throwIfRefused(error, collection);
    // The HTTP client's message for this is a dump of its state.
    if (Causes.find(error, EOFException.class) != null) {
      return new Cause.Unexplained(
          new IOException("the connection was closed before an answer came"));
    }
    if (isMissing(error)) {
      return new Cause.Outage(new IOException(error));
    }
    return switch (status(error)) {
      case 400, 409, 413 -> new Cause.BadRecord(reason(error));
      case 401 -> new Cause.Mistake(collection + " refuses the login", null);
      case 403 ->
          new Cause.Mistake(collection + " may not be used by this user: " + reason(error), null);
      case 429, 503, 507, 510 -> new Cause.Outage(new IOException(error));
      // Some field types report a value that they cannot read as the server's own fault.
      default ->
          error instanceof SolrException solr
                  && solr.code() == 500
                  && UNREADABLE_VALUE.matcher(String.valueOf(solr.getRootThrowable())).matches()
              ? new Cause.BadRecord(reason(error))
              : new Cause.Unexplained(new IOException(error));
    };
  }

  /** Returns the HTTP status in an error, or 0. */
  public static int status(Throwable error) {
    SolrException solr = Causes.find(error, SolrException.class);
    return solr == null ? 0 : solr.code();
  }

  /**
   * Whether the collection, or a core of it, is not there. A cloud says so with the status of a bad
   * document.
   */
  static boolean isMissing(Throwable error) {
    SolrException solr = Causes.find(error, SolrException.class);
    return solr != null
        && (solr.code() == 404
            || NO_COLLECTION.matcher(String.valueOf(solr.getMessage())).lookingAt());
  }

  /** Returns Solr's own words for a refusal. Those of another shard come on a later line. */
  private static String reason(Exception error) {
    return FROM_A_SHARD
        .matcher(String.valueOf(error.getMessage()))
        .results()
        .map(match -> match.group(1))
        .findFirst()
        .orElseGet(() -> Causes.describe(error).replaceFirst("^.*?Error from server at \\S+ ", ""));
  }
}
