package io.downspout.connector.internal.value;

import io.downspout.connector.internal.settings.SourceDescription;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What the command line knows about a component's place in its topology: what feeds it, and what
 * consumes its records. The command line's {@code Options} implement this, and built-in types get
 * at it with {@link #of} while the topology is built.
 */
public interface DataflowContext {
  /** The context for options that do not come from the command line. */
  DataflowContext PLAIN = new DataflowContext() {};

  /** Returns the context behind some options, or {@link #PLAIN}. */
  static DataflowContext of(Object options) {
    return options instanceof DataflowContext known ? known : PLAIN;
  }

  /**
   * Returns whether all consumers of the component's records accept exact values, which keep a
   * number's digits and tell a missing key from null.
   */
  default boolean emitsExact() {
    return false;
  }

  /**
   * Returns whether some of the component's inputs have the field {@code *}, which holds a whole
   * record as a map.
   */
  default boolean getsWholeRecords() {
    return false;
  }

  /** Returns whether some of the component's inputs have exact values. */
  default boolean getsExact() {
    return false;
  }

  /**
   * Returns whether some of the component's records come from a user's class, with the types that
   * the user chose.
   */
  default boolean isFedByClass() {
    return true;
  }

  /**
   * Returns the destinations that the component's records are written to exactly once. If there are
   * any, the component has to pass on each record's origin, its position in the source.
   */
  default List<String> writtenOnceTo() {
    return List.of();
  }

  /** Returns all the destinations of the component's records, if it is a spout. */
  default List<String> outputs() {
    return List.of();
  }

  /**
   * Registers a further service that the component needs, such as a schema registry, so that {@code
   * check --connect} tries it.
   *
   * @param probe returns the service's name, or throws if it cannot be used
   */
  default void needsService(Supplier<String> probe) {}

  /**
   * What an output says about a spout's position.
   *
   * @param position the consumer group or the lock folder to go on with
   * @param isNamed whether the user had named it
   * @param isInUse whether the output is known to have records from it
   * @param mayBeInUse whether the output has records from a source that it does not name
   */
  record Resumed(String position, boolean isNamed, boolean isInUse, boolean mayBeInUse) {}

  /**
   * Returns the position that a spout has used so far, or null if none is known. A spout whose
   * position has a default name asks this, as that name changes when the job is renamed or edited.
   *
   * @param proposed the spout with the position that it would have by default
   * @throws IllegalArgumentException if it cannot be told whether the job has run before
   */
  default @Nullable Resumed findPosition(SourceDescription proposed) {
    return null;
  }

  /** Declares a spout's source and its final position, which its outputs then store. */
  default void declareSource(SourceDescription source) {}

  /**
   * Whether a bolt needs the type of the component's records, which it then emits in {@link
   * SourceRecords#TYPE_FIELD}.
   */
  default boolean emitsType() {
    return false;
  }

  /** Declares what a spout's records are, and which of their values its fields hold. */
  default void declareRecords(SourceRecords.Encoding encoding, FieldSelection fields) {}

  /**
   * Returns how a bolt's tuples were made from typed records, or null unless all its inputs have
   * that in common.
   */
  default @Nullable SourceRecords typedInput() {
    return null;
  }

  /** Gives the component a setting that is no option of the user's. */
  default void configure(String key, Object value) {}

  /** Returns how many records {@code downspout preview} shows, or 0 if this is no preview. */
  default int previewCount() {
    return 0;
  }
}
