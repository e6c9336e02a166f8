/** TLS and Kerberos logins for every connector, and hiding passwords. Not a public API. */
@NullMarked
package io.downspout.connector.internal.security;

import org.jspecify.annotations.NullMarked;
