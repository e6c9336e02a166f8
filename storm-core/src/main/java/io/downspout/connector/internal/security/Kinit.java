package io.downspout.connector.internal.security;

import com.sun.security.auth.module.Krb5LoginModule;
import io.downspout.connector.FatalConnectorException;
import io.downspout.connector.internal.cause.Causes;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import javax.security.auth.Subject;
import javax.security.auth.kerberos.KerberosPrincipal;
import javax.security.auth.kerberos.KeyTab;
import javax.security.auth.login.LoginException;

/** Gets a ticket with a keytab, and tells the ways to fail apart. */
record Kinit(String principal, String keytab) {
  /** Returns a subject with a new ticket. An IOException means that the KDC gave no answer. */
  Subject logIn() throws IOException {
    if (!Files.isRegularFile(Path.of(keytab)) || !Files.isReadable(Path.of(keytab))) {
      throw new FatalConnectorException(
          "the keytab " + keytab + " does not exist, or cannot be read");
    }
    Subject subject = new Subject();
    Krb5LoginModule module = new Krb5LoginModule();
    module.initialize(
        subject,
        null,
        new HashMap<>(),
        Map.of(
            "useKeyTab",
            "true",
            "keyTab",
            keytab,
            "principal",
            principal,
            "doNotPrompt",
            "true",
            "refreshKrb5Config",
            "true"));
    try {
      module.login();
      module.commit();
      return subject;
    } catch (LoginException e) {
      if (Stream.<Throwable>iterate(e, Objects::nonNull, Throwable::getCause)
              .limit(8)
              .anyMatch(IOException.class::isInstance)
          || Causes.describe(e).contains("Cannot get a KDC reply")) {
        throw new IOException("the KDC cannot be reached to log in " + principal, e);
      }
      throw new FatalConnectorException(refusal(Causes.describe(e)));
    }
  }

  private String refusal(String said) {
    if (said.contains("Unable to obtain password")
        && KeyTab.getUnboundInstance(new File(keytab))
                .getKeys(new KerberosPrincipal(principal))
                .length
            == 0) {
      return "the keytab "
          + keytab
          + " holds no key for the principal "
          + principal
          + "; \"klist -k\" lists those that it has";
    }
    if (said.contains("(6)")) {
      return "the KDC does not know the principal " + principal;
    }
    if (said.matches(".*(\\(24\\)|\\(31\\)|Checksum failed).*")) {
      return "the keytab " + keytab + " holds a wrong or outdated key for " + principal;
    }
    return principal + " cannot log in with the keytab " + keytab + ": " + said;
  }
}
