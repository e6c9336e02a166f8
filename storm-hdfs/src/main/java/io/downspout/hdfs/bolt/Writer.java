package io.downspout.hdfs.bolt;

import java.io.IOException;
import org.apache.hadoop.fs.Path;
import org.apache.storm.tuple.Tuple;

/**
 * Writes one file for a subclass of {@link AbstractHdfsBolt}. Its methods are never called at the
 * same time.
 */
public interface Writer {
  /**
   * Adds a tuple, and returns the file's length. A RuntimeException makes the tuple a dead letter,
   * and so must come before any byte is written.
   */
  long write(Tuple tuple) throws IOException;

  /**
   * Makes what was written durable and readable, as it is acked next. A writer that can do that
   * only by closing does so, and then {@link #needsRotation}.
   */
  void sync() throws IOException;

  /** Ends the file. It may be called again. */
  void close() throws IOException;

  /** Whether the file is complete. */
  boolean needsRotation();

  /** Returns the file. */
  Path getFilePath();
}
