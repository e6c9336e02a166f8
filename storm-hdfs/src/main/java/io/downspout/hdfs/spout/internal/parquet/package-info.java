/**
 * Reads Parquet's rows as the kit's values. Start at {@link
 * io.downspout.hdfs.spout.internal.parquet.ParquetRows}.
 */
@NullMarked
package io.downspout.hdfs.spout.internal.parquet;

import org.jspecify.annotations.NullMarked;
