package io.downspout.hdfs.bolt;

import static java.util.Objects.requireNonNull;

import io.downspout.connector.ConnectorBolt;
import io.downspout.connector.ConnectorConfig;
import io.downspout.connector.ConnectorMetrics;
import io.downspout.connector.Encoder;
import io.downspout.connector.FatalConnectorException;
import io.downspout.connector.Sink;
import io.downspout.connector.SinkSetup;
import io.downspout.connector.TimeSettings;
import io.downspout.connector.internal.settings.TaskContext;
import io.downspout.connector.internal.subclass.BuiltIn;
import io.downspout.connector.internal.subclass.LockedCollector;
import io.downspout.connector.internal.subclass.Overrides;
import io.downspout.connector.internal.tuple.SerializedSetting;
import io.downspout.connector.internal.value.FieldSelection;
import io.downspout.hadoop.internal.HadoopIdentity;
import io.downspout.hadoop.internal.SecuredSystem;
import io.downspout.hadoopfs.internal.FileSystems;
import io.downspout.hdfs.bolt.format.DefaultFileNameFormat;
import io.downspout.hdfs.bolt.format.FileNameFormat;
import io.downspout.hdfs.bolt.rotation.FileRotationPolicy;
import io.downspout.hdfs.bolt.rotation.FileSizeRotationPolicy;
import io.downspout.hdfs.bolt.sync.CountSyncPolicy;
import io.downspout.hdfs.bolt.sync.SyncPolicy;
import io.downspout.hdfs.common.AbstractHDFSWriter;
import io.downspout.hdfs.common.NullPartitioner;
import io.downspout.hdfs.common.Partitioner;
import io.downspout.hdfs.common.TemplatePartitioner;
import io.downspout.hdfs.common.rotation.RotationAction;
import io.downspout.hdfs.internal.TaskIdentity;
import io.downspout.hdfs.internal.sink.FileSink;
import io.downspout.hdfs.internal.sink.OriginCheck;
import io.downspout.hdfs.internal.sink.RecordEncoder;
import io.downspout.hdfs.internal.sink.SinkPlan;
import io.downspout.hdfs.internal.sink.SinkSettings;
import io.downspout.hdfs.internal.sink.layout.Columns;
import io.downspout.hdfs.internal.sink.layout.Layout;
import io.downspout.hdfs.internal.sink.path.PartitionPaths;
import io.downspout.record.internal.row.FieldMapping;
import io.downspout.record.internal.row.LeftOutKeyLog;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.storm.Config;
import org.apache.storm.task.OutputCollector;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.tuple.Tuple;
import org.jspecify.annotations.Nullable;

/**
 * The base class of the file bolts. It holds their options, and gives the connector kit ({@link
 * ConnectorBolt}) the encoder and the sink that write the files.
 *
 * <p>The built-in bolts format each tuple on the executor's thread, and write it in a batch on the
 * writer's thread, which each task starts for its I/O. A subclass that overrides {@link
 * #getWriterKey}, {@link #makeNewWriter}, {@link #getBasePathForNextFile} or {@link
 * #rotateOutputFile} has its {@link Writer}s called for each tuple instead. The bolt then still
 * names the files, syncs, acks, and recovers after a failure.
 */
@BuiltIn
public abstract class AbstractHdfsBolt extends ConnectorBolt {
  private static final long serialVersionUID = 1L;
  private static final int MAX_BATCH_RECORDS = 65_536;
  private static final long MAX_BATCH_BYTES = 8 << 20;

  /** The URL of the file system. */
  protected @Nullable String fsUrl;

  /** The topology setting that holds a map of Hadoop settings, or null. */
  protected @Nullable String configKey;

  /** The folder and the names of the files. */
  protected FileNameFormat fileNameFormat = new DefaultFileNameFormat();

  /** When to sync. */
  protected SyncPolicy syncPolicy = new CountSyncPolicy(1000);

  /** When to start a new file. */
  protected FileRotationPolicy rotationPolicy =
      new FileSizeRotationPolicy(128, FileSizeRotationPolicy.Units.MB);

  /** The actions that run on each closed file, in order. */
  protected List<RotationAction> rotationActions = new ArrayList<>();

  /** Chooses the folder of each tuple, below the output folder. */
  protected Partitioner partitioner = new NullPartitioner();

  /** How often a failed write is retried at once. After that, the bolt pauses between attempts. */
  protected Integer fileRetryCount = 3;

  /** The seconds between ticks; 0 for none. */
  protected Integer tickTupleInterval = 15;

  /** How many files a task keeps open. */
  protected Integer maxOpenFiles = 50;

  /** Hadoop's settings. They are set before {@link #doPrepare}, which may change them. */
  protected transient @Nullable Configuration hdfsConfig;

  /**
   * A file system client for the subclass. It is set before {@link #doPrepare}, which may replace
   * it with a client of its own.
   */
  protected transient @Nullable FileSystem fs;

  /**
   * The open writers of a subclass, the least recently used first. Guarded by {@link #writeLock}.
   */
  protected transient Map<String, Writer> writers = new LinkedHashMap<>();

  /** The lock that is held during every call to a writer. */
  protected transient Object writeLock = new Object();

  /** The bytes that the writers of a subclass have been given. Guarded by {@link #writeLock}. */
  protected long offset;

  final SinkSettings settings = new SinkSettings();
  TimeSettings times = TimeSettings.DEFAULT;

  /** The fields to write, or null for all of them. */
  @Nullable FieldSelection selection;

  /** The client that the bolt opened for {@link #fs}, and so has to close. */
  private transient @Nullable FileSystem ownedClient;

  /** Null unless a subclass makes or rotates its own writers. */
  private transient @Nullable SubclassWriters subclassWriters;

  private transient @Nullable Layout layout;
  private transient @Nullable LeftOutKeyLog leftOut;

  /** Null unless the columns come from each record's own type. */
  private transient @Nullable FieldMapping sourceMapping;

  /** For subclasses. */
  public AbstractHdfsBolt() {}

  /** Prepares a subclass before anything is written. It runs under the bolt's Kerberos login. */
  protected abstract void doPrepare(
      Map<String, Object> conf, TopologyContext topologyContext, OutputCollector collector)
      throws IOException;

  /** Returns a key for a tuple. Tuples with the same key and the same partition share a file. */
  protected abstract String getWriterKey(Tuple tuple);

  /** Creates a file and returns its writer. The given tuple is written to it next. */
  protected abstract Writer makeNewWriter(Path path, Tuple tuple) throws IOException;

  /** Returns the path of a new file, whose first tuple is the given one. */
  protected Path getBasePathForNextFile(Tuple tuple) {
    try {
      return subclassWriters().journaledFiles().freePath(subclassWriters().partitionOf(tuple));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Closes a file whose tuples are durable, and runs the rotation actions. */
  protected void rotateOutputFile(Writer writer) throws IOException {
    writer.close();
    subclassWriters().journaledFiles().finish(writer.getFilePath());
  }

  /**
   * Returns the file format. Each built-in bolt overrides this; the default is a placeholder for a
   * subclass that brings its own writers.
   */
  Layout layout(Configuration hadoop) {
    return Layout.text(tuple -> new byte[0], null, hadoop);
  }

  /** Returns the columns for {@link #layout}, which have a fixed schema if one is given. */
  final Columns columns(@Nullable Schema schema) {
    return new Columns(schema, sourceMapping, times, requireNonNull(leftOut));
  }

  /** Creates a file in the bolt's built-in format, for a subclass that delegates to that format. */
  final AbstractHDFSWriter builtInWriter(Path path) throws IOException {
    return subclassWriters().newBuiltInWriter(requireNonNull(layout), path);
  }

  /**
   * Returns a tuple's writer key in the bolt's built-in format, which is the text of its schema.
   */
  final String builtInKey(Tuple tuple) {
    return String.valueOf(requireNonNull(layout).formatter().format("", tuple).schema());
  }

  private SubclassWriters subclassWriters() {
    return requireNonNull(subclassWriters, "only the bolt itself makes and rotates files");
  }

  private boolean hasOwnWriters() {
    return Overrides.any(
        this, "getWriterKey", "makeNewWriter", "rotateOutputFile", "getBasePathForNextFile");
  }

  @Override
  public void prepare(
      Map<String, Object> conf, TopologyContext context, OutputCollector collector) {
    writers = new LinkedHashMap<>(16, 0.75f, true);
    writeLock = new Object();
    fileNameFormat.prepare(conf, context);
    hdfsConfig = currentSettings().hadoop(conf);
    if (hasOwnWriters() || Overrides.any(this, "doPrepare", "prepare", "execute", "cleanup")) {
      this.collector = new OutputCollector(new LockedCollector(collector));
      prepareSubclass(conf, context, hdfsConfig, this.collector);
    }
    super.prepare(conf, context, collector);
  }

  /**
   * Sets up the protected fields as a subclass of Apache Storm's bolt expects them, and calls
   * {@link #doPrepare}.
   */
  private void prepareSubclass(
      Map<String, Object> conf,
      TopologyContext context,
      Configuration hadoop,
      OutputCollector lockedCollector) {
    // Hadoop's default client for the local disk cannot sync.
    hadoop.setIfUnset("fs.file.impl", RawLocalFileSystem.class.getName());
    hadoop.setBoolean("fs.file.impl.disable.cache", true);
    try {
      openClientIfMissing();
      try (HadoopIdentity identity = HadoopIdentity.of(SecuredSystem.HDFS, hadoop)) {
        identity.run(
            () -> {
              doPrepare(conf, context, lockedCollector);
              openClientIfMissing();
              return this;
            });
      }
    } catch (IOException e) {
      FileSystems.abandon(ownedClient);
      throw new UncheckedIOException(getClass().getName() + " cannot be prepared", e);
    }
  }

  /**
   * Opens a client for {@link #fs}, unless that is set or the URL is still unknown. It is called
   * again after {@code doPrepare}, because a subclass may set the URL only there.
   */
  final void openClientIfMissing() throws IOException {
    if (fs == null && fsUrl != null && hdfsConfig != null) {
      ownedClient =
          FileSystems.open(SinkSettings.resolveFolder(fsUrl, fileNameFormat.getPath()), hdfsConfig);
      fs = ownedClient;
    }
  }

  /**
   * Copies the protected fields, which a subclass may change, into the settings, and returns those.
   */
  private SinkSettings currentSettings() {
    settings.maxOpenFiles = maxOpenFiles;
    return settings.update(fsUrl, configKey, rotationActions);
  }

  @Override
  protected final SinkSetup<?> createSink(Map<String, Object> conf, TopologyContext context) {
    if (settings.exactlyOnce) {
      OriginCheck.checkInputs(context);
    }
    Configuration hadoop = hdfsConfig;
    if (hadoop == null) {
      fileNameFormat.prepare(conf, context);
      hadoop = currentSettings().hadoop(conf);
    }
    TaskContext task = new TaskContext(context);
    sourceMapping = SerializedSetting.read(conf, Columns.MAPPING_SETTING, FieldMapping.class);
    leftOut =
        new LeftOutKeyLog(
            task.componentId(),
            task.counter(ConnectorMetrics.KEYS_LEFT_OUT)::inc,
            partitioner instanceof TemplatePartitioner template ? template.fields() : List.of());
    layout = layout(hadoop).selecting(selection);
    SinkPlan plan =
        currentSettings()
            .plan(
                hadoop,
                fileNameFormat,
                layout.format(),
                rotationPolicy,
                !(partitioner instanceof NullPartitioner) || hasOwnWriters(),
                TaskIdentity.of(conf, context),
                task.taskCount());
    if (!hasOwnWriters()) {
      return setup(
          new RecordEncoder(
              layout,
              leftOut,
              partitioner,
              syncPolicy,
              PartitionPaths.refusesColons(plan.outputFolder())),
          new FileSink(plan, conf, context).withGauges(context));
    }
    if (settings.exactlyOnce || !plan.isAppendable()) {
      throw new FatalConnectorException(
          getClass().getName()
              + " makes or rotates its own writers, which exactly-once and Parquet do not allow;"
              + " use a rotation action or a partitioner");
    }
    subclassWriters = new SubclassWriters(this, plan, Overrides.any(this, "rotateOutputFile"));
    SubclassWriterSink sink =
        new SubclassWriterSink(this, plan, subclassWriters, ConnectorConfig.maxRecordBytes(conf));
    return setup(sink, sink);
  }

  private <R> SinkSetup<R> setup(Encoder<R> encoder, Sink<R> sink) {
    return new SinkSetup<>(
        encoder, sink, MAX_BATCH_RECORDS, MAX_BATCH_BYTES, syncPolicy.maxDelay(), fileRetryCount);
  }

  @Override
  public void cleanup() {
    super.cleanup();
    FileSystems.abandon(ownedClient);
    ownedClient = null;
  }

  @Override
  public Map<String, Object> getComponentConfiguration() {
    Map<String, Object> conf = new HashMap<>();
    if (tickTupleInterval > 0) {
      conf.put(Config.TOPOLOGY_TICK_TUPLE_FREQ_SECS, tickTupleInterval);
    }
    return conf;
  }
}
