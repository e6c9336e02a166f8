/**
 * Where a record comes from, how that travels with it, and which positions a sink holds. Start at
 * {@code Origin}. Not a public API.
 */
@NullMarked
package io.downspout.connector.internal.origin;

import org.jspecify.annotations.NullMarked;
