/** Gives the spool a real file system, threads and a clock. */
@NullMarked
package io.downspout.hdfs.internal.sink.store;

import org.jspecify.annotations.NullMarked;
