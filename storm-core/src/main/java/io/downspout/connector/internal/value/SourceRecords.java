package io.downspout.connector.internal.value;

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
  /**
   * The hidden field in which a spout passes on each record's type, as the JSON of an Avro schema.
   * It has the field only if a bolt needs it.
   */
  public static final String TYPE_FIELD = "__type";

  /** What the records are. */
  public enum Encoding {
    /** JSON, which has no type, and can be decoded in batches. */
    JSON,
    /** Avro messages, which have a type, and can be decoded in batches. */
    AVRO,
    /** Any other records that have a type. */
    TYPED
  }

  public boolean hasType() {
    return encoding != Encoding.JSON;
  }

  public boolean hasBatches() {
    return encoding != Encoding.TYPED;
  }
}
