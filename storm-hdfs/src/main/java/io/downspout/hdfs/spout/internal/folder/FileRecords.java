package io.downspout.hdfs.spout.internal.folder;

import io.downspout.hdfs.spout.internal.DamagedFileException;
import io.downspout.hdfs.spout.internal.DamagedRecordException;
import io.downspout.hdfs.spout.internal.Extent;
import java.io.IOException;
import java.util.List;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/** The records of one open file, whatever reads them. */
public interface FileRecords {
  /** Opens files. */
  interface Opener {
    /** Whether its records are lines, and so can be read while a file grows. */
    boolean readsLines();

    /** Opens a file at the text of an {@link #offset}, or at {@code LockEntry.START}. */
    FileRecords open(FileSystem fs, Path file, String offset, Extent extent)
        throws IOException, DamagedFileException;
  }

  /** Returns the next record's values, or null at the end. */
  @Nullable List<Object> next() throws IOException, DamagedFileException, DamagedRecordException;

  /** Returns the place after the last record, in an object that does not change afterwards. */
  Object offset();

  /** Returns the line on which the last record began, or 0 if the file has no lines. */
  long lineNumber();

  void close();
}
