package io.downspout.connector.internal.model;

import java.util.ArrayList;
import org.jspecify.annotations.Nullable;

/**
 * The values of several headers of one name, in their order. Kafka's bolt writes a header for each
 * of them, where it writes any other list as JSON. Every other format sees an ordinary list.
 */
public final class RepeatedHeader extends ArrayList<@Nullable Object> {
  private static final long serialVersionUID = 1L;

  /** Creates an empty list. Kryo calls this too. */
  public RepeatedHeader() {}
}
