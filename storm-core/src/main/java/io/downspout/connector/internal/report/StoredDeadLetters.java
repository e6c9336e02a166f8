package io.downspout.connector.internal.report;

import io.downspout.connector.internal.origin.RecordId;
import io.downspout.connector.internal.rows.RowBatch;
import io.downspout.connector.internal.settings.Settings;
import io.downspout.connector.internal.support.KeySet;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One task's view of the dead-letter file that the command line keeps. After a crash a source reads
 * records again whose letters are already in that file. Such a record is left to its letter, since
 * a replay would otherwise write it a second time. Any thread may call it.
 */
public final class StoredDeadLetters {
  /** The setting that is true if a component's dead letters go to the file. */
  public static final String IN_FILE_SETTING = "downspout.dead.letter.in.file";

  /** The setting that names a {@link KeySet} of the stored letters, if the component has any. */
  public static final String INDEX_SETTING = "downspout.dead.letter.index";

  private final String component;
  private final boolean goToFile;
  private final @Nullable KeySet index;

  StoredDeadLetters(Map<String, Object> conf, String component) {
    this.component = component;
    goToFile = new Settings(conf).flag(IN_FILE_SETTING, false);
    String path = new Settings(conf).text(INDEX_SETTING);
    try {
      index = path == null ? null : KeySet.open(Path.of(path));
    } catch (IOException e) {
      throw new UncheckedIOException("the index of the dead letters cannot be read", e);
    }
  }

  public boolean isEmpty() {
    return index == null;
  }

  public boolean contains(@Nullable RecordId record) {
    return index != null && record != null && index.contains(record.key(component, true));
  }

  /** Whether any record of a batch has a letter, given the id of its first record. */
  public boolean containsAny(@Nullable RecordId first, RowBatch rows) {
    return first != null
        && Arrays.stream(rows.positions())
            .anyMatch(
                position ->
                    contains(new RecordId(first.part(), first.source().at(position), null)));
  }

  /**
   * Returns a dead letter's origin text, followed by its record's id if the file will take that.
   */
  public String withId(String origin, @Nullable RecordId record) {
    return goToFile && record != null ? origin + RecordId.SEPARATOR + record : origin;
  }
}
