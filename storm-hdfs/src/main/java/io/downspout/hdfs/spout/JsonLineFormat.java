package io.downspout.hdfs.spout;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.downspout.connector.BadRecordException;
import io.downspout.connector.internal.rows.MessageDecoder;
import io.downspout.connector.internal.rows.RawMessage;
import io.downspout.connector.internal.text.TextEncoding;
import io.downspout.connector.internal.value.JsonFieldReader;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Decodes a line that a JSON reader has left to a batch, if that line has to be emitted singly
 * after all. It gives the values and the errors that the reader itself would. Any thread may call
 * it.
 */
record JsonLineFormat(JsonFieldReader fields, int width) implements RawMessage.Format {
  /** Returns the format, or null if the spout emits no batches. */
  static @Nullable JsonLineFormat of(Map<String, Object> conf, JsonFieldReader fields, int width) {
    return conf.containsKey(MessageDecoder.SETTING) ? new JsonLineFormat(fields, width) : null;
  }

  @Override
  public @Nullable String schema() {
    return null;
  }

  @Override
  public int headerBytes() {
    return 0;
  }

  @Override
  public List<Object> decode(byte[] line) {
    String text = new String(line, UTF_8);
    String reason =
        text.indexOf('\uFFFD') < 0
            ? null
            : new TextEncoding(UTF_8, 0).decodingError(line, 0, line.length);
    if (reason != null) {
      throw new BadRecordException(reason);
    }
    return fields.parse(text);
  }
}
