package io.downspout.connector.internal.origin;

import io.downspout.connector.internal.tuple.TupleView;
import java.util.List;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Tuple;
import org.jspecify.annotations.Nullable;

/**
 * Reads the {@link Origin} of tuples (a record's position in its source), and hides that field from
 * encoders and formats. An instance caches what it has learned about the last stream, so it belongs
 * to one thread. Any thread may call the static methods.
 */
public final class OriginReader {
  /** A tuple without its origin. It cannot be acked. */
  private static final class View extends TupleView {
    final Tuple original;

    View(Tuple original, Fields fields, List<Object> values) {
      super(original, fields, values);
      this.original = original;
    }
  }

  private @Nullable Fields cachedFields;
  private Fields visibleFields = new Fields();
  private int originIndex = -1;
  private boolean hidesFields;
  private @Nullable String component;
  private @Nullable String stream;
  private long streamHash;

  /** Returns the tuple that a view was made from, or the argument if that is no view. */
  public static Tuple unwrap(Tuple tuple) {
    return tuple instanceof View view ? view.original : tuple;
  }

  /**
   * Returns a view of a tuple without its origin and its type, or the tuple itself if it has
   * neither.
   */
  public Tuple view(Tuple tuple) {
    indexIn(tuple);
    if (!hidesFields) {
      return tuple;
    }
    if (tuple.getValues() instanceof ValuesWithOrigin withOrigin
        && originIndex == withOrigin.values.size()
        && originIndex == visibleFields.size()) {
      return new View(tuple, visibleFields, withOrigin.values);
    }
    return new View(tuple, visibleFields, tuple.select(visibleFields));
  }

  /** Returns the type that a tuple or a view of it carries, or null. */
  public static @Nullable String typeOf(Tuple tuple) {
    Tuple original = unwrap(tuple);
    return original.contains(ValuesWithOrigin.TYPE_FIELD)
            && original.getValueByField(ValuesWithOrigin.TYPE_FIELD) instanceof String type
        ? type
        : null;
  }

  /** Returns the origin of a tuple that has the field. */
  public Origin originOf(Tuple tuple) {
    return requireOrigin(tuple.getValue(indexIn(tuple)), tuple);
  }

  /** Returns {@link Origin#ofOutput} for an input, which may be a view. */
  public static Origin originOfOutput(Tuple input, int index, int emitted) {
    Tuple original = unwrap(input);
    if (!original.contains(Origin.FIELD)) {
      throw new IllegalStateException(original.getSourceComponent() + " gives no origins");
    }
    return requireOrigin(original.getValueByField(Origin.FIELD), original)
        .ofOutput(computeStreamHash(original), index, emitted);
  }

  /** Returns the id of a tuple in a dead letter, which is empty if the tuple has no origin. */
  public static String deadLetterIdOf(Tuple tuple) {
    return tuple.contains(Origin.FIELD)
            && tuple.getValueByField(Origin.FIELD) instanceof Origin origin
        ? origin.deadLetterId(computeStreamHash(tuple))
        : "";
  }

  /** Returns the id of a tuple's record, or null if the tuple has no origin. */
  public static @Nullable RecordId recordIdOf(Tuple tuple) {
    return tuple.contains(Origin.FIELD)
            && tuple.getValueByField(Origin.FIELD) instanceof Origin origin
            && !origin.isNone()
        ? RecordId.of(origin, computeStreamHash(tuple))
        : null;
  }

  private static Origin requireOrigin(@Nullable Object value, Tuple tuple) {
    if (value instanceof Origin origin) {
      return origin;
    }
    throw new IllegalStateException(
        tuple.getSourceComponent()
            + " emitted a tuple whose field "
            + Origin.FIELD
            + " holds no origin; give it what Origins.passOn returns");
  }

  private static long computeStreamHash(Tuple tuple) {
    return Origin.streamHash(tuple.getSourceComponent(), tuple.getSourceStreamId());
  }

  /**
   * Returns the {@linkplain Origin#streamHash hash of the stream} that a tuple arrived on. It is
   * computed only when the stream changes.
   */
  @SuppressWarnings("ReferenceEquality")
  public long streamHashOf(Tuple tuple) {
    if (tuple.getSourceComponent() != component || tuple.getSourceStreamId() != stream) {
      component = tuple.getSourceComponent();
      stream = tuple.getSourceStreamId();
      streamHash = computeStreamHash(tuple);
    }
    return streamHash;
  }

  @SuppressWarnings("ReferenceEquality")
  private int indexIn(Tuple tuple) {
    Fields fields = tuple.getFields();
    if (fields != cachedFields) {
      cachedFields = fields;
      originIndex = fields.contains(Origin.FIELD) ? fields.fieldIndex(Origin.FIELD) : -1;
      hidesFields = originIndex >= 0 || fields.contains(ValuesWithOrigin.TYPE_FIELD);
      visibleFields =
          hidesFields ? new Fields(ValuesWithOrigin.visibleFields(fields.toList())) : fields;
    }
    return originIndex;
  }
}
