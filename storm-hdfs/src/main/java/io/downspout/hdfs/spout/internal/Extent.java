package io.downspout.hdfs.spout.internal;

import java.io.IOException;
import org.apache.hadoop.fs.FSDataInputStream;

/**
 * The part of a file that is to be read: what it had when it was claimed.
 *
 * @param stream the file, opened once so that a rename cannot put another in its place. Its owner
 *     closes it
 * @param ending tells whether more of the last record may be on its way
 */
public record Extent(FSDataInputStream stream, long length, Ending ending) {
  /** Looks at the file again. */
  public interface Ending {
    /** Whether a last record that has no line end is whole. If not, it is left for later. */
    boolean isFinal() throws IOException;
  }
}
