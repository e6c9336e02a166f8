package io.downspout.connector.internal.builtin;

import io.downspout.connector.internal.rows.MessageDecoder;
import io.downspout.connector.internal.settings.StoredSources;
import io.downspout.connector.internal.value.SourceRecords;
import io.downspout.connector.internal.value.Utf8;
import io.downspout.connector.option.ConnectorType;
import io.downspout.connector.option.Options;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.storm.tuple.Tuple;
import org.jspecify.annotations.Nullable;

/**
 * A {@link ConnectorType} that ships with Downspout. The command line calls these methods while it
 * builds a topology.
 *
 * <p>The type's components accept {@linkplain io.downspout.connector.ExactValues exact values},
 * which keep a number's digits and tell a missing key from null. They also support {@code downspout
 * preview}: a spout that is created for a {@linkplain
 * io.downspout.connector.internal.value.DataflowContext#previewCount preview} does not change its
 * system.
 */
public interface BuiltInType extends ConnectorType {
  /**
   * Returns a function for previews, or null. The function says where the bolt would write a tuple,
   * and throws as the bolt would for a bad record. It connects to nothing.
   */
  default @Nullable Function<Tuple, String> destinationPreview(Options options) {
    return null;
  }

  /**
   * Returns a bolt's destinations in the form that is hashed into a {@link
   * io.downspout.connector.internal.settings.JobIdentity}, by which a restarted topology recognizes
   * its own positions in a source. The hash is stored, so this form must not change when the
   * displayed one does. It can hold part of a secret, and is never shown.
   */
  default List<String> destinationIds(Options options) {
    return destinations(options);
  }

  /**
   * Whether this is a spout that can add each record's origin, its position in the source, to the
   * tuple.
   */
  default boolean givesOrigins() {
    return false;
  }

  /** Whether this is a bolt that writes exactly once, and so needs origins to detect duplicates. */
  default boolean writesOnce(Options options) {
    return false;
  }

  /**
   * Reads what the output of a bolt that {@link #writesOnce} says about its sources.
   *
   * @param mayConnect false if only a local disk may be read
   * @return null if it was not read
   */
  default @Nullable StoredSources readSources(
      Options options, Map<String, Object> conf, boolean mayConnect) throws IOException {
    return null;
  }

  /** Whether this is a bolt that takes its columns from the type of its records. */
  default boolean needsSourceType(Options options) {
    return false;
  }

  /**
   * Whether this is a bolt that emits each record as it got it, if at all, so that it can pass on
   * its type.
   */
  default boolean keepsRecords(Options options) {
    return false;
  }

  /**
   * Returns the decoder with which a spout can make this bolt's rows in batches, or null if the
   * bolt takes none.
   */
  default MessageDecoder.@Nullable Factory batchDecoder(Options options, SourceRecords records) {
    return null;
  }

  /** Returns a warning for each option that is valid, but likely to surprise its user. */
  default List<String> warnings(Options options) {
    return List.of();
  }

  /** Returns a message's payload as a preview shows it. */
  static String displayPayload(byte @Nullable [] payload) {
    return payload == null
        ? "(tombstone)"
        : Utf8.textOrBytes(payload) instanceof String text && text.indexOf(0) < 0
            ? text
            : "(" + payload.length + " bytes)";
  }
}
