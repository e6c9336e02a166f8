/** The types of records and their values, which every format maps to and from. Not a public API. */
@NullMarked
package io.downspout.record.internal.type;

import org.jspecify.annotations.NullMarked;
