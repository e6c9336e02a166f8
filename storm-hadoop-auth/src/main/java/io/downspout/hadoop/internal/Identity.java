package io.downspout.hadoop.internal;

import static java.util.stream.Collectors.joining;

import io.downspout.connector.FatalConnectorException;
import io.downspout.connector.internal.security.KeytabLogin;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.security.PrivilegedExceptionAction;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.security.SecurityUtil;
import org.apache.hadoop.security.UserGroupInformation;
import org.jspecify.annotations.Nullable;

/**
 * Who a Hadoop client runs as: a principal with a keytab, or else the current user with any tickets
 * and tokens.
 */
public final class Identity implements AutoCloseable {
  private static final String AUTHENTICATION = "hadoop.security.authentication";

  private static final Pattern NO_CREDENTIALS =
      Pattern.compile(
          "Client cannot authenticate via|SIMPLE authentication is not enabled|Authentication is"
              + " required|no valid authentication method");

  /** Work with a client. */
  public interface Work<T> {
    /** Does it. */
    T run() throws IOException;
  }

  private final UserGroupInformation user;
  private @Nullable KeytabLogin login;

  private Identity(UserGroupInformation user, @Nullable KeytabLogin login) {
    this.user = user;
    this.login = login;
  }

  /**
   * Logs in if the configuration names a keytab, and completes the configuration.
   *
   * @throws IOException if the KDC cannot be reached
   */
  public static Identity of(Realm realm, Configuration client) throws IOException {
    String keytab = client.getTrimmed(realm.keytabKey(), "");
    String principal = client.getTrimmed(realm.principalKey(), "");
    if (keytab.isEmpty() != principal.isEmpty()) {
      throw new FatalConnectorException(
          realm.keytabKey() + " and " + realm.principalKey() + " go together; only one is set");
    }
    if (!keytab.isEmpty()
        || "kerberos".equalsIgnoreCase(client.get(AUTHENTICATION))
        || "kerberos".equalsIgnoreCase(client.get("hbase.security.authentication"))) {
      client.set(AUTHENTICATION, "kerberos");
      client.set("hbase.security.authentication", "kerberos");
      enableKerberos(client);
    } else {
      // Another client in this JVM may have turned Kerberos on, which Hadoop does for all of them.
      ClientSettings.tune(
          Map.of(
              "ipc.client.fallback-to-simple-auth-allowed",
              "true",
              "hadoop.rpc.socket.factory.class.default",
              InsecureSockets.class.getName()),
          client);
    }
    if (keytab.isEmpty()) {
      return new Identity(UserGroupInformation.getCurrentUser(), null);
    }
    KeytabLogin login =
        KeytabLogin.acquire(SecurityUtil.getServerPrincipal(principal, "0.0.0.0"), keytab);
    return new Identity(UserGroupInformation.getUGIFromSubject(login.subject()), login);
  }

  private static synchronized void enableKerberos(Configuration client) {
    try {
      if (!UserGroupInformation.isSecurityEnabled()) {
        UserGroupInformation.setConfiguration(new Configuration(client));
      }
    } catch (IllegalArgumentException e) {
      throw new FatalConnectorException(
          "Kerberos is not set up; point the system property java.security.krb5.conf at a"
              + " krb5.conf",
          e);
    }
  }

  UserGroupInformation user() {
    return user;
  }

  /** Runs work as the user. A client made here stays that user on any thread. */
  public <T> T run(Work<T> work) throws IOException {
    return runAs(user, work);
  }

  static <T> T runAs(UserGroupInformation user, Work<T> work) throws IOException {
    try {
      return user.doAs((PrivilegedExceptionAction<T>) work::run);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException();
    }
  }

  /**
   * Returns an error that says what went wrong with authentication, if anything did, or throws if
   * waiting cannot fix that.
   */
  public static IOException explain(IOException error) {
    String text =
        Stream.<Throwable>iterate(error, Objects::nonNull, Throwable::getCause)
            .limit(12)
            .map(Throwable::toString)
            .collect(joining("\n"));
    if (NO_CREDENTIALS.matcher(text).find()) {
      throw new FatalConnectorException(
          "the server asks for Kerberos, and this process has no keytab, ticket or delegation token"
              + " for it",
          error);
    }
    if (text.contains("Bad Kerberos server principal configuration")) {
      throw new FatalConnectorException(
          "the server's principal is not the one in the client's settings", error);
    }
    // The server's own words are left out, as they print the token's identifier.
    if (text.contains("InvalidToken") && !text.contains("BlockToken")) {
      return new IOException(
          "the delegation token has expired or was cancelled; a new one is awaited");
    }
    return text.contains("GSS initiate failed")
        ? new IOException(
            "Kerberos gives no ticket for the server; check that the KDC can be reached, and the"
                + " server's principal",
            error)
        : error;
  }

  @Override
  public void close() {
    if (login != null) {
      login.release();
    }
    login = null;
  }
}
