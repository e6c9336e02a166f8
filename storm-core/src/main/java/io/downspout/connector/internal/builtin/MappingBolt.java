package io.downspout.connector.internal.builtin;

import static java.util.Objects.requireNonNull;

import io.downspout.connector.BadRecordException;
import io.downspout.connector.ConnectorMetrics;
import io.downspout.connector.DeadLetters;
import io.downspout.connector.FatalConnectorException;
import io.downspout.connector.Origins;
import io.downspout.connector.internal.model.PlainValueConverter;
import io.downspout.connector.internal.origin.Lineage;
import io.downspout.connector.internal.origin.OriginReader;
import io.downspout.connector.internal.origin.ValuesWithOrigin;
import io.downspout.connector.internal.report.TaskReporter;
import io.downspout.connector.internal.report.TupleAcker;
import io.downspout.connector.internal.settings.TaskContext;
import io.downspout.connector.internal.tuple.Ticks;
import io.downspout.connector.internal.value.DataflowContext;
import io.downspout.connector.internal.value.SourceRecords;
import java.io.Serializable;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.storm.task.OutputCollector;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.FailedException;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.topology.base.BaseRichBolt;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Tuple;
import org.apache.storm.tuple.Values;
import org.jspecify.annotations.Nullable;

/**
 * The bolt behind the YAML types {@code parse}, {@code route} and {@code transform}. It maps each
 * tuple to any number of tuples on one of its streams, emits those anchored to the input, and acks
 * the input. If a later bolt writes exactly once, each output also gets the input's {@linkplain
 * Origins origin}, its position in the source.
 *
 * <p>A tuple for which the {@link Mapper} throws becomes a dead letter. If the mapper needs a
 * service that is down, such as a schema registry, the bolt waits and retries. All of this happens
 * on the executor's thread.
 */
public final class MappingBolt extends BaseRichBolt {
  /**
   * The tuples that one input is mapped to, and their stream.
   *
   * @param filteredOut the indexes of the items of a split that made no tuple, or null if none. An
   *     item's origin has its index, so it stays the same when the filter is changed
   */
  public record Output(String stream, List<Values> tuples, @Nullable BitSet filteredOut) {
    public Output(String stream, List<Values> tuples) {
      this(stream, tuples, null);
    }
  }

  /** Maps one tuple. It throws as an {@link io.downspout.connector.Encoder} does. */
  public interface Mapper extends Serializable {
    Output apply(Tuple tuple);

    /**
     * Names the list whose items become tuples. It is empty if an input makes at most one tuple.
     */
    default String splitField() {
      return "";
    }
  }

  /** What a task has from {@link #prepare} on. */
  private record Prepared(OutputCollector collector, TupleAcker acker, OriginReader originReader) {}

  private static final long serialVersionUID = 1L;
  private final List<String> streams;
  private final Fields fields;
  private final Mapper mapper;

  /**
   * Whether exact values, which keep a number's digits and tell a missing key from null, are
   * converted to ordinary Java values for a consumer that does not accept them.
   */
  private final boolean makesPlain;

  private final boolean passesOrigins;
  private final boolean passesType;
  private transient @Nullable Prepared prepared;

  public MappingBolt(DataflowContext dataflow, List<String> streams, Fields fields, Mapper mapper) {
    this.streams = streams;
    passesType = dataflow.emitsType();
    this.fields =
        passesType
            ? new Fields(
                Stream.concat(fields.toList().stream(), Stream.of(SourceRecords.TYPE_FIELD))
                    .toList())
            : fields;
    this.mapper = mapper;
    passesOrigins = !dataflow.writtenOnceTo().isEmpty();
    // Values from a user's class are passed on unchanged, including its BigDecimals and maps. Only
    // exact values are made plain.
    makesPlain = !dataflow.emitsExact() && dataflow.getsExact();
  }

  @Override
  public void prepare(
      Map<String, Object> conf, TopologyContext context, OutputCollector collector) {
    prepared =
        new Prepared(
            collector,
            new TupleAcker(collector, new TaskReporter(conf, context, collector)),
            new OriginReader());
    // Every built-in bolt has the same metrics, so that a query over all of them has no gaps. These
    // are constant here, as this bolt has no connection, and writes and buffers nothing.
    TaskContext task = new TaskContext(context);
    List.of(
            ConnectorMetrics.WRITTEN,
            ConnectorMetrics.BYTES_WRITTEN,
            ConnectorMetrics.BATCHES,
            ConnectorMetrics.RETRIED,
            ConnectorMetrics.OUTAGES)
        .forEach(task::counter);
    task.gauge(ConnectorMetrics.CONNECTED, () -> 1);
    task.gauge(ConnectorMetrics.PENDING, () -> 0);
  }

  @Override
  public void execute(Tuple tuple) {
    Prepared task = requireNonNull(prepared);
    if (Ticks.isTick(tuple)) {
      task.collector().ack(tuple);
      return;
    }
    if (task.acker().ackIfDeadLetter(tuple)) {
      return;
    }
    Output output;
    try {
      output = task.acker().waitOutOutages(tuple, task.originReader().view(tuple), this::map);
    } catch (FatalConnectorException e) {
      throw e;
    } catch (FailedException e) {
      task.acker().failUnlessStopping(tuple);
      return;
    } catch (RuntimeException | StackOverflowError e) {
      task.acker().reject(tuple, BadRecordException.reasonOf(e), 1);
      return;
    }
    for (Values values : output.tuples()) {
      task.collector().emit(output.stream(), tuple, values);
    }
    task.collector().ack(tuple);
  }

  private Output map(Tuple tuple) {
    Output output = mapper.apply(tuple);
    if (makesPlain) {
      output.tuples().forEach(PlainValueConverter::inPlace);
    }
    if (passesType) {
      output.tuples().forEach(values -> values.add(OriginReader.typeOf(tuple)));
    }
    BitSet filteredOut = output.filteredOut();
    for (int i = 0, index = 0; passesOrigins && i < output.tuples().size(); i++, index++) {
      index = filteredOut == null ? index : filteredOut.nextClearBit(index);
      output.tuples().get(i).add(OriginReader.originOfOutput(tuple, index, i));
    }
    return output;
  }

  @Override
  public void declareOutputFields(OutputFieldsDeclarer declarer) {
    declarer.declareStream(DeadLetters.STREAM, DeadLetters.FIELDS);
    streams.forEach(
        stream ->
            declarer.declareStream(
                stream, passesOrigins ? ValuesWithOrigin.withOriginField(fields) : fields));
  }

  @Override
  public Map<String, Object> getComponentConfiguration() {
    return passesOrigins
        ? new HashMap<>(Map.of(Lineage.SPLIT_SETTING, mapper.splitField()))
        : new HashMap<>();
  }
}
