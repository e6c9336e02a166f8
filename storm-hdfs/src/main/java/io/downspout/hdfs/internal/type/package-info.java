/**
 * The bolt as a type of the short YAML form, and what it shares with the spout. Not a public API:
 * anything here may change.
 */
@NullMarked
package io.downspout.hdfs.internal.type;

import org.jspecify.annotations.NullMarked;
