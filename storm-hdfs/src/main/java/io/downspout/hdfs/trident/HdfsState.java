package io.downspout.hdfs.trident;

import io.downspout.connector.SinkSetup;
import io.downspout.connector.StateWriter;
import io.downspout.connector.TimeSettings;
import io.downspout.connector.internal.tuple.TridentInput;
import io.downspout.hdfs.common.NullPartitioner;
import io.downspout.hdfs.common.rotation.RotationAction;
import io.downspout.hdfs.internal.Claimant;
import io.downspout.hdfs.internal.sink.RecordEncoder;
import io.downspout.hdfs.internal.sink.SinkSettings;
import io.downspout.hdfs.internal.sink.TransactionalSink;
import io.downspout.hdfs.internal.sink.layout.AvroLayout;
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
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.io.SequenceFile;
import org.apache.storm.Config;
import org.apache.storm.task.IMetricsContext;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.trident.operation.TridentCollector;
import org.apache.storm.trident.state.State;
import org.apache.storm.trident.tuple.TridentTuple;
import org.jspecify.annotations.Nullable;

/** Writes each batch to files exactly once, with a transactional or an opaque spout. */
public class HdfsState implements State {
  private final Transactions transactions;
  private final StateWriter<FileRecord> writer;

  HdfsState(
      Options options,
      Map<String, Object> conf,
      @Nullable IMetricsContext metrics,
      int partition,
      int partitions) {
    options.names.prepare(conf, partition, partitions);
    options.rotation.start();
    Configuration hadoop = options.settings.hadoop(conf);
    Layout layout = options.layout(hadoop);
    TransactionalSink sink =
        new TransactionalSink(
            options.settings.plan(
                hadoop,
                new Twins.Names(options.names),
                layout.packing(),
                new Twins.Rotation(options.rotation),
                new Claimant("", "", partition, "", 0, ""),
                partitions),
            String.valueOf(conf.get(Config.TOPOLOGY_NAME)));
    writer =
        new StateWriter<>(
            new SinkSetup<>(
                new RecordEncoder(
                    layout.formatter(),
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
        new Transactions(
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
    writer.write(tuples);
  }

  @Override
  public void commit(Long txId) {}

  /** What is written, and where. */
  public abstract static class Options implements Serializable {
    private static final long serialVersionUID = 1L;

    final SinkSettings settings = new SinkSettings();
    FileNameFormat names = new DefaultFileNameFormat();
    FileRotationPolicy rotation = new FileSizeRotationPolicy(128, FileSizeRotationPolicy.Units.MB);

    Options() {}

    abstract Layout layout(Configuration hadoop);
  }

  /**
   * The options of every format.
   *
   * @param <O> the options' own class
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
      settings.fsUrl = fsUrl;
      return self();
    }

    /** Names the topology setting that holds a map of Hadoop settings. Default: none. */
    public O withConfigKey(String configKey) {
      settings.configKey = configKey;
      return self();
    }

    /** Sets the output folder and the file names. Two states of one topology need two folders. */
    public O withFileNameFormat(FileNameFormat fileNameFormat) {
      names = fileNameFormat;
      return self();
    }

    /** Sets when to start a new file. Default: at 128 MB. */
    public O withRotationPolicy(FileRotationPolicy rotationPolicy) {
      rotation = rotationPolicy;
      return self();
    }

    /** Adds something to do with each file once no batch in it can be replayed. */
    public O addRotationAction(RotationAction action) {
      settings.actions.add(action);
      return self();
    }
  }

  /** Records end to end. */
  public static class HdfsFileOptions extends CommonOptions<HdfsFileOptions> {
    private static final long serialVersionUID = 1L;

    private RecordFormat format = new DelimitedRecordFormat();

    /** Creates the options. */
    public HdfsFileOptions() {}

    /** Sets how a tuple becomes bytes. Default: {@link DelimitedRecordFormat}. */
    public HdfsFileOptions withRecordFormat(RecordFormat format) {
      this.format = format;
      return this;
    }

    /** Has no effect: it sized the copy that recovery no longer makes. */
    public HdfsFileOptions withBufferSize(int sizeInBytes) {
      return this;
    }

    @Override
    Layout layout(Configuration hadoop) {
      return Layout.text(tuple -> format.format(TridentInput.unwrap(tuple)), null, hadoop);
    }
  }

  /** SequenceFiles. */
  public static class SequenceFileOptions extends CommonOptions<SequenceFileOptions> {
    private static final long serialVersionUID = 1L;

    private Twins.@Nullable Pairs pairs;
    private SequenceFile.CompressionType compression = SequenceFile.CompressionType.RECORD;
    private String codecName = "default";

    /** Creates the options. */
    public SequenceFileOptions() {}

    /** Sets how a tuple becomes a key and a value. Required. */
    public SequenceFileOptions withSequenceFormat(SequenceFormat format) {
      pairs = new Twins.Pairs(format);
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
      return SequenceLayout.of(pairs, compression, codecName, hadoop);
    }
  }

  /** Avro files of the record in each tuple's first field, a file for each schema. */
  public static class AvroFileOptions extends CommonOptions<AvroFileOptions> {
    private static final long serialVersionUID = 1L;

    private @Nullable Schema columns;
    private String codecName = "null";

    /** Creates the options. */
    public AvroFileOptions() {}

    /** Writes the tuple's named fields as a record of this schema instead. */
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
      return AvroLayout.of(columns, TimeSettings.DEFAULT, codecName);
    }
  }
}
