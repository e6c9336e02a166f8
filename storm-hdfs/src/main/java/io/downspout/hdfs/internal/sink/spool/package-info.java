/** The protocol by which records are spooled, taken over and published. It knows no file system. */
@NullMarked
package io.downspout.hdfs.internal.sink.spool;

import org.jspecify.annotations.NullMarked;
