package io.downspout.hdfs.internal;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.viewfs.ViewFileSystem;
import org.apache.hadoop.hdfs.DistributedFileSystem;

/**
 * A path on the file system that really holds it. A {@code viewfs://} client hides leases, syncs
 * and atomic renames, so those go to the one behind it.
 */
public record Mounted(FileSystem fs, Path path) {
  /**
   * Looks behind a mount table, for a path whose folder exists. Any other file system stays as it
   * is.
   */
  public static Mounted of(FileSystem fs, Path path) throws IOException {
    if (fs instanceof ViewFileSystem) {
      Path real = FileSystems.child(fs.resolvePath(path.getParent()), path.getName());
      for (DistributedFileSystem hdfs : clustersOf(fs)) {
        if (Objects.equals(hdfs.getUri().getAuthority(), real.toUri().getAuthority())) {
          return new Mounted(hdfs, real);
        }
      }
    }
    return new Mounted(fs, path);
  }

  /** As above, for a file that is about to be created. */
  public static Mounted toCreate(FileSystem fs, Path file) throws IOException {
    if (fs instanceof ViewFileSystem) {
      fs.mkdirs(file.getParent());
    }
    return of(fs, file);
  }

  /** Returns the HDFS clients that a client is, or stands for. */
  static List<DistributedFileSystem> clustersOf(FileSystem fs) {
    return (fs instanceof ViewFileSystem ? Arrays.stream(fs.getChildFileSystems()) : Stream.of(fs))
        .filter(DistributedFileSystem.class::isInstance)
        .map(DistributedFileSystem.class::cast)
        .toList();
  }
}
