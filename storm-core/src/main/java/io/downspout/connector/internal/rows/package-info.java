/**
 * Batches of messages, and the batches of rows that they are decoded into for a file bolt. Not a
 * public API.
 */
@NullMarked
package io.downspout.connector.internal.rows;

import org.jspecify.annotations.NullMarked;
