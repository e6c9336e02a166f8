package io.downspout.hdfs.internal.sink;

import static java.util.Objects.requireNonNull;

import io.downspout.connector.Batch;
import io.downspout.connector.internal.origin.Origin;
import io.downspout.hdfs.internal.sink.layout.FileRecord;
import io.downspout.lake.internal.writer.FileKey;
import io.downspout.lake.internal.writer.InputBatch;
import io.downspout.lake.internal.writer.KeyedRows;
import java.util.stream.IntStream;
import org.apache.storm.tuple.Tuple;
import org.jspecify.annotations.Nullable;

/**
 * The records of a batch that one {@link OutputWriter} is to store. That is the whole batch, or the
 * part of it that an {@link AppendingWriter} passes on to a {@link SpoolingWriter}. It implements
 * {@link InputBatch}, which is how the latter's write-ahead log takes records. Only the writer's
 * thread uses it.
 */
final class FileBatch implements InputBatch<Tuple> {
  private final Batch<FileRecord> batch;

  /** Each record's index in the whole batch. */
  private final int[] indexes;

  /**
   * Reads each record's origin, its position in the source. Null unless the bolt writes exactly
   * once.
   */
  private final @Nullable OriginCheck origins;

  FileBatch(Batch<FileRecord> batch, @Nullable OriginCheck origins) {
    this(batch, IntStream.range(0, batch.size()).toArray(), origins);
  }

  private FileBatch(Batch<FileRecord> batch, int[] indexes, @Nullable OriginCheck origins) {
    this.batch = batch;
    this.indexes = indexes;
    this.origins = origins;
  }

  /** Returns a batch of the records at the given indexes. */
  FileBatch select(IntStream selected) {
    return new FileBatch(batch, selected.map(i -> indexes[i]).toArray(), origins);
  }

  FileRecord get(int index) {
    return batch.get(indexes[index]);
  }

  /** Reports that a record is durable, even if the write goes on to fail. */
  void done(int index) {
    batch.done(indexes[index]);
  }

  @Override
  public int size() {
    return indexes.length;
  }

  @Override
  public Tuple element(int index) {
    return batch.tuple(indexes[index]);
  }

  @Override
  public FileKey key(int index) {
    return get(index).key();
  }

  @Override
  public byte[] row(int index) {
    return get(index).bytes();
  }

  @Override
  public @Nullable KeyedRows rows(int index) {
    return get(index).batch();
  }

  @Override
  public Origin origin(int index) {
    return origins == null ? Origin.NONE : origins.originOf(element(index));
  }

  @Override
  public long part(int index) {
    return requireNonNull(origins).partOf(element(index));
  }

  @Override
  public long spool1Part(int index) {
    return requireNonNull(origins).spool1PartOf(element(index));
  }

  @Override
  public void checkTracked(int index) {
    OriginCheck.checkAnchored(element(index));
  }

  @Override
  public void reject(int index, String reason) {
    batch.reject(indexes[index], reason);
  }

  @Override
  public void skipDuplicate(int index) {
    batch.skipDuplicate(indexes[index]);
  }
}
