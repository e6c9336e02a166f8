package io.downspout.connector.internal.security;

import java.io.IOException;

/** No KDC answered a login. This is an outage, so the login can be tried again. */
public final class KdcUnreachableException extends IOException {
  private static final long serialVersionUID = 1L;

  KdcUnreachableException(String principal, Throwable cause) {
    super("the KDC cannot be reached to log in " + principal, cause);
  }
}
