package io.downspout.connector;

import static java.util.Objects.requireNonNull;

import io.downspout.connector.internal.delivery.Delivery;
import io.downspout.connector.internal.origin.Origin;
import io.downspout.connector.internal.origin.OriginSerializer;
import io.downspout.connector.internal.origin.ReplayableSource;
import io.downspout.connector.internal.origin.ValuesWithOrigin;
import io.downspout.connector.internal.rows.RowBatch;
import io.downspout.connector.internal.rows.RowBatchSerializer;
import io.downspout.connector.internal.settings.Settings;
import io.downspout.connector.internal.subclass.BuiltIn;
import io.downspout.connector.internal.subclass.Overrides;
import io.downspout.connector.internal.tuple.ToStringSerializer;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.storm.Config;
import org.apache.storm.generated.StreamInfo;
import org.apache.storm.spout.SpoutOutputCollector;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.topology.OutputFieldsGetter;
import org.apache.storm.topology.base.BaseRichSpout;
import org.apache.storm.tuple.Fields;
import org.jspecify.annotations.Nullable;

/**
 * The base class of spouts that read from an external system. A subclass supplies a {@link Source}.
 * The connector kit adds retries, reconnects, dead letters and metrics, and lets the source commit
 * a record only once that has been acked.
 *
 * <p>Storm calls the spout on the executor's thread. Each task calls its source on a second thread,
 * the source's thread.
 */
@BuiltIn
public abstract class ConnectorSpout extends BaseRichSpout {
  private static final long serialVersionUID = 1L;

  /** The task's collector, from {@link #open} on. */
  protected transient @Nullable SpoutOutputCollector collector;

  private boolean singleStream;

  /** Whether each tuple gets its origin, the record's position in the source, as a last field. */
  private boolean givesOrigins;

  private transient @Nullable SourceTask task;
  private transient boolean isClosed;

  /** For subclasses. */
  protected ConnectorSpout() {}

  /** Validates the options, and creates the source of one task. It must not connect. */
  protected abstract SourceSetup createSource(Map<String, Object> conf, TopologyContext context);

  /** Declares the streams that records go to; the kit adds the dead-letter stream. */
  protected abstract void declareStreams(OutputFieldsDeclarer declarer);

  @Override
  public void declareOutputFields(OutputFieldsDeclarer declarer) {
    if (givesOrigins) {
      declaredStreams()
          .forEach(
              (stream, info) ->
                  declarer.declareStream(
                      stream,
                      info.is_direct(),
                      ValuesWithOrigin.withOriginField(new Fields(info.get_output_fields()))));
    } else {
      declareStreams(declarer);
    }
    if (!singleStream) {
      declarer.declareStream(DeadLetters.STREAM, DeadLetters.FIELDS);
    }
  }

  /**
   * Registers the Kryo serializers of what the spout emits. That includes its message ids, which
   * cross workers when Storm's event logger is on.
   */
  @Override
  public Map<String, Object> getComponentConfiguration() {
    Map<String, Object> conf = new HashMap<>();
    Map<String, String> serializers = new HashMap<>(kryoSerializers());
    serializers.put(Delivery.class.getName(), ToStringSerializer.class.getName());
    serializers.put(RowBatch.class.getName(), RowBatchSerializer.class.getName());
    if (givesOrigins) {
      serializers.put(Origin.class.getName(), OriginSerializer.class.getName());
      conf.put(Origin.SETTING, true);
    }
    conf.put(Config.TOPOLOGY_KRYO_REGISTER, List.of(serializers));
    return conf;
  }

  /**
   * Returns the Kryo serializers for the emitted types that Storm does not know. Keys and values
   * are class names.
   */
  protected Map<String, String> kryoSerializers() {
    return Map.of();
  }

  /**
   * Adds each record's origin, its position in the source, as the field {@link Origins#FIELD}. A
   * bolt that writes exactly once needs it. Only the Kafka spout and the file spout support this.
   */
  public final ConnectorSpout withOrigins() {
    givesOrigins = true;
    return this;
  }

  /** Leaves out the dead-letter stream, as Trident takes only spouts that have one stream. */
  public final ConnectorSpout withoutDeadLetterStream() {
    singleStream = true;
    return this;
  }

  /**
   * Checks that the system can be used, without reading from it, and returns the system's name.
   * Throws if the system cannot be reached or used.
   */
  public final String probe(Map<String, Object> conf, TopologyContext context) throws IOException {
    return ManagedConnection.probe(createSource(conf, context).source());
  }

  @Override
  public void open(
      Map<String, Object> conf, TopologyContext context, SpoutOutputCollector collector) {
    Map<String, Object> taskConf = new HashMap<>(conf);
    taskConf.put(Origin.SETTING, givesOrigins);
    SourceSetup setup = createSource(taskConf, context);
    if (givesOrigins && !(setup.source() instanceof ReplayableSource && setup.anchored())) {
      throw new FatalConnectorException(
          context.getThisComponentId()
              + " cannot give origins, as "
              + (setup.anchored()
                  ? "its system has no positions to read again from"
                  : "it does not wait for acks"));
    }
    if (givesOrigins && "0".equals(new Settings(conf).text(Config.TOPOLOGY_ACKER_EXECUTORS))) {
      throw new FatalConnectorException(Origin.NEEDS_ACKERS);
    }
    this.collector = collector;
    isClosed = false;
    Map<String, Fields> fieldsByStream = new HashMap<>();
    task =
        new SourceTask(
            setup,
            taskConf,
            context,
            collector,
            stream -> fieldsByStream.computeIfAbsent(stream, this::declaredFields),
            Overrides.any(this, "open", "nextTuple", "ack", "fail", "emit"));
    context.setTaskData(Overrides.CLOSE_ACTION_KEY, (Runnable) this::closeTask);
  }

  /** Returns the streams as the subclass declares them, without origins and dead letters. */
  private Map<String, StreamInfo> declaredStreams() {
    OutputFieldsGetter declarer = new OutputFieldsGetter();
    declareStreams(declarer);
    return declarer.getFieldsDeclaration();
  }

  private Fields declaredFields(String stream) {
    return new Fields(requireNonNull(declaredStreams().get(stream)).get_output_fields());
  }

  private SourceTask task() {
    if (task == null) {
      throw new FatalConnectorException(
          getClass().getName() + " is not open; its open has to call super.open");
    }
    return task;
  }

  @Override
  public void nextTuple() {
    task().next();
  }

  @Override
  public void ack(Object messageId) {
    task().ack(messageId);
  }

  @Override
  public void fail(Object messageId) {
    task().fail(messageId);
  }

  @Override
  public void activate() {
    if (task != null) {
      task.setActive(true);
    }
  }

  @Override
  public void deactivate() {
    if (task != null) {
      task.setActive(false);
    }
  }

  /** Commits what is finished, and closes the source. */
  @Override
  public void close() {
    closeTask();
  }

  private void closeTask() {
    if (task != null && !isClosed) {
      isClosed = true;
      task.close();
    }
  }

  /**
   * Returns whether the source has no more records, and every record that it gave is finished. Call
   * it on the executor's thread.
   */
  public final boolean isDry() {
    return task != null && task.isDry();
  }
}
