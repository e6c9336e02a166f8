package io.downspout.cli.deadletter;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.downspout.connector.internal.origin.RecordId;
import io.downspout.connector.internal.value.JsonFieldReader;
import io.downspout.connector.internal.value.JsonWriter;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The component and the record of a dead letter, without its payload. It is immutable.
 *
 * @param record null if the letter does not identify its record
 */
public record DeadLetterId(String component, @Nullable RecordId record) {
  private static final JsonFieldReader KEYS = new JsonFieldReader(List.of("component", "record"));

  /** Reads a line that has these two keys, or throws a {@link BadRecordException}. */
  public static DeadLetterId parse(byte[] line) {
    List<Object> values = KEYS.parse(new String(line, UTF_8).replaceFirst("^\uFEFF", ""));
    return new DeadLetterId(
        String.valueOf(values.get(0)), RecordId.parse(String.valueOf(values.get(1))));
  }

  /** Returns a line of {@link DeadLetter#REPLAYED}. */
  public byte[] toLine() {
    return new JsonWriter()
        .line(
            List.of("version", "component", "record"),
            List.of(1, component, String.valueOf(record)));
  }
}
