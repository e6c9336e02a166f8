/**
 * The transform bolt of the short form. Start at {@link
 * io.downspout.transform.internal.TransformType}.
 */
@NullMarked
package io.downspout.transform.internal;

import org.jspecify.annotations.NullMarked;
