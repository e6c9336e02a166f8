package io.downspout.lake.internal.writer;

import io.downspout.connector.internal.rows.RowBatch;
import java.util.List;

/**
 * A batch of rows that is one element of an {@link InputBatch}.
 *
 * @param keys the key for each of the batch's {@linkplain RowBatch#files files}
 */
public record KeyedRows(RowBatch rows, List<FileKey> keys) {}
