package io.downspout.hdfs.spout.internal.folder;

import io.downspout.hdfs.spout.internal.DamagedFileException;
import io.downspout.hdfs.spout.internal.DamagedRecordException;
import io.downspout.hdfs.spout.internal.ReadableRange;
import java.io.IOException;
import java.util.List;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * The records of one open file, in any format. It is this package's view of the public {@code
 * FileReader}, which {@code FileReaderFactory} adapts. Only the source's thread calls it.
 */
public interface FileRecords {
  /** Opens files with the spout's configured reader. */
  interface Opener {
    /** Whether the records are lines, so that a file can be read while it grows. */
    boolean readsLines();

    /** Returns a digest of the settings that decide where one record ends and the next begins. */
    String numbering();

    /** Opens a file at the text form of an {@link #offset}, or at {@code LockEntry.START}. */
    FileRecords open(FileSystem fs, Path file, String offset, ReadableRange range)
        throws IOException, DamagedFileException;
  }

  /** Returns the next record's values, or null at the end. */
  @Nullable List<Object> next() throws IOException, DamagedFileException, DamagedRecordException;

  /** Returns the offset after the last record, in an object that does not change afterwards. */
  Object offset();

  /** Returns the line on which the last record began, or 0 if the file has no lines. */
  long lineNumber();

  /**
   * Returns the type of the last record as the JSON of an Avro schema, or null if the format has
   * none.
   */
  @Nullable String type();

  void close();
}
