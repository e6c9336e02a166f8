package io.downspout.cli.deadletter;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.downspout.connector.BadRecordException;
import io.downspout.connector.internal.cause.Causes;
import io.downspout.connector.internal.model.Missing;
import io.downspout.connector.internal.origin.RecordId;
import io.downspout.connector.internal.value.JsonFieldReader;
import io.downspout.connector.internal.value.JsonWriter;
import io.downspout.connector.internal.value.Utf8;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One parsed line of the dead-letter file, which {@link DeadLetterFileBolt} writes. The {@code
 * dead-letters} and {@code replay} commands and the status page read it.
 *
 * @param origin where the record came from, such as a file and a line
 * @param payload a map of fields, or the bytes of a message that could not be read
 * @param record the id of the record, if it was on its way to a bolt that writes exactly once
 */
public record DeadLetter(
    String time,
    String component,
    String origin,
    String reason,
    Object payload,
    @Nullable RecordId record) {
  public static final String FILE = "dead-letters.jsonl";

  /** The name that the dead-letter file has while it is being replayed. */
  public static final String REPLAYING = "dead-letters.replaying.jsonl";

  /**
   * The file that has the {@link DeadLetterId} of each letter that was replayed. After a crash the
   * source may still read such a record again, and it must not become a second letter.
   */
  public static final String REPLAYED = "dead-letters.replayed.jsonl";

  /**
   * The prefix that turns a bolt's id into the id of the spout that replays that bolt's dead
   * letters.
   */
  public static final String REPLAY_PREFIX = "downspout-replay-";

  /** Identifies the replay of {@link #REPLAYING}, so that it can be resumed. */
  public static final String REPLAY_STATE = "replay.properties";

  /** The files of a state folder that belong to its dead letters. */
  public static final List<String> FILES = List.of(REPLAYED, FILE, REPLAY_STATE, REPLAYING);

  private static final int TAIL_BYTES = 256 << 10;
  private static final int EXCERPT_LENGTH = 300;

  /** The keys of a line. {@link #parse} gets their values by their index in this list. */
  private static final List<String> KEYS =
      List.of(
          "version",
          "time",
          "component",
          "origin",
          "reason",
          "fields",
          "text",
          "base64",
          "types",
          "record");

  /** Parses a line, and throws a {@link BadRecordException} if it is not a dead letter. */
  public static DeadLetter parse(String line) {
    List<Object> values = new JsonFieldReader(KEYS, true).parse(line.replaceFirst("^\uFEFF", ""));
    values.replaceAll(Missing::asNull);
    // Version 2 differs from version 1 only in having more type hints.
    if (!(values.get(0) instanceof Long version) || version < 1 || version > 2) {
      throw new BadRecordException("it has the version " + values.get(0) + ", and not 1 or 2");
    }
    try {
      Object payload =
          values.get(5) instanceof Map<?, ?> fields
              ? DeadLetterTypeHints.restore(fields, values.get(8))
              : values.get(6) instanceof String text
                  ? Utf8.encode(text)
                  : values.get(7) instanceof String base64
                      ? Base64.getDecoder().decode(base64)
                      : null;
      if (payload == null) {
        throw new BadRecordException("it has none of fields, text and base64");
      }
      return new DeadLetter(
          String.valueOf(values.get(1)),
          String.valueOf(values.get(2)).replaceFirst("^" + REPLAY_PREFIX, ""),
          String.valueOf(values.get(3)),
          String.valueOf(values.get(4)),
          payload,
          RecordId.parse(String.valueOf(values.get(9))));
    } catch (IllegalArgumentException | DateTimeException e) {
      throw new BadRecordException("a value is not of its type: " + Causes.describe(e));
    }
  }

  /** Returns the last dead letters of a file, newest first. The file may be being written. */
  public static List<DeadLetter> readLast(Path file, int count) throws IOException {
    List<DeadLetter> deadLetters = new ArrayList<>();
    try (FileChannel in = FileChannel.open(file)) {
      List<String> lines =
          new String(
                  Channels.newInputStream(in.position(Math.max(0, in.size() - TAIL_BYTES)))
                      .readNBytes(TAIL_BYTES),
                  UTF_8)
              .lines()
              .toList();
      for (int i = lines.size() - 1; i >= 0 && deadLetters.size() < count; i--) {
        try {
          deadLetters.add(parse(lines.get(i)));
        } catch (BadRecordException e) {
          // The first and the last line of the tail may be incomplete, and are then skipped.
        }
      }
    } catch (NoSuchFileException e) {
      return List.of();
    }
    return deadLetters;
  }

  /** Returns the start of the payload, for display. */
  public String excerpt() {
    String text =
        payload instanceof byte[] bytes ? new String(bytes, UTF_8) : JsonWriter.text(payload);
    return text.length() <= EXCERPT_LENGTH
        ? text
        : text.substring(0, text.offsetByCodePoints(0, text.codePointCount(0, EXCERPT_LENGTH)))
            + "...";
  }

  public Map<String, String> describe() {
    return Map.of(
        "time",
        time,
        "component",
        component,
        "origin",
        origin,
        "reason",
        reason,
        "payload",
        excerpt());
  }
}
