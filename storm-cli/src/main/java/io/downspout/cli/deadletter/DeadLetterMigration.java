package io.downspout.cli.deadletter;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.mapping;
import static java.util.stream.Collectors.toList;

import io.downspout.connector.BadRecordException;
import io.downspout.connector.internal.origin.Lineage;
import io.downspout.connector.internal.origin.PartTranslator;
import io.downspout.connector.internal.origin.RecordId;
import io.downspout.connector.internal.origin.Upstream;
import io.downspout.connector.internal.state.StateFile;
import io.downspout.connector.internal.value.JsonWriter;
import io.downspout.connector.internal.value.Utf8;
import java.io.BufferedOutputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.storm.generated.StormTopology;

/**
 * Updates the stored dead letters after their topology has been edited. A letter names its
 * component, and its {@link RecordId} depends on the ids of the components upstream. Without this,
 * a letter could not be replayed after a rename, and its record would not be recognized if the
 * source read it again.
 *
 * <p>The state folder records each component's fingerprint and {@link Lineage} for this purpose. A
 * letter that is already up to date is left as it is, so an interrupted migration can be repeated.
 * It runs on the main thread, with the state folder locked.
 */
public final class DeadLetterMigration {
  /** The file that describes the components as the letters name them. */
  public static final String FILE = "dead-letters.properties";

  private static final String FINGERPRINT = "fingerprint.";
  private static final String LINEAGE = "lineage.";

  /** Matches the key that names a letter's component. It stands before the record's own keys. */
  private static final Pattern COMPONENT =
      Pattern.compile("\"component\"\\s*:\\s*\"(?:[^\"\\\\]|\\\\.)*\"");

  private final Map<String, String> earlier;
  private final Map<String, String> current;
  private final Map<String, Map<Long, Long>> partsByComponent = new HashMap<>();
  private final Map<String, String> newIds = new HashMap<>();

  private DeadLetterMigration(Map<String, String> earlier, Map<String, String> current) {
    this.earlier = earlier;
    this.current = current;
    Map<String, List<String>> added = idsOnlyIn(current, earlier);
    idsOnlyIn(earlier, current)
        .forEach(
            (fingerprint, removed) -> {
              List<String> candidates = added.getOrDefault(fingerprint, List.of());
              if (removed.size() == 1 && candidates.size() == 1) {
                newIds.put(removed.get(0), candidates.get(0));
              }
            });
  }

  /** Returns the ids that one description has and the other lacks, by their fingerprints. */
  private static Map<String, List<String>> idsOnlyIn(
      Map<String, String> one, Map<String, String> other) {
    return one.entrySet().stream()
        .filter(entry -> entry.getKey().startsWith(FINGERPRINT))
        .filter(entry -> !other.containsKey(entry.getKey()))
        .collect(
            groupingBy(
                Map.Entry::getValue,
                mapping(entry -> entry.getKey().substring(FINGERPRINT.length()), toList())));
  }

  /**
   * Brings the letters in a state folder up to date with a topology.
   *
   * @param fingerprints what identifies each component apart from its id
   */
  public static void run(Path state, StormTopology topology, Map<String, String> fingerprints)
      throws IOException {
    Map<String, String> current = new HashMap<>();
    fingerprints.forEach(
        (id, fingerprint) -> {
          current.put(FINGERPRINT + id, fingerprint);
          current.put(LINEAGE + id, Upstream.in(topology, id, "").lineage().toString());
        });
    StateFile description = new StateFile(state.resolve(FILE));
    Map<String, String> earlier = description.read();
    if (!earlier.isEmpty() && !earlier.equals(current)) {
      DeadLetterMigration migration = new DeadLetterMigration(earlier, current);
      migration.rewrite(state.resolve(DeadLetter.FILE));
      migration.rewrite(state.resolve(DeadLetter.REPLAYING));
      migration.rewrite(state.resolve(DeadLetter.REPLAYED));
    }
    description.write(current);
  }

  private void rewrite(Path file) throws IOException {
    if (Files.notExists(file)) {
      return;
    }
    // This cuts off a last line that a crash left incomplete.
    DeadLetterFile.openForAppend(file).close();
    Path next = file.resolveSibling("dead-letters.migrated");
    boolean isChanged = false;
    try (DeadLetterLineReader lines = new DeadLetterLineReader(file);
        FileOutputStream target = new FileOutputStream(next.toFile())) {
      OutputStream out = new BufferedOutputStream(target);
      for (byte[] line = lines.next(); line != null; line = lines.next()) {
        byte[] migrated = migrate(line);
        isChanged |= !Arrays.equals(line, migrated);
        out.write(migrated);
        out.write('\n');
      }
      out.flush();
      target.getFD().sync();
    }
    if (isChanged) {
      Files.move(next, file, StandardCopyOption.ATOMIC_MOVE);
    }
    Files.deleteIfExists(next);
  }

  private byte[] migrate(byte[] line) {
    try {
      String text = Utf8.decode(line);
      DeadLetterId letter = DeadLetterId.parse(line);
      String id = newIdOf(letter.component());
      RecordId record = letter.record();
      if (record != null) {
        long part =
            partsByComponent
                .computeIfAbsent(letter.component(), this::partsOf)
                .getOrDefault(record.part(), record.part());
        text =
            text.replace(
                record.toString(), new RecordId(part, record.source(), record.replay()).toString());
      }
      if (!id.equals(letter.component())) {
        text =
            COMPONENT
                .matcher(text)
                .replaceFirst(Matcher.quoteReplacement("\"component\":" + JsonWriter.text(id)));
      }
      return text.getBytes(UTF_8);
    } catch (BadRecordException e) {
      return line; // A replay says what is wrong with the line.
    }
  }

  private String newIdOf(String id) {
    return newIds.getOrDefault(id, id);
  }

  private Map<Long, Long> partsOf(String id) {
    return new PartTranslator(
            Lineage.parse(current.getOrDefault(LINEAGE + newIdOf(id), "")),
            Lineage.parse(earlier.getOrDefault(LINEAGE + id, "")))
        .deadLetterParts(this::newIdOf);
  }
}
