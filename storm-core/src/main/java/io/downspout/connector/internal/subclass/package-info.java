/**
 * Finds what a user's subclass overrides, so that a class which overrides nothing pays nothing.
 * Start at {@code Overrides}. Not a public API.
 */
@NullMarked
package io.downspout.connector.internal.subclass;

import org.jspecify.annotations.NullMarked;
