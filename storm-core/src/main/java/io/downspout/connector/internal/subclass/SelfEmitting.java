package io.downspout.connector.internal.subclass;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The values of a tuple that a subclass's own method is to emit. */
public abstract class SelfEmitting extends ArrayList<Object> {
  private static final long serialVersionUID = 1L;

  protected SelfEmitting(List<Object> values) {
    super(values);
  }

  /** Has these values emitted, perhaps with an origin after them. For the spout's thread. */
  public abstract void emit(List<Object> values, @Nullable Object messageId);
}
