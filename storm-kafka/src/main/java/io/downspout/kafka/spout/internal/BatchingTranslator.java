package io.downspout.kafka.spout.internal;

import io.downspout.connector.internal.rows.RawMessage;
import io.downspout.kafka.spout.RecordTranslator;

/** A translator that can leave its payloads undecoded, for a spout that decodes them in batches. */
public interface BatchingTranslator {
  /** Returns a translator that gives a {@link RawMessage} wherever its format allows that. */
  RecordTranslator<?, ?> deferring();
}
