package io.downspout.hdfs.trident;

import static java.util.Objects.requireNonNull;

import io.downspout.connector.SinkSetup;
import io.downspout.connector.StateWriter;
import io.downspout.connector.TimeSettings;
import io.downspout.connector.internal.tuple.TridentTupleAdapter;
import io.downspout.hdfs.common.NullPartitioner;
import io.downspout.hdfs.common.rotation.RotationAction;
import io.downspout.hdfs.internal.TaskIdentity;
import io.downspout.hdfs.internal.sink.RecordEncoder;
import io.downspout.hdfs.internal.sink.SinkSettings;
import io.downspout.hdfs.internal.sink.TransactionalSink;
import io.downspout.hdfs.internal.sink.layout.AvroLayout;
import io.downspout.hdfs.internal.sink.layout.Columns;
import io.downspout.hdfs.internal.sink.layout.FileRecord;
import io.downspout.hdfs.internal.sink.layout.Layout;
import io.downspout.hdfs.internal.sink.layout.SequenceLayout;
import io.downspout.hdfs.trident.format.DefaultFileNameFormat;
import io.downspout.hdfs.trident.format.DelimitedRecordFormat;
import io.downspout.hdfs.trident.format.FileNameFormat;
import io.downspout.hdfs.trident.format.RecordFormat;
import io.downspout.hdfs.trident.format.SequenceFormat;
import io.downspout.hdfs.trident.rotation.FileRotationPolicy;
import io.downspout.hdfs.trident.rotation.FileSizeRotationPolicy;
import io.downspout.record.internal.row.LeftOutKeyLog;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.io.SequenceFile;
import org.apache.storm.Config;
import org.apache.storm.task.IMetricsContext;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.FailedException;
import org.apache.storm.trident.operation.TridentCollector;
import org.apache.storm.trident.state.State;
import org.apache.storm.trident.tuple.TridentTuple;
import org.jspecify.annotations.Nullable;

/**
 * A Trident state that writes each batch to files exactly once, with a transactional or an opaque
 * spout. If a batch is replayed, the state first cuts its earlier attempt off the files. {@link
 * HdfsStateFactory} makes one for each partition, and Trident calls it on the executor's thread.
 */
public class HdfsState implements State {
  private final Options options;
  private final TransactionHook transactions;
  private final StateWriter<FileRecord> writer;

  HdfsState(
      Options options,
      Map<String, Object> conf,
      @Nullable IMetricsContext metrics,
      int partition,
      int partitions) {
    this.options = options;
    options.settings.update(options.fsUrl, options.configKey, options.rotationActions);
    options.fileNameFormat.prepare(conf, partition, partitions);
    options.rotationPolicy.start();
    Configuration hadoop = options.settings.hadoop(conf);
    Layout layout = options.layout(hadoop);
    // The sink needs only the partition's number from the task's identity.
    TransactionalSink sink =
        new TransactionalSink(
            options.settings.plan(
                hadoop,
                new TridentAdapters.FileNameFormatAdapter(options.fileNameFormat),
                layout.format(),
                new TridentAdapters.RotationPolicyAdapter(options.rotationPolicy),
                false,
                new TaskIdentity("", "", partition, "", 0, ""),
                partitions),
            String.valueOf(conf.get(Config.TOPOLOGY_NAME)));
    // The sync policy is empty, because each Trident batch is synced. A batch is written in parts
    // of
    // up to 32 MB.
    writer =
        new StateWriter<>(
            new SinkSetup<>(
                new RecordEncoder(
                    layout,
                    LeftOutKeyLog.uncounted("files"),
                    new NullPartitioner(),
                    new io.downspout.hdfs.bolt.sync.AnyOfSyncPolicy(),
                    false),
                sink,
                Integer.MAX_VALUE,
                32 << 20,
                null,
                1),
            conf,
            metrics);
    transactions =
        new TransactionHook(
            id -> writer.call(() -> sink.begin(id)), id -> writer.call(() -> sink.undo(id)));
    if (metrics instanceof TopologyContext task) {
      task.addTaskHook(transactions);
    }
  }

  @Override
  public void beginCommit(Long txId) {
    transactions.begin(txId);
  }

  /** Writes tuples, and returns once they are on disk. */
  public void updateState(List<TridentTuple> tuples, @Nullable TridentCollector collector) {
    options.writer = writer;
    try {
      options.execute(tuples);
    } catch (IOException e) {
      throw new FailedException(e);
    }
  }

  @Override
  public void commit(Long txId) {
    try {
      options.doCommit(txId);
    } catch (IOException e) {
      throw new FailedException(e);
    }
  }

  /** The base class of the state's options, which say what is written and where. */
  public abstract static class Options implements Serializable {
    private static final long serialVersionUID = 1L;

    final SinkSettings settings = new SinkSettings();
    private transient @Nullable StateWriter<FileRecord> writer;

    /** The URL of the file system. */
    protected @Nullable String fsUrl;

    /** The topology setting that holds a map of Hadoop settings, or null. */
    protected @Nullable String configKey;

    /** The actions that run on each finished file, in order. */
    @SuppressWarnings("NonApiType")
    protected ArrayList<RotationAction> rotationActions = new ArrayList<>();

    /** The folder and the names of the files. */
    protected FileNameFormat fileNameFormat = new DefaultFileNameFormat();

    /** When to start a new file. */
    protected FileRotationPolicy rotationPolicy =
        new FileSizeRotationPolicy(128, FileSizeRotationPolicy.Units.MB);

    Options() {}

    abstract Layout layout(Configuration hadoop);

    /** Writes some tuples of a batch, and returns once they are on disk. */
    public void execute(List<TridentTuple> tuples) throws IOException {
      requireNonNull(writer, "only the state calls this").write(tuples);
    }

    /**
     * Called when a batch is committed. Its tuples are already on disk, so by default this does
     * nothing.
     */
    public void doCommit(Long txId) throws IOException {}
  }

  /**
   * The setters for the options that all formats share.
   *
   * @param <O> the options' own class, which each setter returns
   */
  public abstract static class CommonOptions<O extends CommonOptions<O>> extends Options {
    private static final long serialVersionUID = 1L;

    CommonOptions() {}

    @SuppressWarnings("unchecked")
    private O self() {
      return (O) this;
    }

    /** Sets the file system. Required. */
    public O withFsUrl(String fsUrl) {
      this.fsUrl = fsUrl;
      return self();
    }

    /** Names the topology setting that holds a map of Hadoop settings. Default: none. */
    public O withConfigKey(String configKey) {
      this.configKey = configKey;
      return self();
    }

    /** Sets the output folder and the file names. Two states of one topology need two folders. */
    public O withFileNameFormat(FileNameFormat fileNameFormat) {
      this.fileNameFormat = fileNameFormat;
      return self();
    }

    /** Sets when to start a new file. Default: at 128 MB. */
    public O withRotationPolicy(FileRotationPolicy rotationPolicy) {
      this.rotationPolicy = rotationPolicy;
      return self();
    }

    /** Adds an action to run on each file once no batch in that file can be replayed. */
    public O addRotationAction(RotationAction action) {
      rotationActions.add(action);
      return self();
    }
  }

  /** The options for text or other delimited records, which are appended one after another. */
  public static class HdfsFileOptions extends CommonOptions<HdfsFileOptions> {
    private static final long serialVersionUID = 1L;

    /** How a tuple becomes bytes. */
    protected RecordFormat format = new DelimitedRecordFormat();

    /** Creates the options. */
    public HdfsFileOptions() {}

    /** Sets how a tuple becomes bytes. Default: {@link DelimitedRecordFormat}. */
    public HdfsFileOptions withRecordFormat(RecordFormat format) {
      this.format = format;
      return this;
    }

    /**
     * Has no effect. In Apache Storm's own state it sizes a copy during recovery, which this state
     * does not need.
     */
    public HdfsFileOptions withBufferSize(int sizeInBytes) {
      return this;
    }

    @Override
    Layout layout(Configuration hadoop) {
      return Layout.text(tuple -> format.format(TridentTupleAdapter.unwrap(tuple)), null, hadoop);
    }
  }

  /** The options for SequenceFiles. */
  public static class SequenceFileOptions extends CommonOptions<SequenceFileOptions> {
    private static final long serialVersionUID = 1L;

    private TridentAdapters.@Nullable SequenceFormatAdapter sequenceFormat;
    private SequenceFile.CompressionType compression = SequenceFile.CompressionType.RECORD;
    private String codecName = "default";

    /** Creates the options. */
    public SequenceFileOptions() {}

    /** Sets how a tuple becomes a key and a value. Required. */
    public SequenceFileOptions withSequenceFormat(SequenceFormat format) {
      sequenceFormat = new TridentAdapters.SequenceFormatAdapter(format);
      return this;
    }

    /** Sets what is compressed. Default: each record's value. */
    public SequenceFileOptions withCompressionType(SequenceFile.CompressionType compressionType) {
      compression = compressionType;
      return this;
    }

    /** Names a Hadoop codec. Default: {@code default}, which is deflate. */
    public SequenceFileOptions withCompressionCodec(String codec) {
      codecName = codec;
      return this;
    }

    @Override
    Layout layout(Configuration hadoop) {
      return SequenceLayout.of(sequenceFormat, compression, codecName, hadoop);
    }
  }

  /**
   * The options for Avro files. By default the state writes the record in each tuple's first field,
   * and records with different schemas go to different files.
   */
  public static class AvroFileOptions extends CommonOptions<AvroFileOptions> {
    private static final long serialVersionUID = 1L;

    private @Nullable Schema columns;
    private String codecName = "null";

    /** Creates the options. */
    public AvroFileOptions() {}

    /**
     * Builds a record of this schema from each tuple's named fields, rather than use the first
     * field.
     */
    public AvroFileOptions withSchema(Schema schema) {
      columns = schema;
      return this;
    }

    /** Names an Avro codec. Default: none. */
    public AvroFileOptions withCompressionCodec(String codec) {
      codecName = codec;
      return this;
    }

    @Override
    Layout layout(Configuration hadoop) {
      return AvroLayout.of(new Columns(columns, TimeSettings.DEFAULT), codecName);
    }
  }
}
