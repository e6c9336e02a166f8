/** Converts values to a row type, and reads and writes the bytes of such rows. Not a public API. */
@NullMarked
package io.downspout.record.internal.row;

import org.jspecify.annotations.NullMarked;
