/** Cuts encoded rows into the pages of a Parquet file. Not a public API. */
@NullMarked
package io.downspout.hdfs.internal.sink.parquet;

import org.jspecify.annotations.NullMarked;
