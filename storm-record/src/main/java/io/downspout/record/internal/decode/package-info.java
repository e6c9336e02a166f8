/** Decodes batches of JSON and Avro messages straight into rows. Not a public API. */
@NullMarked
package io.downspout.record.internal.decode;

import org.jspecify.annotations.NullMarked;
