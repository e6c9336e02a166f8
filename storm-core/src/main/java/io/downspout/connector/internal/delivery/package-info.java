/**
 * A record's way from its source to the spout's thread, and which positions are finished. Start at
 * {@code Delivery}. Not a public API.
 */
@NullMarked
package io.downspout.connector.internal.delivery;

import org.jspecify.annotations.NullMarked;
