package io.downspout.runtime.internal.tuple;

import io.downspout.connector.internal.tuple.FieldAccess;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.storm.generated.GlobalStreamId;
import org.apache.storm.task.GeneralTopologyContext;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.MessageId;
import org.jspecify.annotations.Nullable;

/** One delivery of some values to one task. */
public final class LocalTuple extends FieldAccess {
  private final StreamSource source;
  private final List<Object> values;

  /** The only tree that this tuple belongs to; null if there is none, or there are several. */
  public final @Nullable Tree tree;

  public final int spoutTask;
  public final @Nullable Roots roots;

  /** This tuple's edge in {@link #tree}, and the edges to children emitted by the executor. */
  public long edges;

  /** The edges to children emitted by other threads, under the collector's lock. */
  public long foreignEdges;

  /** Set by the first ack or fail, so that a second ack changes nothing. */
  public boolean settled;

  public LocalTuple(
      StreamSource source, List<Object> values, @Nullable Tree tree, int spoutTask, long edge) {
    this.source = source;
    this.values = values;
    this.tree = tree;
    this.spoutTask = spoutTask;
    this.roots = null;
    this.edges = edge;
  }

  public LocalTuple(StreamSource source, List<Object> values, @Nullable Roots roots) {
    this.source = source;
    this.values = values;
    this.tree = null;
    this.spoutTask = 0;
    this.roots = roots;
  }

  public boolean isAnchored() {
    return tree != null || roots != null;
  }

  /** Whether a spout may still be waiting for this tuple. A stale answer errs towards yes. */
  public boolean isAwaited() {
    if (settled) {
      return false;
    }
    return tree != null
        ? !tree.finished
        : roots != null && roots.shares.keySet().stream().anyMatch(t -> !t.finished);
  }

  @Override
  public List<Object> getValues() {
    return values;
  }

  @Override
  public Fields getFields() {
    return source.fields();
  }

  @Override
  public GlobalStreamId getSourceGlobalStreamId() {
    return new GlobalStreamId(source.component(), source.stream());
  }

  @Override
  public String getSourceComponent() {
    return source.component();
  }

  @Override
  public int getSourceTask() {
    return source.task();
  }

  @Override
  public String getSourceStreamId() {
    return source.stream();
  }

  @Override
  public GeneralTopologyContext getContext() {
    return source.context();
  }

  /** Built on demand, for components that ask whether a tuple is anchored or want to print it. */
  @Override
  public MessageId getMessageId() {
    Map<Long, Long> ids = new HashMap<>();
    if (tree != null) {
      ids.put(idOf(tree, spoutTask), (long) System.identityHashCode(this));
    } else if (roots != null) {
      roots.shares.forEach((root, share) -> ids.put(idOf(root, share.spoutTask), share.edges));
    }
    return new StormTuples.Handle(this, ids);
  }

  private static long idOf(Tree tree, int spoutTask) {
    return (long) spoutTask << Integer.SIZE | System.identityHashCode(tree);
  }

  @Override
  public String toString() {
    return "source: "
        + source.component()
        + ":"
        + source.task()
        + ", stream: "
        + source.stream()
        + ", "
        + values;
  }
}
