package io.downspout.cli.deadletter;

import io.downspout.connector.BadRecordException;
import io.downspout.connector.internal.support.KeySet;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Indexes the records that a state folder has as dead letters, for {@link StoredDeadLetters}. It is
 * made anew on the main thread before each run, and so reflects what the user has deleted by hand.
 */
public final class DeadLetterIndex {
  public static final String FILE = "dead-letters.index";

  private DeadLetterIndex() {}

  /**
   * Writes the index, and returns the components that have letters in it.
   *
   * @param isReplay whether the run is a replay, which skips only the letters that an interrupted
   *     attempt has made again
   */
  static Set<String> write(Path state, boolean isReplay) throws IOException {
    List<Path> files =
        (isReplay
                ? Stream.of(DeadLetter.FILE)
                : Stream.of(DeadLetter.FILE, DeadLetter.REPLAYING, DeadLetter.REPLAYED))
            .map(state::resolve)
            .toList();
    long lines = 0;
    for (Path file : files) {
      lines += DeadLetterLineReader.countLines(file);
    }
    Set<String> components = new HashSet<>();
    if (lines == 0) {
      Files.deleteIfExists(state.resolve(FILE));
      return components;
    }
    KeySet index = KeySet.create(state.resolve(FILE), lines);

    for (Path file : files) {
      try (DeadLetterLineReader reader = new DeadLetterLineReader(file)) {
        for (byte[] line = reader.next(); line != null; line = reader.next()) {
          try {
            DeadLetterId id = DeadLetterId.parse(line);
            if (id.record() != null) {
              components.add(id.component());
              index.add(id.record().key(id.component(), isReplay));
            }
          } catch (BadRecordException e) {
            // A line that is not a dead letter stands for no record.
          }
        }
      }
    }
    return components;
  }
}
