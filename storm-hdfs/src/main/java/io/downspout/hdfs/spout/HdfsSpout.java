package io.downspout.hdfs.spout;

import io.downspout.connector.ConnectorSpout;
import io.downspout.connector.FatalConnectorException;
import io.downspout.connector.SourceSetup;
import io.downspout.connector.internal.builtin.PreviewSource;
import io.downspout.connector.internal.settings.Settings;
import io.downspout.connector.internal.value.FieldSelection;
import io.downspout.connector.internal.value.SourceRecords;
import io.downspout.hadoopfs.internal.FileSystems;
import io.downspout.hdfs.internal.WritableSerializer;
import io.downspout.hdfs.spout.internal.ShortFormKeys;
import io.downspout.hdfs.spout.internal.folder.FolderPreview;
import io.downspout.hdfs.spout.internal.folder.FolderSource;
import io.downspout.hdfs.spout.internal.folder.SpoutPlan;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.storm.spout.SpoutOutputCollector;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.tuple.Fields;
import org.apache.storm.utils.Utils;
import org.jspecify.annotations.Nullable;

/**
 * Emits the records of the files in a folder, oldest file first, and watches for new files. A file
 * is archived when all its records are acked. A file that changes while it is read is not archived
 * until it has been read to its end.
 *
 * <p>Tasks divide the files among themselves through lock files, which also hold the offset from
 * which another task resumes after a crash. This class holds only the settings. Each task reads on
 * a thread of its own, with a {@link FileReader} for each file.
 */
public class HdfsSpout extends ConnectorSpout {
  private static final long serialVersionUID = 1L;

  private final Map<String, Object> overrides = new HashMap<>();
  private final Map<String, String> clientSettings = new HashMap<>();
  private @Nullable FieldSelection outputFields;
  private FieldSelection metadata = FieldSelection.of(List.of());
  private SpoutSettings.Globs globs = new SpoutSettings.Globs(List.of(), List.of());
  private String configKey = Configs.DEFAULT_HDFS_CONFIG_KEY;
  private String stream = Utils.DEFAULT_STREAM_ID;
  private transient @Nullable Path lockFolder;

  /** Creates a spout. */
  public HdfsSpout() {}

  /** Sets the file system, such as {@code hdfs://host:8020} or {@code file:///}. Required. */
  public HdfsSpout setHdfsUri(String hdfsUri) {
    return set(Configs.HDFS_URI, hdfsUri);
  }

  /**
   * Sets the reader: {@code text}, {@code csv}, {@code json}, {@code jsonl}, {@code seq}, {@code
   * avro}, {@code parquet}, or the name of a {@link FileReader} class. Required.
   */
  public HdfsSpout setReaderType(String readerType) {
    return set(Configs.READER_TYPE, readerType);
  }

  /** Sets the folder to read. Required. */
  public HdfsSpout setSourceDir(String sourceDir) {
    return set(Configs.SOURCE_DIR, sourceDir);
  }

  /** Sets the folder for finished files. Required unless files are kept. */
  public HdfsSpout setArchiveDir(String archiveDir) {
    return set(Configs.ARCHIVE_DIR, archiveDir);
  }

  /** Sets the folder for files that cannot be read. Required unless files are kept. */
  public HdfsSpout setBadFilesDir(String badFilesDir) {
    return set(Configs.BAD_DIR, badFilesDir);
  }

  /**
   * Sets the folder for lock files; a URL puts it on another file system. Default: {@code .lock} in
   * the source folder.
   */
  public HdfsSpout setLockDir(String lockDir) {
    return set(Configs.LOCK_DIR, lockDir);
  }

  /**
   * Records progress after this many acks; 0 turns the count off. Such writes are spaced so that
   * they take at most about a tenth of the time. Default 20,000.
   */
  public HdfsSpout setCommitFrequencyCount(int commitFrequencyCount) {
    return set(Configs.COMMIT_FREQ_COUNT, commitFrequencyCount);
  }

  /** Records progress after this many seconds. Default 10. */
  public HdfsSpout setCommitFrequencySec(int commitFrequencySec) {
    return set(Configs.COMMIT_FREQ_SEC, commitFrequencySec);
  }

  /**
   * Sets how many tuples of a task may be unacked; 0 leaves only the limit of 32 MB. Default
   * 10,000.
   */
  public HdfsSpout setMaxOutstanding(int maxOutstanding) {
    return set(Configs.MAX_OUTSTANDING, maxOutstanding);
  }

  /**
   * Sets the seconds without a heartbeat after which another task takes over a lock. Default 300.
   */
  public HdfsSpout setLockTimeoutSec(int lockTimeoutSec) {
    return set(Configs.LOCK_TIMEOUT, lockTimeoutSec);
  }

  /**
   * Sets whether the times in other machines' locks can be trusted. With false, a lock is stale
   * only after this task has itself seen it unchanged for the timeout. Default true.
   */
  public HdfsSpout setClocksInSync(boolean clocksInSync) {
    return set(Configs.CLOCKS_INSYNC, clocksInSync);
  }

  /** Sets the suffix of file names that are not to be read yet. Default {@code .ignore}. */
  public HdfsSpout setIgnoreSuffix(String ignoreSuffix) {
    return set(Configs.IGNORE_SUFFIX, ignoreSuffix);
  }

  /**
   * Leaves files where they are, and records the finished ones in the lock folder. A file that
   * grows is resumed at its earlier end, and a file that changes in another way is read from its
   * start. Default false.
   */
  public HdfsSpout setKeepFiles(boolean keepFiles) {
    return set(Configs.KEEP_FILES, keepFiles);
  }

  /** Also reads the folders inside the source folder. Default false. */
  public HdfsSpout setRecursive(boolean recursive) {
    return set(Configs.RECURSIVE, recursive);
  }

  /** Sets how long a file must have been unchanged before it is read. Default 0. */
  public HdfsSpout setSettle(Duration settle) {
    return set(Configs.SETTLE_MS, settle.toMillis());
  }

  /**
   * Reads complete lines while files are still being written, and follows the files through log
   * rotation. It needs {@link #setKeepFiles}. Default false.
   */
  public HdfsSpout setFollow(boolean follow) {
    return set(Configs.FOLLOW, follow);
  }

  /**
   * Reads only the files that match a glob in {@code include} and none in {@code exclude}. An empty
   * {@code include} matches every file. A glob with a slash is matched against the path within the
   * source folder, and any other against the file's name.
   */
  public HdfsSpout setGlobs(List<String> include, List<String> exclude) {
    globs = new SpoutSettings.Globs(List.copyOf(include), List.copyOf(exclude));
    return this;
  }

  /** Gives this spout's reader a setting, such as {@link TextFileReader#CHARSET}. */
  public HdfsSpout withReaderSetting(String key, String value) {
    return set(key, value);
  }

  /** Sets Hadoop settings for this spout. They override those under {@link #withConfigKey}. */
  public HdfsSpout setHdfsClientSettings(Map<String, ?> settings) {
    settings.forEach((key, value) -> clientSettings.put(key, String.valueOf(value)));
    return this;
  }

  /**
   * Names the output fields. For CSV, JSON, Avro and Parquet the names also choose what is read
   * from each record. Required.
   */
  public HdfsSpout withOutputFields(String... fields) {
    outputFields = FieldSelection.of(List.of(fields));
    return this;
  }

  /**
   * As {@link #withOutputFields}, in the map's order: each key is a name, and its value a path such
   * as {@code customer.country}.
   */
  public HdfsSpout withOutputPaths(Map<String, String> paths) {
    outputFields = FieldSelection.of(paths);
    return this;
  }

  /**
   * Adds fields, in the map's order: each key is a name, and its value {@code path} or {@code
   * line-number}. Default: none.
   */
  public HdfsSpout withMetadata(Map<String, String> parts) {
    if (!List.of("path", "line-number", SourceRecords.TYPE_FIELD).containsAll(parts.values())) {
      throw new IllegalArgumentException(
          "a file has the metadata path and line-number, and not " + parts.values());
    }
    metadata = FieldSelection.of(parts);
    return this;
  }

  /**
   * Names the topology setting that holds a map of Hadoop settings. Default {@code hdfs.config}.
   */
  public HdfsSpout withConfigKey(String configKey) {
    this.configKey = configKey;
    return this;
  }

  /** Sets the stream to emit on. Default: the default stream. */
  public HdfsSpout withOutputStream(String streamName) {
    this.stream = streamName;
    return this;
  }

  private HdfsSpout set(String key, Object value) {
    overrides.put(key, value);
    return this;
  }

  /**
   * Registers serializers for Hadoop's simple Writables, unless the reader type is set and is not
   * {@code seq}.
   */
  @Override
  protected Map<String, String> kryoSerializers() {
    return Configs.SEQ.equals(overrides.getOrDefault(Configs.READER_TYPE, Configs.SEQ))
        ? WritableSerializer.registrations()
        : Map.of();
  }

  private Fields fields() {
    return new Fields(
        Stream.concat(selection().names().stream(), metadata.names().stream()).toList());
  }

  private FieldSelection selection() {
    if (outputFields == null) {
      throw new FatalConnectorException("HdfsSpout has no output fields; call withOutputFields");
    }
    return outputFields;
  }

  @Override
  protected final void declareStreams(OutputFieldsDeclarer declarer) {
    declarer.declareStream(stream, fields());
  }

  @Override
  protected final SourceSetup createSource(Map<String, Object> conf, TopologyContext context) {
    Map<String, Object> merged = new HashMap<>(conf);
    merged.putAll(overrides);
    merged.put(Configs.OUTPUT_FIELDS, selection().paths());
    SpoutPlan plan =
        SpoutSettings.plan(
            merged,
            FileSystems.configuration(conf, configKey, clientSettings),
            stream,
            fields(),
            metadata.paths(),
            globs,
            context);
    lockFolder = plan.locks();
    int previewCount = new Settings(overrides).integer(ShortFormKeys.PREVIEW, 0, 0);
    if (previewCount > 0) {
      return PreviewSource.setup(new FolderPreview(plan), previewCount, conf);
    }
    int maxOutstanding =
        new Settings(merged).integer(Configs.MAX_OUTSTANDING, Configs.DEFAULT_MAX_OUTSTANDING, 0);
    return new SourceSetup(
        new FolderSource(plan), maxOutstanding == 0 ? Integer.MAX_VALUE : maxOutstanding);
  }

  /** Returns the task's collector, or null before the task is open. */
  public @Nullable SpoutOutputCollector getCollector() {
    return collector;
  }

  /** Returns the folder of the lock files, or null before the task is open. */
  public @Nullable Path getLockDirPath() {
    return lockFolder;
  }
}
