/** Keeps the records of unpublished files by partition, in little memory and a temporary file. */
@NullMarked
package io.downspout.hdfs.internal.sink.pile;

import org.jspecify.annotations.NullMarked;
