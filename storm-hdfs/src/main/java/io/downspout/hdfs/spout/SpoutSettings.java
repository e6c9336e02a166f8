package io.downspout.hdfs.spout;

import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.downspout.connector.FatalConnectorException;
import io.downspout.connector.internal.origin.Origin;
import io.downspout.connector.internal.settings.JobIdentity;
import io.downspout.connector.internal.settings.Settings;
import io.downspout.hadoopfs.internal.FileSystems;
import io.downspout.hdfs.internal.TaskIdentity;
import io.downspout.hdfs.spout.internal.ShortFormKeys;
import io.downspout.hdfs.spout.internal.folder.NameFilter;
import io.downspout.hdfs.spout.internal.folder.ScanOptions;
import io.downspout.hdfs.spout.internal.folder.SpoutPlan;
import java.io.Serializable;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.tuple.Fields;

/**
 * Validates the settings of one {@link HdfsSpout} task, and turns them into a {@link SpoutPlan}. It
 * runs on the executor's thread when the task opens.
 */
final class SpoutSettings {
  /** The schemes of file systems that have no exclusive create or rename, which locks need. */
  private static final Pattern SCHEMES_WITHOUT_LOCKS =
      Pattern.compile("(?i)s3n|wasbs?|gs|oss|cosn?|obs|swift|s?ftp|https?");

  private SpoutSettings() {}

  static SpoutPlan plan(
      Map<String, Object> conf,
      Configuration hadoop,
      String stream,
      Fields fields,
      List<String> metadata,
      Globs globs,
      TopologyContext context) {
    Settings settings = new Settings(conf);

    FileReaderFactory readers =
        new FileReaderFactory(
            required(settings, Configs.READER_TYPE, "setReaderType"),
            conf,
            new Fields(fields.toList().subList(0, fields.size() - metadata.size())));
    Path fileSystem =
        new Path(required(settings, Configs.HDFS_URI, "setHdfsUri").replaceFirst("/*$", "/"));
    URI uri = fileSystem.toUri();
    Path source = resolve(uri, required(settings, Configs.SOURCE_DIR, "setSourceDir"));
    boolean keep = settings.flag(Configs.KEEP_FILES, false);
    Path archive =
        keep
            ? null
            : checkMoveTarget(
                source,
                resolve(uri, required(settings, Configs.ARCHIVE_DIR, "setArchiveDir")),
                "archive");
    Path badFiles =
        keep
            ? null
            : checkMoveTarget(
                source,
                resolve(uri, required(settings, Configs.BAD_DIR, "setBadFilesDir")),
                "bad-files");
    String lockDir = settings.text(Configs.LOCK_DIR);
    Path locks =
        lockDir == null ? new Path(source, Configs.DEFAULT_LOCK_DIR) : resolve(uri, lockDir);
    checkCanLock(locks, uri);
    if (locks.equals(source) || locks.equals(archive) || locks.equals(badFiles)) {
      throw new FatalConnectorException(
          "the lock folder " + FileSystems.describe(locks) + " must be a folder of its own");
    }
    Duration lockTimeout =
        Duration.ofSeconds(settings.integer(Configs.LOCK_TIMEOUT, Configs.DEFAULT_LOCK_TIMEOUT, 1));
    return new SpoutPlan(
        hadoop,
        stream,
        fields,
        TaskIdentity.of(conf, context),
        context.getComponentTasks(context.getThisComponentId()).size(),
        readers,
        fileSystem,
        source,
        locks,
        archive,
        badFiles,
        scanOptions(settings, globs, keep && readers.readsLines()),
        metadata,
        JobIdentity.in(conf),
        settings.flag(ShortFormKeys.DEFAULT_LOCKS, false),
        settings.flag(Configs.CLOCKS_INSYNC, true),
        settings.flag(Configs.REREAD_APACHE_LOCKS, false),
        settings.flag(Origin.SETTING, false),
        settings.integer(Configs.COMMIT_FREQ_COUNT, Configs.DEFAULT_COMMIT_FREQ_COUNT, 0),
        lockTimeout,
        Math.min(
            SECONDS.toNanos(
                settings.integer(Configs.COMMIT_FREQ_SEC, Configs.DEFAULT_COMMIT_FREQ_SEC, 1)),
            // Each commit is also a heartbeat, so several have to fit into the lock's timeout.
            lockTimeout.toNanos() / 4));
  }

  private static void checkCanLock(Path locks, URI uri) {
    String scheme = requireNonNullElse(locks.toUri().getScheme(), String.valueOf(uri.getScheme()));
    if (SCHEMES_WITHOUT_LOCKS.matcher(scheme).matches()) {
      throw new FatalConnectorException(
          "locks cannot work on "
              + scheme
              + ":, where two tasks can both create or rename the same file; put the lock folder on"
              + " HDFS, S3, ABFS or a local disk");
    }
  }

  /** The globs of the files to read, and of the files to skip. */
  record Globs(List<String> include, List<String> exclude) implements Serializable {}

  private static ScanOptions scanOptions(Settings settings, Globs globs, boolean canFollow) {
    boolean follow = settings.flag(Configs.FOLLOW, false);
    if (follow && !canFollow) {
      throw new FatalConnectorException(
          "only files of lines that stay where they are can be followed; call setKeepFiles");
    }
    return new ScanOptions(
        new NameFilter(
            requireNonNullElse(settings.text(Configs.IGNORE_SUFFIX), ".ignore"),
            globs.include(),
            globs.exclude()),
        settings.flag(Configs.RECURSIVE, false),
        Duration.ofMillis(
            settings.integer(
                Configs.SETTLE_MS, settings.integer(ShortFormKeys.SETTLE_MS, 0, 0), 0)),
        follow);
  }

  private static String required(Settings settings, String key, String setter) {
    String value = settings.text(key);
    if (value == null || value.isBlank()) {
      throw new FatalConnectorException("HdfsSpout needs " + setter + " or the setting " + key);
    }
    return value;
  }

  private static Path resolve(URI fileSystem, String folder) {
    Path path = new Path(folder);
    return path.toUri().getScheme() != null || !path.isAbsolute()
        ? path
        : new Path(fileSystem.getScheme(), fileSystem.getAuthority(), path.toUri().getPath());
  }

  /**
   * Returns the archive or bad-files folder, after checking that it differs from the source folder
   * and is on the same file system.
   */
  private static Path checkMoveTarget(Path source, Path folder, String role) {
    URI uri = folder.toUri();
    URI from = source.toUri();
    if (folder.equals(source)
        || (uri.getScheme() != null
            && from.getScheme() != null
            && !(uri.getScheme().equals(from.getScheme())
                && Objects.equals(uri.getAuthority(), from.getAuthority())))) {
      throw new FatalConnectorException(
          "the "
              + role
              + " folder "
              + FileSystems.describe(folder)
              + " must be another folder on the file system of "
              + FileSystems.describe(source));
    }
    return folder;
  }
}
