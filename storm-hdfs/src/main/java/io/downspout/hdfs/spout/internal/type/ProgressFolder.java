package io.downspout.hdfs.spout.internal.type;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import io.downspout.connector.internal.settings.SourceDescription;
import io.downspout.connector.internal.value.DataflowContext;
import io.downspout.connector.option.Options;
import io.downspout.hadoopfs.internal.FileSystems;
import io.downspout.hadoopfs.internal.ShortDigest;
import java.io.File;
import java.util.Arrays;
import java.util.List;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Chooses the default lock folder of a spout that keeps its files in place. That folder records
 * which files have been read. {@link HdfsSpoutType} calls this class while a topology is built.
 */
final class ProgressFolder {
  private static final Logger LOG = LoggerFactory.getLogger(ProgressFolder.class);

  /** The URL of a lock folder, and whether the user has named it, now or for an earlier run. */
  record Choice(String url, boolean isNamed) {}

  private ProgressFolder() {}

  /**
   * Returns the lock folder: the one that the job's outputs have records from, or else the default.
   *
   * @param source the spout, with no position yet
   */
  static Choice choose(Options options, String url, SourceDescription source) {
    String usual = defaultUrl(options, url);
    DataflowContext dataflow = DataflowContext.of(options);
    DataflowContext.Resumed resumed = dataflow.findPosition(source.withPosition(usual, List.of()));
    String chosen = resumed == null ? usual : resumed.position();
    // A user starts over by deleting a lock folder in the source. One elsewhere has been lost.
    boolean isLost =
        resumed != null && resumed.isInUse() && isMissing(chosen) && !isInSource(chosen, url);
    if (resumed != null && !resumed.isInUse() && isMissing(chosen) && !isMissing(usual)) {
      return new Choice(
          usual, false); // The job has read this source before, and the other one too.
    }
    if (isLost && isInState(usual, options) && !isMissing(usual)) {
      return new Choice(usual, false); // The state folder has been moved.
    }
    if (isLost
        || (resumed != null && !resumed.isInUse() && resumed.mayBeInUse() && isMissing(chosen))) {
      throw new IllegalArgumentException(
          "this job's output has records from an earlier run, but "
              + FileSystems.describe(new Path(chosen))
              + ", which would say which files have been read, does not exist. To go on, set locks"
              + " to the folder that says so"
              + listLockFolders(url)
              + ". To read every file, set locks to a new folder");
    }
    if (!dataflow.writtenOnceTo().isEmpty() && isInState(chosen, options)) {
      LOG.warn(
          "Which files of {} have been read is noted in {}. If that is lost, the job cannot go on;"
              + " to prevent that, move it to a safe place, and name that with the option locks",
          FileSystems.describe(new Path(url)),
          FileSystems.describe(new Path(chosen)));
    }
    return new Choice(chosen, resumed != null && resumed.isNamed());
  }

  private static String listLockFolders(String url) {
    File[] found =
        url.startsWith("file:")
            ? localFolder(url).listFiles((parent, name) -> name.startsWith(".lock-"))
            : null;
    return found == null || found.length == 0
        ? ""
        : Arrays.stream(found)
            .map(File::toString)
            .sorted()
            .collect(joining(" or ", ", such as ", ""));
  }

  private static boolean isMissing(String folder) {
    return folder.startsWith("file:") && !new File(new Path(folder).toUri().getPath()).exists();
  }

  private static boolean isInState(String folder, Options options) {
    return folder.startsWith("file:" + options.stateDirectory() + "/");
  }

  private static boolean isInSource(String folder, String url) {
    return url.startsWith("file:")
        && localFolder(url).equals(new File(new Path(folder).toUri().getPath()).getParentFile());
  }

  /**
   * Returns the URL of the default lock folder. It is normally in the state folder, where the
   * command line keeps a topology's progress. It is inside the source folder for a remote source on
   * a cluster, and for exactly-once delivery, where progress has to outlive the state folder. A
   * lock folder that already exists stays in use.
   */
  private static String defaultUrl(Options options, String url) {
    boolean isLocal = url.startsWith("file:");
    if (options.isForCluster() && !isLocal) {
      return url + "/.lock-" + ShortDigest.of(options.jobName());
    }
    File inState = options.stateDirectory().resolve(ShortDigest.of(url)).toFile();
    DataflowContext dataflow = DataflowContext.of(options);
    File folder = localFolder(url);
    File existing = existingLockFolder(options, url);
    if (existing != null) {
      return "file:" + existing;
    }
    if (!dataflow.writtenOnceTo().isEmpty()
        && !inState.exists()
        && (!isLocal || folder.canWrite())) {
      return (isLocal ? "file:" + folder : url)
          + "/"
          + nameFor(options, dataflow.writtenOnceTo().get(0));
    }
    return "file:" + inState;
  }

  /**
   * Warns if the topology has recorded progress while it had no archive. With an archive that
   * progress is ignored, so those files are read again.
   */
  static void warnIfIgnored(Options options, String url) {
    File progress = existingLockFolder(options, url);
    if (progress != null) {
      LOG.warn(
          "With archive, the files that {} lists as read are read again. If they should not be,"
              + " move them away first; then delete that folder",
          progress);
    }
  }

  /**
   * Returns the lock folder that this topology has already created inside a local source folder, or
   * null.
   */
  private static @Nullable File existingLockFolder(Options options, String url) {
    return !url.startsWith("file:")
        ? null
        : DataflowContext.of(options).outputs().stream()
            .map(output -> new File(localFolder(url), nameFor(options, output)))
            .filter(File::exists)
            .findFirst()
            .orElse(null);
  }

  /**
   * Returns the name of a lock folder inside the source. It depends on the topology's name, the
   * spout's id and the destination.
   */
  private static String nameFor(Options options, String output) {
    return ".lock-" + ShortDigest.of(options.jobName() + " " + output);
  }

  private static File localFolder(String url) {
    File source = new File(new Path(url).toUri().getPath());
    return source.isFile() ? requireNonNull(source.getParentFile()) : source;
  }
}
