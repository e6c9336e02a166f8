package io.downspout.connector.internal.security;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.downspout.connector.FatalConnectorException;
import io.downspout.connector.internal.cause.Causes;
import io.downspout.connector.internal.thread.Threads;
import io.downspout.connector.internal.timing.Backoff;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import javax.security.auth.Subject;
import javax.security.auth.kerberos.KerberosTicket;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One principal's tickets, shared by its clients and replaced in the background. Hadoop renews only
 * a JVM's one login user, and drops the old ticket before it has a new one.
 */
public final class KeytabLogin {
  private static final Logger LOG = LoggerFactory.getLogger(KeytabLogin.class);
  private static final Map<Kinit, KeytabLogin> LOGINS = new HashMap<>();
  private final Kinit kinit;
  private final Subject subject;
  private final CountDownLatch released = new CountDownLatch(1);
  private int holders;

  private KeytabLogin(Kinit kinit) throws IOException {
    this.kinit = kinit;
    subject = kinit.logIn();
  }

  public static KeytabLogin acquire(String principal, String keytab) throws IOException {
    Kinit kinit = new Kinit(principal, keytab);
    synchronized (LOGINS) {
      KeytabLogin login = LOGINS.get(kinit);
      if (login == null) {
        login = new KeytabLogin(kinit);
        LOGINS.put(kinit, login);
        Threads.start("downspout-kerberos-" + principal, login::keepFresh);
      }
      login.holders++;
      return login;
    }
  }

  public Subject subject() {
    return subject;
  }

  public void release() {
    synchronized (LOGINS) {
      if (--holders == 0) {
        LOGINS.remove(kinit);
        released.countDown();
      }
    }
  }

  private void keepFresh() {
    try {
      int failures = 0;
      while (!released.await(
          failures == 0 ? halfOfWhatIsLeft() : Backoff.RECONNECT.nanos(failures), NANOSECONDS)) {
        try {
          replaceTickets();
          failures = 0;
        } catch (IOException | FatalConnectorException e) {
          if (failures++ == 0) {
            LOG.warn(
                "The ticket of {} cannot be renewed, and will be tried again: {}",
                kinit.principal(),
                Causes.describe(e));
          }
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private long halfOfWhatIsLeft() {
    long end =
        subject.getPrivateCredentials(KerberosTicket.class).stream()
            .map(KerberosTicket::getEndTime)
            .filter(Objects::nonNull)
            .mapToLong(time -> time.toInstant().toEpochMilli())
            .min()
            .orElse(0);
    return MILLISECONDS.toNanos(Math.max(200, (end - System.currentTimeMillis()) / 2));
  }

  private void replaceTickets() throws IOException {
    Set<KerberosTicket> fresh = kinit.logIn().getPrivateCredentials(KerberosTicket.class);
    Set<Object> held = subject.getPrivateCredentials();
    synchronized (held) {
      held.removeIf(KerberosTicket.class::isInstance);
      held.addAll(fresh);
    }
  }
}
