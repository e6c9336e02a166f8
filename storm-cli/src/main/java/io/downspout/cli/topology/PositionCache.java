package io.downspout.cli.topology;

import io.downspout.connector.internal.settings.SourceDescription;
import io.downspout.connector.internal.state.StateFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A copy, in the state folder, of the positions that {@link PositionResolver} has found. It serves
 * when an output cannot be read at the start, has lost its own record, or is no longer written
 * exactly once. It is used on the main thread.
 */
public final class PositionCache {
  private static final String FILE = "positions.properties";

  private final Map<String, String> stored;
  private final Map<String, String> next = new HashMap<>();
  private final boolean isFromEarlierVersion;
  private final Set<Path> formerStateFolders = new LinkedHashSet<>();

  /** Reads the copy in a state folder. A topology for a cluster has none. */
  PositionCache(@Nullable Path state) {
    stored =
        state == null || !Files.isDirectory(state)
            ? Map.of()
            : new StateFile(state.resolve(FILE)).read();
    isFromEarlierVersion =
        state != null
            && Files.exists(state.resolve("state.properties"))
            && Files.notExists(state.resolve(FILE));
  }

  /**
   * Whether the job has run under its present name without storing its sources. It then has default
   * positions of its own.
   */
  boolean isFromEarlierVersion() {
    return isFromEarlierVersion;
  }

  /** Returns how a spout last read into one of its present outputs, or null. */
  @Nullable SourceDescription find(ComponentSpec spout, SourceDescription proposed) {
    return spout.outputs.stream()
        .map(output -> stored.get(spout.id + " " + output))
        .filter(Objects::nonNull)
        .map(SourceDescription::parse)
        .filter(source -> source.option().equals(proposed.option()))
        .map(source -> source.sharesSourceWith(proposed) ? source : source.movedTo(proposed))
        .filter(Objects::nonNull)
        .findFirst()
        .orElse(null);
  }

  void put(ComponentSpec spout, String output, SourceDescription source) {
    next.put(spout.id + " " + output, source.toString());
  }

  void addFormerStateFolder(String folder) {
    if (!folder.isEmpty()) {
      formerStateFolders.add(Path.of(folder));
    }
  }

  /** Returns the state folders that the job's last runs had, which may include the present one. */
  public Set<Path> formerStateFolders() {
    return formerStateFolders;
  }

  /** Stores the positions of this run in its state folder, which has to be locked. */
  public void save(Path state) throws IOException {
    if (!next.isEmpty() && !next.equals(stored)) {
      new StateFile(state.resolve(FILE)).write(next);
    }
  }
}
