package io.downspout.connector.internal.shape;

import io.downspout.connector.Batch;
import io.downspout.connector.ConnectorBolt;
import io.downspout.connector.Encoder;
import io.downspout.connector.Origins;
import io.downspout.connector.Sink;
import io.downspout.connector.SinkSetup;
import io.downspout.connector.internal.model.Plain;
import io.downspout.connector.internal.origin.Tagged;
import io.downspout.connector.internal.value.Wiring;
import io.downspout.connector.option.Options;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Tuple;
import org.apache.storm.tuple.Values;

/**
 * A bolt that turns each tuple into others, on one of its streams. A tuple that it cannot turn is a
 * dead letter.
 */
public final class Relay extends ConnectorBolt {
  /** What becomes of one tuple. */
  public record Output(String stream, List<Values> tuples) {}

  /** Turns tuples. */
  public interface Step extends Serializable {
    Output apply(Tuple tuple);
  }

  private static final long serialVersionUID = 1L;
  private final List<String> streams;
  private final Fields fields;
  private final Step step;
  private final boolean makesPlain;
  private final boolean passesOrigins;

  public Relay(Options options, List<String> streams, Fields fields, Step step) {
    this.streams = streams;
    this.fields = fields;
    this.step = step;
    // What a user's class emits goes on as it is, as its BigDecimals and maps always have.
    Wiring wiring = Wiring.of(options);
    passesOrigins = !wiring.writtenOnceTo().isEmpty();
    makesPlain = !wiring.emitsExact() && wiring.getsExact();
  }

  @Override
  protected SinkSetup<?> createSink(Map<String, Object> conf, TopologyContext context) {
    return new SinkSetup<>(
        Encoder.eager(this::turn, output -> 0, tuple -> true), new Onward(), 1000);
  }

  private Output turn(Tuple tuple) {
    Output output = step.apply(tuple);
    if (makesPlain) {
      output.tuples().forEach(Plain::inPlace);
    }
    for (int i = 0; passesOrigins && i < output.tuples().size(); i++) {
      output.tuples().get(i).add(Origins.passOn(tuple, i));
    }
    return output;
  }

  @Override
  public void declareOutputFields(OutputFieldsDeclarer declarer) {
    super.declareOutputFields(declarer);
    streams.forEach(
        stream -> declarer.declareStream(stream, passesOrigins ? Tagged.fields(fields) : fields));
  }

  private static final class Onward implements Sink<Output> {
    @Override
    public void write(Batch<Output> batch) {
      for (int i = 0; i < batch.size(); i++) {
        batch.answer(i, batch.get(i).stream(), batch.get(i).tuples());
      }
    }

    @Override
    public String describe() {
      return "";
    }

    @Override
    public void connect() {}

    @Override
    public void disconnect() {}

    @Override
    public void close() {}
  }
}
