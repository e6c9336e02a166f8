package io.downspout.runtime.internal.tuple;

import java.util.Map;
import org.apache.storm.tuple.MessageId;
import org.apache.storm.tuple.Tuple;
import org.apache.storm.tuple.TupleImpl;
import org.jspecify.annotations.Nullable;

/**
 * Dresses tuples as Storm's own class. Stateful bolts store whole tuples, and their serializer
 * knows only that one, which also keeps the stored state readable on a cluster.
 */
public final class StormTuples {
  /**
   * Leads from a copy of a tuple that keeps its id, as one with a further field does, back to the
   * tuple.
   */
  static final class Handle extends MessageId {
    private final LocalTuple tuple;

    Handle(LocalTuple tuple, Map<Long, Long> ids) {
      super(ids);
      this.tuple = tuple;
    }
  }

  private StormTuples() {}

  public static Tuple wrap(LocalTuple tuple) {
    return new TupleImpl(
        tuple.getContext(),
        tuple.getValues(),
        tuple.getSourceComponent(),
        tuple.getSourceTask(),
        tuple.getSourceStreamId(),
        tuple.getMessageId());
  }

  /** Returns the runtime's tuple behind one, or null if it did not come from this run's queues. */
  public static @Nullable LocalTuple unwrap(@Nullable Tuple tuple) {
    if (tuple instanceof LocalTuple local) {
      return local;
    }
    return tuple != null && tuple.getMessageId() instanceof Handle handle ? handle.tuple : null;
  }
}
