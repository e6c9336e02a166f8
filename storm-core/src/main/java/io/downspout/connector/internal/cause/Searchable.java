package io.downspout.connector.internal.cause;

import java.io.IOException;

/**
 * What the search for a breaking record has to know of a sink.
 *
 * @param <R> the record type
 */
public interface Searchable<R> {
  /**
   * Throws unless the partition or shard of a record is up. Without this, one that is down would
   * look like a record that the system cannot take.
   */
  default void checkPartOf(R record) throws IOException {}

  /** Whether the system's taking one record shows that it had no reason to fail on another. */
  default boolean vouchesFor(R taken, R suspect) {
    return true;
  }

  /**
   * Whether a later record may be written before an earlier one, as they change different things.
   */
  default boolean mayPass(R later, R earlier) {
    return true;
  }

  /** Whether a record that is stored may be written once more, to see that writes work. */
  default boolean mayRepeat(R record) {
    return true;
  }
}
