package io.downspout.hdfs.internal.sink;

import static java.util.Objects.requireNonNull;

import io.downspout.connector.Encoder;
import io.downspout.connector.internal.rows.RowBatch;
import io.downspout.connector.internal.support.LruCache;
import io.downspout.hdfs.bolt.sync.SyncPolicy;
import io.downspout.hdfs.common.Partitioner;
import io.downspout.hdfs.internal.sink.layout.FileRecord;
import io.downspout.hdfs.internal.sink.layout.Layout;
import io.downspout.hdfs.internal.sink.path.PartitionPaths;
import io.downspout.lake.internal.writer.FileKey;
import io.downspout.lake.internal.writer.KeyedRows;
import io.downspout.record.internal.row.LeftOutKeyLog;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.apache.storm.tuple.Tuple;

/**
 * The connector kit's encoder for {@link FileSink} and {@link TransactionalSink}. It finds each
 * tuple's partition, formats the tuple as a {@link FileRecord}, and asks the sync policy whether
 * the batch is complete. It runs on the executor's thread.
 */
public final class RecordEncoder implements Encoder<FileRecord> {
  private final Layout layout;
  private final LeftOutKeyLog leftOut;

  private final Partitioner partitioner;
  private final SyncPolicy syncPolicy;

  /** Maps the partitioner's recent paths to their validated forms. */
  private final LruCache<String, String> validatedPaths = new LruCache<>(4096);

  private final UnaryOperator<String> validatePath;

  /** The bytes that this task has formatted so far. */
  private long offset;

  /** Creates an encoder. */
  public RecordEncoder(
      Layout layout,
      LeftOutKeyLog leftOut,
      Partitioner partitioner,
      SyncPolicy syncPolicy,
      boolean escapesColons) {
    validatePath = rawPath -> PartitionPaths.check(rawPath, escapesColons);
    this.layout = layout;
    this.leftOut = leftOut;

    this.partitioner = partitioner;
    this.syncPolicy = syncPolicy;
  }

  @Override
  public FileRecord encode(Tuple tuple) {
    RowBatch rows = RowBatch.in(tuple);
    if (rows != null) {
      return encode(rows);
    }
    String rawPath =
        requireNonNull(partitioner.getPartitionPath(tuple), "the partitioner returned null");
    return layout.formatter().format(validatedPaths.get(rawPath, validatePath), tuple);
  }

  private FileRecord encode(RowBatch rows) {
    List<FileKey> keys = new ArrayList<>(rows.files().size());
    for (RowBatch.Target file : rows.files()) {
      keys.add(
          new FileKey(
              validatedPaths.get(file.partition(), validatePath),
              layout.schemaOfBatch().apply(file.schema())));
    }
    leftOut.addAll(rows.leftOutCount(), rows.leftOutPaths());
    return new FileRecord("", null, rows.bytes(), new KeyedRows(rows, keys));
  }

  @Override
  public int sizeOf(FileRecord record) {
    return record.bytes().length;
  }

  @Override
  public boolean completesBatch(Tuple tuple, FileRecord record) {
    KeyedRows batch = record.batch();
    if (batch == null) {
      return mark(tuple, record.bytes().length);
    }
    boolean sync = false;
    for (int row = 0; row < batch.rows().size() && !sync; row++) {
      sync = mark(tuple, batch.rows().length(row));
    }
    return sync;
  }

  private boolean mark(Tuple tuple, int bytes) {
    offset += bytes;
    boolean sync = syncPolicy.mark(tuple, offset);
    if (sync) {
      syncPolicy.reset();
    }
    return sync;
  }

  @Override
  public void batchStarted() {
    syncPolicy.reset();
  }
}
