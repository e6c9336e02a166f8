package io.downspout.cli.replay;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.downspout.cli.deadletter.DeadLetter;
import io.downspout.cli.deadletter.DeadLetterFile;
import io.downspout.cli.deadletter.DeadLetterId;
import io.downspout.cli.deadletter.DeadLetterIndex;
import io.downspout.cli.deadletter.DeadLetterLineReader;
import io.downspout.connector.BadRecordException;
import io.downspout.connector.internal.origin.LaneName;
import io.downspout.connector.internal.origin.RecordId;
import io.downspout.connector.internal.state.StateFile;
import io.downspout.connector.internal.support.KeySet;
import io.downspout.connector.internal.support.LocalFolders;
import io.downspout.connector.internal.value.JsonWriter;
import io.downspout.connector.internal.value.Utf8;
import java.io.BufferedOutputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Map;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * The file that a replay reads: the dead letters that can be sent, each once. A bolt that writes
 * exactly once knows a replayed record by its line in this file, and by a lane name that is stored
 * beside the file. So a replay that was interrupted can send the whole file again.
 *
 * <p>The lane name is kept only while the file has the same records. Otherwise a line could be
 * taken for another that was already written. {@code ReplayCommand} uses this on the main thread.
 */
public final class ReplayInput {
  private static final int REASONS_SHOWN = 10;

  /** Matches the origin texts that identify a record in a letter that has no record id. */
  private static final Pattern UNIQUE_ORIGIN =
      Pattern.compile(".* #\\p{XDigit}{16} -> .*|\\S+-\\d+@\\d+");

  private final Path state;
  private final Path replaying;
  private final Path letters;
  private long rejected;

  public ReplayInput(Path state) {
    this.state = state;
    replaying = state.resolve(DeadLetter.REPLAYING);
    letters = state.resolve(DeadLetter.FILE);
  }

  /** Whether there are dead letters, or an interrupted replay has left some. */
  public boolean exists() throws IOException {
    return Files.exists(replaying) || (Files.exists(letters) && Files.size(letters) > 0);
  }

  /** Returns how many lines {@link #prepare} has put back into the dead-letter file. */
  public long rejected() {
    return rejected;
  }

  /**
   * Takes the dead-letter file, unless an interrupted replay has to be finished first, and adds its
   * letters to the plan. Lines that the plan rejects go back. Returns the replay's lane name.
   */
  public LaneName prepare(ReplayPlan plan, PrintWriter err) throws IOException {
    if (Files.notExists(replaying)) {
      Files.deleteIfExists(state.resolve(DeadLetter.REPLAY_STATE));
      Files.move(letters, replaying, StandardCopyOption.ATOMIC_MOVE);
    }
    Path accepted = state.resolve("dead-letters.accepted");
    String digest = split(plan, accepted, err);
    StateFile file = new StateFile(state.resolve(DeadLetter.REPLAY_STATE));
    Map<String, String> stored = file.read();
    LaneName lane =
        digest.equals(stored.get("digest"))
            ? LaneName.parse(stored.getOrDefault("lane", ""))
            : null;
    lane = requireNonNullElse(lane, LaneName.create(LaneName.scopeOf("replay"), 1));
    Files.move(accepted, replaying, StandardCopyOption.ATOMIC_MOVE);
    file.write(Map.of("digest", digest, "lane", lane.toString()));
    return lane;
  }

  /** Copies the lines to replay into a file, and returns a digest of them. */
  private String split(ReplayPlan plan, Path accepted, PrintWriter err) throws IOException {
    KeySet seen =
        KeySet.create(
            state.resolve(DeadLetterIndex.FILE), DeadLetterLineReader.countLines(replaying));
    try (DeadLetterLineReader lines = new DeadLetterLineReader(replaying);
        FileOutputStream acceptedFile = new FileOutputStream(accepted.toFile());
        FileChannel lettersFile = DeadLetterFile.openForAppend(letters)) {
      OutputStream toReplay = new BufferedOutputStream(acceptedFile);
      CRC32C digest = new CRC32C();
      long count = 0;
      OutputStream toKeep = new BufferedOutputStream(Channels.newOutputStream(lettersFile));
      for (byte[] line = lines.next(); line != null; line = lines.next()) {
        OutputStream target = toReplay;
        try {
          DeadLetter letter = DeadLetter.parse(Utf8.decode(line));
          UUID key = plan.add(letter) ? keyOf(letter) : null;
          if (key != null && !seen.add(key)) {
            continue;
          }
          // A migration rewrites the ids of a letter's component and record, so those are left out.
          digest.update(
              (plan.numberOf(letter.component())
                      + letter.time()
                      + letter.origin()
                      + JsonWriter.text(letter.payload()))
                  .getBytes(UTF_8));
          count++;
        } catch (BadRecordException e) {
          if (++rejected <= REASONS_SHOWN) {
            err.println("Line " + lines.lineNumber() + " stays: " + e.getMessage());
          }
          target = toKeep;
        }
        target.write(line);
        target.write('\n');
      }
      toKeep.flush();
      lettersFile.force(true);
      toReplay.flush();
      acceptedFile.getFD().sync();
      return count + "-" + Long.toHexString(digest.getValue());
    }
  }

  /**
   * Returns a key that two letters of one record share, or null if the record cannot be identified.
   * A file's name and line do not identify it, as a file of the same name may come again.
   */
  private static @Nullable UUID keyOf(DeadLetter letter) {
    RecordId record = letter.record();
    Object id =
        record != null
            ? record.key(letter.component(), record.source().isNone())
            : UNIQUE_ORIGIN.matcher(letter.origin()).matches()
                ? letter.component() + letter.origin()
                : null;
    return id == null
        ? null
        : UUID.nameUUIDFromBytes((id + JsonWriter.text(letter.payload())).getBytes(UTF_8));
  }

  /**
   * Deletes the file, once each of its letters is stored or has become a dead letter again. Only
   * their ids are kept.
   */
  public void finish() throws IOException {
    Path replayed = state.resolve(DeadLetter.REPLAYED);
    try (DeadLetterLineReader lines = new DeadLetterLineReader(replaying);
        FileChannel file = DeadLetterFile.openForAppend(replayed)) {
      OutputStream out = new BufferedOutputStream(Channels.newOutputStream(file));
      for (byte[] line = lines.next(); line != null; line = lines.next()) {
        DeadLetterId id = DeadLetterId.parse(line);
        if (id.record() != null) {
          out.write(id.toLine());
        }
      }
      out.flush();
      file.force(true);
    }
    if (Files.size(replayed) == 0) {
      Files.delete(replayed);
    }
    Files.delete(replaying);
    LocalFolders.syncFolder(state);
    Files.delete(state.resolve(DeadLetter.REPLAY_STATE));
  }
}
