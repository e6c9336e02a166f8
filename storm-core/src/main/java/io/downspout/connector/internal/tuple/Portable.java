package io.downspout.connector.internal.tuple;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** A value of the kit's own, which may stand in a dead letter as it is. */
public interface Portable extends Serializable {
  /** Returns the value that a Java bolt gets in its place. */
  @Nullable Object plain();
}
