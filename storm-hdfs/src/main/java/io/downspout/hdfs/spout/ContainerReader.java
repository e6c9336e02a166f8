package io.downspout.hdfs.spout;

import io.downspout.connector.BadRecordException;
import io.downspout.connector.internal.cause.Causes;
import io.downspout.hadoopfs.internal.FileSystems;
import io.downspout.hadoopfs.internal.ForwardingInputStream;
import io.downspout.hdfs.spout.internal.CodecLibraries;
import java.io.EOFException;
import java.io.IOException;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.BufferedFSInputStream;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.client.HdfsDataInputStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The base class of the readers of binary container files: Avro, Parquet and SequenceFile. It opens
 * the file on the first call of {@link #next}, which runs on the source's thread.
 *
 * <p>The formats' libraries throw the same exceptions for a damaged file as for a failing file
 * system. This class tells the two apart by recording whether the underlying stream failed.
 */
abstract class ContainerReader implements FileReader {
  private static final Logger LOG = LoggerFactory.getLogger(ContainerReader.class);

  final FileSystem fs;
  private final Path path;
  private final String format;
  private @Nullable FSDataInputStream file;

  /** The last exception from the file system's stream, however the library then wrapped it. */
  private @Nullable IOException readFailure;

  ContainerReader(FileSystem fs, Path path, String format) {
    this.fs = fs;
    this.path = path;
    this.format = format;
  }

  /** Reads the header, and seeks to the offset at which the reader resumes. */
  abstract void open(FSDataInputStream in, long length) throws IOException;

  /** Returns the next record, or null at the end. Throws if the file ends inside a record. */
  abstract @Nullable List<Object> readRecord() throws IOException, RecordParseException;

  /** Returns the type of the last record, as the JSON of an Avro schema. */
  abstract String type();

  @Override
  public @Nullable List<Object> next() throws IOException, ParseException {
    boolean first = file == null;
    FSDataInputStream in = file == null ? FileSystems.read(fs, path) : file;
    file = in;
    long length = first ? lengthOf(in) : 0;
    try {
      if (first && length == 0) {
        return null;
      }
      if (first) {
        open(
            new FSDataInputStream(
                new BufferedFSInputStream(new FailureRecordingStream(in), 1 << 16)),
            length);
      }
      return readRecord();
    } catch (LinkageError e) {
      throw CodecLibraries.missingLibraryError(format, e);
    } catch (BadRecordException e) {
      throw new ParseException(Causes.describe(e), null);
    } catch (IOException | RuntimeException | OutOfMemoryError e) {
      // OutOfMemoryError is caught because a damaged length makes the libraries allocate one huge
      // array. That allocation fails and harms nothing else.
      if (readFailure != null) {
        throw readFailure;
      }
      CodecLibraries.throwIfMissing(e);
      throw new ParseException(
          Causes.find(e, ClassNotFoundException.class) != null
              ? "the "
                  + format
                  + " names a class that is not on the class path: "
                  + Causes.describe(e)
              : e instanceof EOFException
                  ? "the " + format + " is cut short"
                  : "this is not a whole " + format + ": " + Causes.describe(e),
          null);
    }
  }

  /**
   * Returns the file's length. If its writer never closed it, the length that HDFS lists can leave
   * out synced bytes, so the stream is asked.
   */
  private long lengthOf(FSDataInputStream in) throws IOException {
    return in instanceof HdfsDataInputStream hdfs
        ? hdfs.getVisibleLength()
        : fs.getFileStatus(path).getLen();
  }

  /**
   * Returns the numbers in a stored offset. If the offset does not match, returns zeros, which mean
   * the start of the file: reading again loses nothing.
   */
  static long[] parseOffset(String offset, Pattern form, int count) {
    Matcher match = form.matcher(offset);
    return match.matches()
        ? IntStream.rangeClosed(1, count).mapToLong(i -> Long.parseLong(match.group(i))).toArray()
        : new long[count];
  }

  @Override
  public Path getFilePath() {
    return path;
  }

  @Override
  public void close() {
    try {
      if (file != null) {
        file.close();
      }
    } catch (IOException e) {
      LOG.debug("Closing {} failed", path, e);
    }
  }

  /** Passes reads to the file's stream, and records a failure in {@link #readFailure}. */
  private final class FailureRecordingStream extends ForwardingInputStream {
    FailureRecordingStream(FSDataInputStream in) {
      super(in);
    }

    @Override
    public int read(byte[] buffer, int offset, int length) throws IOException {
      try {
        return in.read(buffer, offset, length);
      } catch (IOException e) {
        readFailure = e;
        throw e;
      }
    }
  }
}
