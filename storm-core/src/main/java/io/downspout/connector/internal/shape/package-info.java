/**
 * What the built-in short forms share: options that choose fields and read times, and previews.
 * Start at {@link io.downspout.connector.internal.shape.BuiltInType}.
 */
@NullMarked
package io.downspout.connector.internal.shape;

import org.jspecify.annotations.NullMarked;
