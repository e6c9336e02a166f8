package io.downspout.hdfs.spout.internal.type;

import static java.util.Objects.requireNonNull;

import io.downspout.connector.internal.value.Wiring;
import io.downspout.connector.option.Options;
import io.downspout.hdfs.internal.Claimant;
import io.downspout.hdfs.internal.FileSystems;
import java.io.File;
import java.util.List;
import java.util.function.UnaryOperator;
import org.apache.hadoop.fs.Path;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Chooses where a spout that leaves its files in place notes how far it has got. */
final class ProgressFolder {
  private static final Logger LOG = LoggerFactory.getLogger(ProgressFolder.class);

  private ProgressFolder() {}

  /**
   * For exactly-once the notes have to outlive the state folder, so they go beside the files. Those
   * that exist stay where they are.
   */
  static String of(Options options, String url) {
    boolean isLocal = url.startsWith("file:");
    if (options.isForCluster() && !isLocal) {
      return url + "/.lock-" + Claimant.digest(options.jobName());
    }
    File inState = options.stateDirectory().resolve(Claimant.digest(url)).toFile();
    Wiring wiring = Wiring.of(options);
    UnaryOperator<String> nameFor =
        output -> ".lock-" + Claimant.digest(options.jobName() + " " + output);
    File source = new File(new Path(url).toUri().getPath());
    File folder = source.isFile() ? requireNonNull(source.getParentFile()) : source;
    for (String output : isLocal ? wiring.outputs() : List.<String>of()) {
      File notes = new File(folder, nameFor.apply(output));
      if (notes.exists()) {
        return "file:" + notes;
      }
    }
    if (!wiring.writtenOnceTo().isEmpty()) {
      if (!inState.exists() && (!isLocal || folder.canWrite())) {
        return (isLocal ? "file:" + folder : url)
            + "/"
            + nameFor.apply(wiring.writtenOnceTo().get(0));
      }
      LOG.warn(
          "Which files of {} have been read is noted in {}. If that is lost, they are written a"
              + " second time; to prevent that, move it to a safe place, and name that with the"
              + " option locks",
          FileSystems.describe(new Path(url)),
          inState);
    }
    return "file:" + inState;
  }
}
