package io.downspout.connector.internal.shape;

import io.downspout.connector.ConnectorBolt;
import io.downspout.connector.internal.subclass.BuiltIn;
import org.apache.storm.Constants;
import org.apache.storm.tuple.Tuple;
import org.apache.storm.utils.TupleUtils;

/**
 * The two methods of Storm's {@code BaseTickTupleAwareRichBolt}, for the bolts that once extended
 * it.
 */
@BuiltIn
public abstract class TickAwareBolt extends ConnectorBolt {
  private static final long serialVersionUID = 1L;

  protected TickAwareBolt() {}

  @Override
  public void execute(Tuple tuple) {
    if (tuple.getSourceTask() == Constants.SYSTEM_TASK_ID && TupleUtils.isTick(tuple)) {
      super.execute(tuple);
      onTickTuple(tuple);
    } else {
      process(tuple);
    }
  }

  /** Hears of a tick. */
  protected void onTickTuple(Tuple tuple) {}

  /** Writes a tuple that is no tick, and acks it once the system has confirmed it. */
  protected void process(Tuple tuple) {
    super.execute(tuple);
  }
}
