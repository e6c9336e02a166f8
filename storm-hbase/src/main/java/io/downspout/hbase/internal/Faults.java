package io.downspout.hbase.internal;

import io.downspout.connector.internal.cause.Cause;
import io.downspout.connector.internal.cause.Causes;
import io.downspout.connector.internal.fault.Raise;
import io.downspout.hadoop.internal.AuthenticationErrors;
import io.downspout.hadoop.internal.Realm;
import java.io.IOException;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import javax.security.sasl.SaslException;
import org.apache.hadoop.hbase.DoNotRetryIOException;
import org.apache.hadoop.hbase.TableNotFoundException;
import org.apache.hadoop.hbase.client.RetriesExhaustedException;
import org.apache.hadoop.hbase.client.RetriesExhaustedWithDetailsException;
import org.apache.hadoop.hbase.security.AccessDeniedException;
import org.apache.hadoop.ipc.RemoteException;

/** Tells HBase's errors apart. */
final class Faults {
  /** By name, as some of these types are only in the server's jars. */
  private static final Set<String> BAD_ROWS =
      Set.of(
          "NoSuchColumnFamilyException",
          "FailedSanityCheckException",
          "RequestTooBigException",
          "RowTooBigException",
          "ConstraintException");

  /** What a region or its server says of its own state, whatever the row. */
  private static final Set<String> OF_A_REGION =
      Set.of(
          "RegionTooBusyException",
          "NotServingRegionException",
          "RegionMovedException",
          "RegionOpeningException",
          "RegionServerStoppedException",
          "RegionServerAbortedException",
          "ServerNotRunningYetException",
          "CallQueueTooBigException",
          "CallDroppedException",
          "RpcThrottlingException",
          "QuotaExceededException",
          "SpaceLimitingException",
          "TableNotEnabledException");

  private Faults() {}

  static boolean isOfARegion(Throwable error) {
    return Stream.iterate(first(error), Objects::nonNull, Throwable::getCause)
        .limit(16)
        .anyMatch(cause -> OF_A_REGION.contains(cause.getClass().getSimpleName()));
  }

  /** Whether a server could not decrypt a ticket, which the KDC made for another principal. */
  static boolean isRefusedTicket(Throwable error) {
    RemoteException answer = Causes.find(first(error), RemoteException.class);
    return answer != null
        && answer.getClassName().equals(SaslException.class.getName())
        && String.valueOf(answer.getMessage()).contains("GSS initiate failed");
  }

  /** Returns the first of the errors that a call for several rows gives as one. */
  static Throwable first(Throwable error) {
    return error instanceof RetriesExhaustedWithDetailsException all && all.getNumExceptions() > 0
        ? all.getCause(0)
        : error;
  }

  /**
   * Returns the cause by the error's type. Anything unknown is an outage. A bare
   * DoNotRetryIOException is what a server gives both for a bad cell and for a region that is
   * read-only, so a writer has to ask {@link HBaseTable#checkWritable} before it blames the row.
   */
  static Cause causeOf(Throwable error, String table) {
    if (isBare(error) || BAD_ROWS.contains(error.getClass().getSimpleName())) {
      return new Cause.BadRecord(reason(error));
    }
    Throwable first = first(error);
    for (Throwable cause = first; cause != null; cause = cause.getCause()) {
      if (cause instanceof TableNotFoundException) {
        return new Cause.Mistake(table + " does not exist", null);
      }
      if (cause instanceof AccessDeniedException) {
        return new Cause.Mistake(table + " may not be used", cause);
      }
    }
    // The first line of this one only counts the attempts.
    return new Cause.Outage(
        new IOException(
            first instanceof RetriesExhaustedException && first.getCause() != null
                ? first.getCause()
                : first));
  }

  /** The client gives the same type for its own interrupt, which is no word of a server's. */
  static boolean isBare(Throwable error) {
    return error.getClass() == DoNotRetryIOException.class
        && !Thread.currentThread().isInterrupted()
        && (error.getCause() == null || error.getCause() instanceof RemoteException);
  }

  /**
   * Returns an error that no one row is to blame for as an outage, or throws if it is a mistake.
   */
  static IOException outage(Throwable error, String table) {
    return AuthenticationErrors.explain(Realm.HBASE, Raise.of(causeOf(error, table)));
  }

  /** Returns the first line of an error from a server. */
  private static String reason(Throwable error) {
    return "HBase refuses it: "
        + String.valueOf(error.getMessage())
            .lines()
            .findFirst()
            .orElse("")
            .replaceAll("org\\.apache\\.[\\w.]+: ", "");
  }
}
