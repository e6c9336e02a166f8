package io.downspout.connector.internal.value;

import io.downspout.connector.internal.origin.ValuesWithOrigin;
import java.io.Serializable;

/**
 * How a built-in spout makes tuples of its records. The command line gives this to the bolts that
 * get those tuples unchanged, so that they can take the records' own type, or decode them in
 * batches.
 *
 * @param fields the spout's fields, with their paths in a record
 * @param metadata the fields after those, with the names of the parts that they hold
 */
public record SourceRecords(Encoding encoding, FieldSelection fields, FieldSelection metadata)
    implements Serializable {
  /** See {@link ValuesWithOrigin#TYPE_FIELD}. */
  public static final String TYPE_FIELD = ValuesWithOrigin.TYPE_FIELD;

  /** What the records are. */
  public enum Encoding {
    /** JSON, which has no type, and can be decoded in batches. */
    JSON,
    /** Avro messages, which have a type, and can be decoded in batches. */
    AVRO,
    /** Any other records that have a type. */
    TYPED
  }

  /**
   * A payload format that knows its records' type, and has it as its last field if it {@linkplain
   * DataflowContext#emitsType is to}.
   */
  public interface TypedFormat {
    Encoding encoding();
  }

  public boolean hasType() {
    return encoding != Encoding.JSON;
  }

  public boolean hasBatches() {
    return encoding != Encoding.TYPED;
  }
}
