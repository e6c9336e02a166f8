package io.downspout.hdfs.spout.internal.type;

import static java.util.Objects.requireNonNullElse;

import io.downspout.connector.format.PayloadFormat;
import io.downspout.connector.internal.builtin.BuiltInType;
import io.downspout.connector.internal.settings.SourceDescription;
import io.downspout.connector.internal.value.DataflowContext;
import io.downspout.connector.option.Option;
import io.downspout.connector.option.OptionException;
import io.downspout.connector.option.Options;
import io.downspout.connector.option.ValueType;
import io.downspout.hadoop.internal.KeytabOptions;
import io.downspout.hadoopfs.internal.FileSystems;
import io.downspout.hdfs.internal.type.HdfsOptions;
import io.downspout.hdfs.spout.Configs;
import io.downspout.hdfs.spout.HdfsSpout;
import io.downspout.hdfs.spout.internal.ShortFormKeys;
import io.downspout.hdfs.spout.internal.folder.NameFilter;
import java.io.File;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.hadoop.fs.Path;
import org.apache.storm.topology.IComponent;
import org.jspecify.annotations.Nullable;

/**
 * Declares the file spout's options in the YAML short form, where a component is written as a
 * {@code type} and its options, and builds an {@link HdfsSpout} from them. The command line finds
 * it through the service loader, and calls it while it builds a topology. {@link
 * ReaderFormatOptions} has the options for the files' format.
 */
public final class HdfsSpoutType implements BuiltInType {
  private static final Option<String> URL =
      Option.required(
          "url",
          ValueType.LOCATION,
          "The folder to read: a local path, hdfs://host:8020/folder, s3://bucket/folder or"
              + " abfss://...");
  private static final ValueType<List<String>> GLOBS =
      ValueType.structured("list", HdfsSpoutType::globs);
  private static final Option<List<String>> INCLUDE =
      Option.optional(
          "include",
          GLOBS,
          "Read only files that match a glob, such as \"*.csv\". One with a slash is for the path"
              + " below url.");
  private static final Option<List<String>> EXCLUDE =
      Option.optional("exclude", GLOBS, "Do not read files or folders that match a glob.");
  private static final Option<Duration> SETTLE =
      Option.optional(
          "settle",
          ValueType.scalar(
              "time",
              text ->
                  text.strip().matches("0+ ?(ms|s)?")
                      ? Duration.ZERO
                      : ValueType.DURATION.parse(text)),
          "How long a file has to have been still before it is read; 0 for at once. Default: 5s.");
  private static final Option<Boolean> FOLLOW =
      Option.withDefault(
          "follow",
          ValueType.FLAG,
          "false",
          "Read whole lines as they are written, and through log rotation.");
  private static final Option<Boolean> RECURSIVE =
      Option.withDefault("recursive", ValueType.FLAG, "false", "Also read the folders inside.");
  private static final Option<String> ARCHIVE =
      Option.optional(
          "archive",
          ValueType.LOCATION,
          "Move finished files here. Without it they stay untouched, and are remembered in locks.");
  private static final Option<String> BAD_FILES =
      Option.optional(
          "bad-files",
          ValueType.LOCATION,
          "With archive: move unreadable files here. Default: bad-files in the archive.");
  private static final Option<String> LOCKS =
      Option.optional(
          "locks",
          ValueType.LOCATION,
          "The folder for locks and progress; with exactly-once it is in the source. Default: .lock"
              + " in the source with archive, else in the state folder.");
  private static final Option<String> IGNORE_SUFFIX =
      Option.withDefault(
          "ignore-suffix",
          ValueType.TEXT,
          ".ignore",
          "Files whose names end in this are not read.");
  private static final Option<Integer> MAX_OUTSTANDING =
      Option.withDefault(
          "max-outstanding",
          ValueType.COUNT,
          "20000",
          "How many records of a task may be unacked.");
  private static final Option<Integer> COMMIT_COUNT =
      Option.withDefault(
          "commit.count", ValueType.COUNT, "20000", "Record progress after this many records.");
  private static final Option<Duration> COMMIT_EVERY =
      Option.withDefault(
          "commit.every", ValueType.DURATION, "10s", "Record progress after this time.");
  private static final Option<Duration> LOCK_TIMEOUT =
      Option.withDefault(
          "lock-timeout",
          ValueType.DURATION,
          "5m",
          "Take over another machine's file after this time without a sign of life.");
  private static final Option<Boolean> CLOCKS_IN_SYNC =
      Option.withDefault(
          "clocks-in-sync",
          ValueType.FLAG,
          "true",
          "Whether a lock's modification time shows that it has timed out.");

  /** Creates the type. The service loader calls this. */
  public HdfsSpoutType() {}

  @Override
  public List<String> names() {
    return HdfsOptions.NAMES;
  }

  @Override
  public Role role() {
    return Role.SPOUT;
  }

  @Override
  public String summary() {
    return "Reads the files in a local, HDFS, S3 or Azure folder, and watches for more.";
  }

  @Override
  public List<Option<?>> options() {
    List<Option<?>> all =
        new ArrayList<>(
            List.of(
                URL,
                RECURSIVE,
                INCLUDE,
                EXCLUDE,
                SETTLE,
                FOLLOW,
                ARCHIVE,
                BAD_FILES,
                LOCKS,
                IGNORE_SUFFIX,
                MAX_OUTSTANDING,
                COMMIT_COUNT,
                COMMIT_EVERY,
                LOCK_TIMEOUT,
                CLOCKS_IN_SYNC,
                KeytabOptions.KEYTAB,
                KeytabOptions.PRINCIPAL,
                HdfsOptions.HADOOP));
    all.addAll(1, ReaderFormatOptions.OPTIONS);
    return HdfsOptions.withObjectStoreOptions(all);
  }

  @Override
  public boolean reads(Options options, String destination) {
    if (!destination.startsWith(new Path(options.get(URL)).toUri().getScheme() + ":")) {
      return false;
    }
    String source = new Path(options.get(URL)) + "/";
    String target = new Path(destination) + "/";
    return target.equals(source)
        || (options.get(RECURSIVE)
            && target.startsWith(source)
            && !target.substring(source.length() - 1).contains("/."));
  }

  @Override
  public @Nullable PayloadFormat payload(Options options) {
    return new ReaderFormatOptions(options).deadLetterFormat();
  }

  @Override
  public IComponent create(Options options) {
    String url = options.get(URL);
    if (url.startsWith("file:") && !new File(new Path(url).toUri().getPath()).exists()) {
      throw new OptionException(
          URL, "the folder " + FileSystems.describe(new Path(url)) + " does not exist");
    }
    ReaderFormatOptions format = new ReaderFormatOptions(options);
    if (options.get(FOLLOW) && (!format.isLines() || options.find(ARCHIVE) != null)) {
      throw new OptionException(
          FOLLOW, "follow is for text, csv or json that stays where it is, with no archive");
    }
    HdfsSpout spout =
        format
            .applyTo(new HdfsSpout())
            .setHdfsUri(url)
            .setSourceDir(url)
            .withReaderSetting(
                ShortFormKeys.PREVIEW, Integer.toString(DataflowContext.of(options).previewCount()))
            .withReaderSetting(ShortFormKeys.SETTLE_MS, "5000")
            .setFollow(options.get(FOLLOW))
            .setGlobs(
                requireNonNullElse(options.find(INCLUDE), List.of()),
                requireNonNullElse(options.find(EXCLUDE), List.of()))
            .setRecursive(options.get(RECURSIVE))
            .setIgnoreSuffix(options.get(IGNORE_SUFFIX))
            .setMaxOutstanding(options.get(MAX_OUTSTANDING))
            .setCommitFrequencyCount(options.get(COMMIT_COUNT))
            .setCommitFrequencySec(seconds(options.get(COMMIT_EVERY)))
            .setLockTimeoutSec(seconds(options.get(LOCK_TIMEOUT)))
            .setClocksInSync(options.get(CLOCKS_IN_SYNC))
            .setHdfsClientSettings(HdfsOptions.clientSettings(options));
    Optional.ofNullable(options.find(SETTLE)).ifPresent(spout::setSettle);
    return withFolders(spout, options, url);
  }

  private static HdfsSpout withFolders(HdfsSpout spout, Options options, String url) {
    String archive = HdfsOptions.moveDestination(options, ARCHIVE, url);
    String badFiles = HdfsOptions.moveDestination(options, BAD_FILES, url);
    String locks = options.find(LOCKS);
    SourceDescription source =
        new SourceDescription(
            List.of(FileSystems.describe(new Path(url))),
            requireNonNullElse(options.find(INCLUDE), List.of()),
            options.jobName(),
            archive == null ? LOCKS.name() : "",
            requireNonNullElse(locks, url + "/" + Configs.DEFAULT_LOCK_DIR),
            locks == null,
            List.of());
    if (archive == null) {
      if (badFiles != null) {
        throw new OptionException(
            BAD_FILES, "bad-files needs archive; without it no file is moved");
      }
      ProgressFolder.Choice folder =
          locks != null
              ? new ProgressFolder.Choice(locks, true)
              : ProgressFolder.choose(options, url, source);
      DataflowContext.of(options).declareSource(source.withPosition(folder.url(), List.of()));
      return spout
          .setKeepFiles(true)
          .withReaderSetting(ShortFormKeys.DEFAULT_LOCKS, String.valueOf(!folder.isNamed()))
          .setLockDir(folder.url());
    }
    DataflowContext.of(options).declareSource(source);
    ProgressFolder.warnIfIgnored(options, url);
    spout
        .setArchiveDir(archive)
        .setBadFilesDir(requireNonNullElse(badFiles, archive + "/bad-files"));
    return locks == null ? spout : spout.setLockDir(locks);
  }

  private static int seconds(Duration time) {
    return (int) Math.max(1, Math.min(Integer.MAX_VALUE, time.toSeconds()));
  }

  /**
   * Parses and validates a list of globs. A single string is one glob and is not split at commas,
   * because a comma may belong to its braces.
   */
  private static List<String> globs(Object written) {
    List<String> globs =
        ValueType.NAMES.parse(written instanceof String ? List.of(written) : written);
    globs.forEach(NameFilter::check);
    return globs;
  }

  @Override
  public boolean givesOrigins() {
    return true;
  }
}
