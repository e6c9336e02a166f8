package io.downspout.hdfs.internal.sink;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toSet;

import io.downspout.connector.ConnectorConfig;
import io.downspout.connector.FatalConnectorException;
import io.downspout.connector.internal.origin.Upstream;
import io.downspout.connector.internal.settings.Settings;
import io.downspout.connector.internal.settings.SourceDescription;
import io.downspout.connector.internal.settings.StoredSources;
import io.downspout.connector.internal.timing.IntervalTimer;
import io.downspout.hadoopfs.internal.FileSystems;
import io.downspout.hadoopfs.internal.ShortDigest;
import io.downspout.hadoopfs.internal.log.HadoopLogStore;
import io.downspout.hdfs.internal.sink.journal.Journal;
import io.downspout.lake.internal.log.LogListing;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.CannotObtainBlockLengthException;

/**
 * Keeps the {@link StoredSources} of an output that is written exactly once, as small files beside
 * its logs. A file is never changed: a new one is written, and then those that it replaces are
 * deleted. So several tasks may update the record at once.
 *
 * <p>A task keeps one across its connections, and the writer's thread calls it. The command line
 * calls {@link #read}.
 */
public final class SourceRecord {
  /**
   * An entry's name has a rising number and a random part. Its lines are those of {@link #text}.
   */
  private static final Pattern ENTRY = Pattern.compile("source1-(\\d{1,18})-\\w+");

  /** Starts the name of an empty file that stands for a scope. */
  private static final String SCOPE = "scope1-";

  /** An empty file that says that an earlier version of Downspout has written to the output. */
  private static final String UNNAMED = "unnamed1";

  private static final String END = "end";

  private record Stored(String name, long number, StoredSources.Entry entry) {}

  private final Path output;
  private final List<StoredSources.Entry> own = new ArrayList<>();
  private final boolean isChecked;

  /** The names of the empty files that belong to the record. */
  private final Set<String> markers = new HashSet<>();

  /** A clean-up by age would delete the record of a job that runs for long. */
  private final IntervalTimer renewal = new IntervalTimer(Duration.ofMinutes(1));

  private boolean hasRecords;
  private boolean isComplete;

  SourceRecord(Path output, Upstream upstream, Map<String, Object> conf) {
    this.output = output;
    Settings settings = new Settings(conf);
    String stateFolder = settings.text(ConnectorConfig.STATE_DIR);
    Settings steps = new Settings(settings.map(StoredSources.STEPS_SETTING));
    upstream
        .sources()
        .forEach(
            (spout, source) ->
                own.add(
                    new StoredSources.Entry(
                        source,
                        requireNonNullElse(steps.text(spout), ""),
                        requireNonNullElse(stateFolder, ""))));
    isChecked = settings.flag(StoredSources.CHECKED_SETTING, false);
  }

  /** Returns what an output folder says about its sources. */
  public static StoredSources read(FileSystem fs, Path output) throws IOException {
    List<String> names = MetadataListing.of(fs, output).names();
    return new StoredSources(
        entriesIn(fs, output, names).stream().map(Stored::entry).toList(),
        names.stream()
            .filter(name -> name.startsWith(SCOPE))
            .map(name -> name.substring(SCOPE.length()))
            .collect(toSet()),
        hasUnnamedSources(names));
  }

  private static boolean hasUnnamedSources(List<String> names) {
    return names.contains(UNNAMED) || names.stream().anyMatch(LogListing::isVersion1);
  }

  /** Returns the entries that are complete, the newest first. */
  private static List<Stored> entriesIn(FileSystem fs, Path output, List<String> names)
      throws IOException {
    List<Stored> found = new ArrayList<>();
    for (String name : names) {
      Matcher match = ENTRY.matcher(name);
      if (!match.matches()) {
        continue;
      }
      try (InputStream in = FileSystems.read(fs, pathOf(output, name))) {
        List<String> lines = new String(in.readAllBytes(), UTF_8).lines().toList();
        if (lines.size() == 4 && lines.get(3).equals(END)) {
          found.add(
              new Stored(
                  name,
                  Long.parseLong(match.group(1)),
                  new StoredSources.Entry(
                      SourceDescription.parse(lines.get(0)),
                      lines.get(1),
                      URLDecoder.decode(lines.get(2), UTF_8))));
        }
      } catch (FileNotFoundException e) {
        // It has just been replaced, and its successor may be missing from the listing.
        return entriesIn(
            fs,
            output,
            MetadataListing.of(fs, output).names().stream()
                .filter(other -> !other.equals(name))
                .toList());
      } catch (CannotObtainBlockLengthException e) {
        // Its writer has not closed it, and so has not deleted what it replaces.
      } catch (IllegalArgumentException e) {
        throw new FatalConnectorException(
            FileSystems.describe(pathOf(output, name))
                + " is damaged. Delete it, and name the job's group or locks",
            e);
      }
    }
    found.sort(Comparator.comparingLong(Stored::number).reversed());
    return found;
  }

  private static String text(StoredSources.Entry entry) {
    return String.join(
            "\n",
            entry.source().toString(),
            entry.steps(),
            URLEncoder.encode(entry.stateFolder(), UTF_8),
            END)
        + "\n";
  }

  private static Path pathOf(Path output, String name) {
    return FileSystems.child(Journal.folderIn(output), name);
  }

  /**
   * Throws if a spout would read again what the output already has, and otherwise updates the
   * entries that exist. A spout gets its first entry with the first records, or at once if an
   * earlier version of Downspout may have written some.
   */
  void open(FileSystem fs, HadoopLogStore store) throws IOException {
    List<String> names = store.list();
    List<Stored> stored = entriesIn(fs, output, names);
    for (StoredSources.Entry entry : own) {
      SourceDescription source = entry.source();
      List<SourceDescription> overlapping =
          stored.stream()
              .map(file -> file.entry.source())
              .filter(
                  other ->
                      other.mayOverlap(source)
                          && own.stream()
                              .noneMatch(
                                  sibling ->
                                      !sibling.equals(entry)
                                          && sibling.source().position().equals(other.position())))
              .toList();
      if (!isChecked
          && source.isDefault()
          && !overlapping.isEmpty()
          && overlapping.stream().noneMatch(other -> other.position().equals(source.position()))) {
        throw new FatalConnectorException(
            source.describeConflict(FileSystems.describe(output), overlapping.get(0)));
      }
    }
    updateEntries(store, stored);
    if (hasUnnamedSources(names)) {
      markers.add(UNNAMED);
      hasRecords = true;
      writeMissing(fs, store);
    }
  }

  private void updateEntries(HadoopLogStore store, List<Stored> stored) throws IOException {
    for (StoredSources.Entry entry : own) {
      List<Stored> older = sameSpout(stored, entry);
      hasRecords |= !older.isEmpty();
      if (!older.isEmpty() && !older.stream().map(Stored::entry).toList().equals(List.of(entry))) {
        write(store, entry, stored, older);
      }
    }
  }

  private static List<Stored> sameSpout(List<Stored> stored, StoredSources.Entry entry) {
    SourceDescription source = entry.source();
    return stored.stream()
        .filter(
            file -> {
              SourceDescription other = file.entry.source();
              return other.sharesSourceWith(source)
                  && (other.name().equals(source.name())
                      || (other.position().equals(source.position())
                          && other.globs().equals(source.globs())));
            })
        .toList();
  }

  private static void write(
      HadoopLogStore store, StoredSources.Entry entry, List<Stored> stored, List<Stored> replaced)
      throws IOException {
    byte[] bytes = text(entry).getBytes(UTF_8);
    long number = stored.isEmpty() ? 1 : stored.get(0).number + 1;
    store.write(
        "source1-" + number + "-" + ShortDigest.of(UUID.randomUUID().toString()),
        bytes,
        bytes.length);
    for (Stored file : replaced) {
      store.delete(file.name);
    }
  }

  /** Stores the entries before the task's first records are logged. */
  void beforeWrite(FileSystem fs, HadoopLogStore store) throws IOException {
    if (!isComplete) {
      hasRecords = true;
      writeMissing(fs, store);
      isComplete = true;
    }
  }

  /** Stores the scopes of the Kafka lanes among those that the task has claimed. */
  void afterWrite(FileSystem fs, HadoopLogStore store, Set<Long> claimedScopes) throws IOException {
    if (!claimedScopes.isEmpty()
        && markers.addAll(
            claimedScopes.stream().map(scope -> SCOPE + Long.toHexString(scope)).toList())) {
      writeMissing(fs, store);
    }
  }

  /** Writes again what has been deleted, if a check for that is due or is asked for. */
  void renew(FileSystem fs, HadoopLogStore store, boolean isNow) throws IOException {
    boolean isDue = renewal.elapsed();
    if (hasRecords && (isDue || isNow)) {
      writeMissing(fs, store);
    }
    if (isDue) {
      dropEarlierDigests(fs, store);
    }
  }

  /** Completes the record at a clean stop. */
  void close(FileSystem fs, HadoopLogStore store) throws IOException {
    renew(fs, store, true);
    dropEarlierDigests(fs, store);
  }

  /**
   * Keeps only the job's present digest, once a run that has written records has lasted long enough
   * to mark its positions with it. An earlier digest in a position is from then on another job's.
   */
  private void dropEarlierDigests(FileSystem fs, HadoopLogStore store) throws IOException {
    if (isComplete && own.stream().anyMatch(entry -> entry.source().jobDigests().size() > 1)) {
      own.replaceAll(
          entry -> {
            SourceDescription source = entry.source();
            List<String> present = source.jobDigests().stream().limit(1).toList();
            return new StoredSources.Entry(
                source.withPosition(source.position(), present),
                entry.steps(),
                entry.stateFolder());
          });
      updateEntries(store, entriesIn(fs, output, store.list()));
    }
  }

  private void writeMissing(FileSystem fs, HadoopLogStore store) throws IOException {
    List<String> names = store.list();
    List<Stored> stored = entriesIn(fs, output, names);
    for (StoredSources.Entry entry : own) {
      if (sameSpout(stored, entry).isEmpty()) {
        write(store, entry, stored, List.of());
      }
    }
    for (String marker : markers) {
      try {
        if (!names.contains(marker)) {
          store.write(marker, new byte[0], 0);
        }
      } catch (IOException e) {
        // Another task may have created it at the same time.
        if (!store.exists(marker)) {
          throw e;
        }
      }
    }
  }
}
