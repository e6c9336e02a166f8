package io.downspout.lake.internal.writer;

import io.downspout.connector.internal.origin.Origin;
import org.jspecify.annotations.Nullable;

/**
 * The encoded records that a connector hands to {@link LakeWriter#write}, which reports back those
 * that it does not store. It keeps the engine free of Storm's tuples. It is used by the writer's
 * thread only.
 *
 * @param <T> what the records are made from; the engine only passes it to the {@link RollingPolicy}
 */
public interface InputBatch<T> {
  int size();

  T element(int index);

  FileKey key(int index);

  /** Returns the record in its format's encoding. */
  byte[] row(int index);

  /**
   * Returns the element's rows if it has several, and otherwise null. They then stand in for its
   * {@link #key} and its {@link #row}, and its origin is that of the first. The writer stores,
   * skips or rejects them all.
   */
  default @Nullable KeyedRows rows(int index) {
    return null;
  }

  /**
   * Returns the record's source position, or {@link Origin#NONE} if it is not to be deduplicated.
   */
  Origin origin(int index);

  /** Returns the {@linkplain Origin#part part} under which a record with an origin is stored. */
  long part(int index);

  /** Returns {@link #part} as a version 1 log would have it: see {@link Origin#spool1Part}. */
  long spool1Part(int index);

  /**
   * Throws unless the record's source waits for its ack. An untracked record would count as
   * finished before it is stored, and so could be taken for a duplicate.
   */
  void checkTracked(int index);

  /** Reports that a record can never be written. */
  void reject(int index, String reason);

  /** Reports that a record is already durable, and was not written again. */
  void skipDuplicate(int index);
}
