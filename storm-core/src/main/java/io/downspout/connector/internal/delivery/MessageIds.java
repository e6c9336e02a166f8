package io.downspout.connector.internal.delivery;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Gives deliveries the message ids that the old spouts had, for a subclass that looks at them. For
 * the spout's thread.
 *
 * @param <W> who watches their lanes
 */
public final class MessageIds<W> {
  private record Entry<W>(Object id, Delivery<W> delivery) {}

  /** Ids can be equal, as a message may have several tuples, or be read again before its ack. */
  private final Map<Object, List<Entry<W>>> inFlight = new HashMap<>();

  private long spare;

  /** Returns an id, which is good for one {@link #take}. */
  public Object issue(Delivery<W> delivery) {
    BiFunction<Long, Integer, Object> naming = delivery.lane.messageIds;
    Object id = naming == null ? delivery : naming.apply(delivery.position, delivery.failures);
    if (id instanceof Long && inFlight.containsKey(id)) {
      // Numbers start again on a new connection, and only their values tell them apart.
      id = --spare;
    }
    inFlight.computeIfAbsent(id, key -> new ArrayList<>(1)).add(new Entry<>(id, delivery));
    return id;
  }

  /** Returns the delivery of an id, or null if it has none in flight. */
  @SuppressWarnings("ReferenceEquality")
  public @Nullable Delivery<W> take(Object id) {
    List<Entry<W>> equal = inFlight.get(id);
    for (int i = 0; equal != null && i < equal.size(); i++) {
      if (equal.size() == 1) {
        inFlight.remove(id);
        return equal.get(0).delivery;
      }
      if (equal.get(i).id == id) {
        return equal.remove(i).delivery;
      }
    }
    return null;
  }
}
