package io.downspout.connector.internal.rows;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * Turns messages straight into the rows of the file bolt that is a spout's only consumer. It must
 * give a message the very row that the spout's format and the bolt's encoder would. It may decline
 * any message, which then takes that general path, so errors and dead letters come only from there.
 * One thread uses an instance at a time.
 */
public interface MessageDecoder {
  /** The spout's setting that holds a serialized {@link Factory}. The command line sets it. */
  String SETTING = "downspout.batch.decoder";

  /** The user's setting that keeps the command line from doing so, if it is false. */
  String ENABLED_SETTING = "downspout.batches";

  /** Creates a decoder for each thread. */
  interface Factory extends Serializable {
    MessageDecoder create();
  }

  /**
   * Decodes the messages from an index on, up to the first that it declines.
   *
   * @return their rows, or null if it declines the message at the index
   */
  @Nullable RowBatch decode(MessageBatch messages, int from);
}
