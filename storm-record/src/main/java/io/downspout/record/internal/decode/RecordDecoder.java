package io.downspout.record.internal.decode;

/** Reads whole messages of one encoding into the fields of a row. One thread uses an instance. */
interface RecordDecoder {
  /**
   * Reads one message. Any exception declines it.
   *
   * @param to the offset after it, from which on the array has the padding of a batch
   */
  void decode(byte[] bytes, int from, int to);

  /** Lets go of the last batch. */
  void release();
}
