/**
 * The spout in the short form. Start at {@link
 * io.downspout.hdfs.spout.internal.type.HdfsSpoutType}.
 */
@NullMarked
package io.downspout.hdfs.spout.internal.type;

import org.jspecify.annotations.NullMarked;
