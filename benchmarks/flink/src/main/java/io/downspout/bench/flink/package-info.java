/** Runs Flink SQL in one JVM, on a class path that holds nothing of Downspout. */
@NullMarked
package io.downspout.bench.flink;

import org.jspecify.annotations.NullMarked;
