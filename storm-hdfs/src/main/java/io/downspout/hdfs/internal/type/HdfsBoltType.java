package io.downspout.hdfs.internal.type;

import static java.util.Objects.requireNonNullElse;

import io.downspout.connector.internal.builtin.BuiltInType;
import io.downspout.connector.internal.builtin.TimeOptions;
import io.downspout.connector.internal.rows.MessageDecoder;
import io.downspout.connector.internal.settings.StoredSources;
import io.downspout.connector.internal.value.SourceRecords;
import io.downspout.connector.option.Option;
import io.downspout.connector.option.OptionException;
import io.downspout.connector.option.Options;
import io.downspout.connector.option.ValueType;
import io.downspout.hadoop.internal.KeytabOptions;
import io.downspout.hadoopfs.internal.FileSystems;
import io.downspout.hdfs.bolt.FileBolt;
import io.downspout.hdfs.bolt.format.DefaultFileNameFormat;
import io.downspout.hdfs.bolt.rotation.AnyOfRotationPolicy;
import io.downspout.hdfs.bolt.rotation.FileRotationPolicy;
import io.downspout.hdfs.bolt.rotation.FileSizeRotationPolicy;
import io.downspout.hdfs.bolt.rotation.TimedRotationPolicy;
import io.downspout.hdfs.bolt.sync.AnyOfSyncPolicy;
import io.downspout.hdfs.bolt.sync.CountSyncPolicy;
import io.downspout.hdfs.bolt.sync.SizeSyncPolicy;
import io.downspout.hdfs.bolt.sync.SyncPolicy;
import io.downspout.hdfs.bolt.sync.TimedSyncPolicy;
import io.downspout.hdfs.common.TemplatePartitioner;
import io.downspout.hdfs.common.rotation.MoveFileAction;
import io.downspout.hdfs.internal.sink.SinkSettings;
import io.downspout.hdfs.internal.sink.SourceRecord;
import io.downspout.hdfs.internal.sink.path.PartitionPaths;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.storm.topology.IComponent;
import org.apache.storm.tuple.Tuple;
import org.jspecify.annotations.Nullable;

/**
 * The {@code hdfs} or {@code files} bolt of the YAML short form, where a component is written as a
 * {@code type} and its options. It declares the options, and builds a {@link FileBolt} from them.
 * The command line finds it through the service loader, and calls it while it builds a topology.
 *
 * <p>The options' descriptions appear in the manual. "The spool" in them is a write-ahead log in
 * the output folder, from which whole files are written when they rotate. Those are the files that
 * cannot be read until they are closed.
 */
public final class HdfsBoltType implements BuiltInType {
  private static final Option<String> URL =
      Option.required(
          "url",
          ValueType.LOCATION,
          "The folder to write to: a local path, or hdfs://host:8020/folder.");
  private static final Option<TemplatePartitioner> PARTITION =
      Option.optional(
          "partition",
          ValueType.scalar("template", TemplatePartitioner::new),
          "Folders from fields, such as \"country={country}/day={created:yyyy-MM-dd}\"; {@now:...}"
              + " is the time of writing.");

  /** The partition option again, read as its raw text. */
  private static final Option<String> TEMPLATE =
      Option.optional(PARTITION.name(), ValueType.TEXT, "");

  private static final Option<Long> ROTATE_SIZE =
      Option.withDefault(
          "rotate.size",
          ValueType.SIZE,
          "128MB",
          "Start a new file at this size: on disk for parquet, else before compression.");
  private static final Option<Duration> ROTATE_EVERY =
      Option.optional(
          "rotate.every",
          ValueType.DURATION,
          "Also close a file at this age. Default: 10m for files that cannot be read until then.");
  private static final Option<String> MOVE_TO =
      Option.optional(
          "move-to",
          ValueType.LOCATION,
          "Move closed files here, so that readers see only whole ones.");
  private static final Option<Integer> SYNC_COUNT =
      Option.optional(
          "sync.count",
          ValueType.COUNT,
          "Sync after this many records. Default: 1000 if no other sync option is given.");
  private static final Option<Long> SYNC_SIZE =
      Option.optional("sync.size", ValueType.SIZE, "Sync after this many bytes.");
  private static final Option<Duration> SYNC_EVERY =
      Option.optional(
          "sync.every",
          ValueType.DURATION,
          "Sync when a record has waited this long. Default: 100ms.");
  private static final Option<Integer> MAX_OPEN =
      Option.withDefault(
          "max-open-files",
          ValueType.COUNT,
          "50",
          "How many files a task keeps open. Further partitions wait in the spool.");
  private static final Option<Boolean> EXACTLY_ONCE =
      Option.withDefault(
          "exactly-once",
          ValueType.FLAG,
          "false",
          "Write each record once, also after a crash. For records from kafka or files.");
  private static final Option<String> PREFIX =
      Option.withDefault("prefix", ValueType.TEXT, "", "The start of each file name.");
  private static final Option<String> EXTENSION =
      Option.optional(
          "extension", ValueType.TEXT, "The end of each file name. Default: that of the format.");

  /** For the service loader. */
  public HdfsBoltType() {}

  @Override
  public List<String> names() {
    return HdfsOptions.NAMES;
  }

  @Override
  public Role role() {
    return Role.BOLT;
  }

  @Override
  public String summary() {
    return "Writes partitioned, rotated files to a local folder, HDFS, S3 or Azure.";
  }

  @Override
  public List<Option<?>> options() {
    List<Option<?>> all =
        new ArrayList<>(
            List.of(
                URL,
                PARTITION,
                EXACTLY_ONCE,
                ROTATE_SIZE,
                ROTATE_EVERY,
                MOVE_TO,
                SYNC_COUNT,
                SYNC_SIZE,
                SYNC_EVERY,
                MAX_OPEN,
                PREFIX,
                EXTENSION,
                KeytabOptions.KEYTAB,
                KeytabOptions.PRINCIPAL,
                HdfsOptions.HADOOP));
    // For the manual, the time options go after the partition, and the format options after the
    // URL.
    all.addAll(2, TimeOptions.ALL);
    all.addAll(1, FileFormatOptions.OPTIONS);
    return HdfsOptions.withObjectStoreOptions(all);
  }

  @Override
  public List<String> destinations(Options options) {
    return Stream.of(options.find(MOVE_TO), options.get(URL)).filter(Objects::nonNull).toList();
  }

  @Override
  public IComponent create(Options options) {
    String url = options.get(URL);
    for (Option<String> folder : List.of(URL, MOVE_TO)) {
      if (String.valueOf(options.find(folder)).matches(".*\\{.+}.*")) {
        throw new OptionException(
            folder,
            folder.name()
                + " takes no fields; for a folder for each value, use partition, as in partition:"
                + " \"{kind}\"");
      }
    }
    FileFormatOptions format = new FileFormatOptions(options);
    String extension = requireNonNullElse(options.find(EXTENSION), format.extension());
    FileBolt<?> bolt =
        format
            .bolt()
            .withFsUrl(url)
            .withTimes(TimeOptions.of(options))
            .withFileNameFormat(
                new DefaultFileNameFormat()
                    .withPath("")
                    .withPrefix(options.get(PREFIX))
                    .withExtension(
                        extension.isEmpty() || extension.startsWith(".")
                            ? extension
                            : "." + extension))
            .withRotationPolicy(rotation(options))
            .withSyncPolicy(sync(options))
            .withMaxOpenFiles(options.get(MAX_OPEN))
            .withExactlyOnce(writesOnce(options))
            .withHdfsClientSettings(HdfsOptions.clientSettings(options));

    String moveTo = HdfsOptions.moveDestination(options, MOVE_TO, url);
    if (moveTo != null) {
      bolt.addRotationAction(new MoveFileAction().toDestination(moveTo));
    }
    TemplatePartitioner partitioner = partitioner(options);
    TimeOptions.requireAmong(
        options,
        Stream.concat(partitioner.fields().stream(), format.timeColumns().stream())
            .distinct()
            .toList());
    return options.find(PARTITION) == null ? bolt : bolt.withPartitioner(partitioner);
  }

  @Override
  public List<String> warnings(Options options) {
    return new FileFormatOptions(options)
        .warnings(requireNonNullElse(options.find(TEMPLATE), ""), partitioner(options).fields());
  }

  @Override
  public Function<Tuple, String> destinationPreview(Options options) {
    TemplatePartitioner partitioner = partitioner(options);
    Function<Tuple, String> content =
        new FileFormatOptions(options).preview(TimeOptions.of(options), partitioner.fields());
    Path base = new Path(destinations(options).get(0));
    return tuple -> {
      String folder = partitioner.getPartitionPath(tuple);
      return FileSystems.describe(
              FileSystems.child(
                  base, PartitionPaths.check(folder, PartitionPaths.refusesColons(base))))
          + "/  "
          + content.apply(tuple);
    };
  }

  private static FileRotationPolicy rotation(Options options) {
    FileRotationPolicy size = new FileSizeRotationPolicy(options.get(ROTATE_SIZE));
    Duration age = options.find(ROTATE_EVERY);
    return age == null ? size : new AnyOfRotationPolicy(size, new TimedRotationPolicy(age));
  }

  private static SyncPolicy sync(Options options) {
    SyncPolicy[] policies =
        Stream.<Optional<? extends SyncPolicy>>of(
                Optional.ofNullable(options.find(SYNC_COUNT)).map(CountSyncPolicy::new),
                Optional.ofNullable(options.find(SYNC_SIZE)).map(SizeSyncPolicy::new),
                Optional.ofNullable(options.find(SYNC_EVERY)).map(TimedSyncPolicy::new))
            .flatMap(Optional::stream)
            .toArray(SyncPolicy[]::new);
    return policies.length == 0 ? new CountSyncPolicy(1000) : new AnyOfSyncPolicy(policies);
  }

  private static TemplatePartitioner partitioner(Options options) {
    TemplatePartitioner partitioner =
        requireNonNullElse(options.find(PARTITION), new TemplatePartitioner(""));
    partitioner.fields().forEach(field -> options.requireInputField(PARTITION, field));
    return partitioner.withTimes(TimeOptions.of(options));
  }

  @Override
  public boolean writesOnce(Options options) {
    return options.get(EXACTLY_ONCE);
  }

  @Override
  public @Nullable StoredSources readSources(
      Options options, Map<String, Object> conf, boolean mayConnect) throws IOException {
    if (!mayConnect && !options.get(URL).startsWith("file:")) {
      return null;
    }
    Path output = SinkSettings.resolveFolder(options.get(URL), "");
    FileSystem fs =
        FileSystems.open(
            output, FileSystems.configuration(conf, null, HdfsOptions.clientSettings(options)));
    try {
      return SourceRecord.read(fs, output);
    } finally {
      FileSystems.abandon(fs);
    }
  }

  @Override
  public boolean needsSourceType(Options options) {
    return FileFormatOptions.needsSourceType(options);
  }

  @Override
  public MessageDecoder.@Nullable Factory batchDecoder(Options options, SourceRecords records) {
    return new FileFormatOptions(options)
        .batchDecoding(
            records, requireNonNullElse(options.find(TEMPLATE), ""), writesOnce(options));
  }
}
