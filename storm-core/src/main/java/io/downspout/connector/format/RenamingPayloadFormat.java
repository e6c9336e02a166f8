package io.downspout.connector.format;

import io.downspout.connector.internal.rows.RawMessage;
import io.downspout.connector.internal.value.FieldSelection;
import java.util.List;
import java.util.stream.Stream;
import org.apache.storm.tuple.ITuple;
import org.apache.storm.tuple.Tuple;
import org.jspecify.annotations.Nullable;

/**
 * Wraps a format whose fields have other names in the topology than in the payload.
 *
 * @param isForSpout whether a spout decodes with it, so that its fields are the selection's new
 *     names. A bolt's format takes the selection's paths from each tuple
 */
record RenamingPayloadFormat(PayloadFormat inner, FieldSelection selection, boolean isForSpout)
    implements PayloadFormat, RawMessage.Deferring {
  @Override
  public List<String> fields() {
    // A spout's format may have its type as a further field.
    return isForSpout
        ? Stream.concat(
                selection.names().stream(), inner.fields().stream().skip(selection.names().size()))
            .toList()
        : selection.paths();
  }

  @Override
  public List<Object> decode(byte[] payload) {
    return inner.decode(payload);
  }

  @Override
  public byte @Nullable [] encode(List<Object> values) {
    return inner.encode(values);
  }

  @Override
  public byte @Nullable [] encodeFrom(ITuple tuple) {
    return inner.encodeFrom(selection.overlay((Tuple) tuple));
  }

  @Override
  public @Nullable RawMessage defer(byte[] payload) {
    return inner instanceof RawMessage.Deferring raw ? raw.defer(payload) : null;
  }
}
