package io.downspout.connector.internal.settings;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Identifies a job, a topology with its settings across restarts, by where a spout's records end
 * up. One topology file can be run as several jobs with different outputs, and each needs its own
 * positions in the source. The command line gives the identity to each spout as a setting; a
 * topology that is built in Java has none.
 *
 * @param digests the digest of this job's outputs, followed by a digest for each way to leave one
 *     output out. A job that gains an output thus finds its earlier positions
 * @param isNew whether the job's state folder shows that it has never run
 * @param hasOutput whether an output that is written exactly once has records from the job's
 *     position. The job must then not start afresh
 */
public record JobIdentity(List<String> digests, boolean isNew, boolean hasOutput) {
  /** The key of the setting. */
  public static final String KEY = "downspout.job";

  /**
   * Returns the identity of the job with the given outputs, in any order. Digests are stored, so
   * the formula must not change.
   */
  public static JobIdentity writingTo(Collection<String> destinations, boolean isNew) {
    List<String> all = destinations.stream().distinct().sorted().toList();
    Stream<List<String>> earlier =
        all.size() < 2
            ? Stream.empty()
            : all.stream()
                .map(added -> all.stream().filter(other -> !other.equals(added)).toList());
    return new JobIdentity(
        Stream.concat(Stream.of(all), earlier)
            .map(
                some ->
                    UUID.nameUUIDFromBytes(String.join("\n", some).getBytes(UTF_8))
                        .toString()
                        .substring(0, 8))
            .toList(),
        isNew,
        false);
  }

  /** Returns the job in a component's settings, or null. */
  public static @Nullable JobIdentity in(Map<String, ?> conf) {
    Settings job = new Settings(new Settings(conf).map(KEY));
    return job.values().isEmpty()
        ? null
        : new JobIdentity(
            job.list("digests").stream().map(Object::toString).toList(),
            job.flag("new", false),
            job.flag("output", false));
  }

  /** Returns the value of the setting. */
  public Map<String, Object> asSetting() {
    return new HashMap<>(
        Map.of("digests", new ArrayList<>(digests), "new", isNew, "output", hasOutput));
  }

  /** Returns the digest that is stored with this job's positions. */
  public String digest() {
    return digests.get(0);
  }

  /**
   * Returns the name that this job uses, for a consumer group or the like, if another job has the
   * usual one.
   */
  public String ownName(String usual) {
    return usual + "-" + digest();
  }
}
