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
 * Tells apart the jobs that one topology file can be, by where a spout's records end up. The
 * command line gives it to each spout as a setting; a topology that is built in Java has none.
 *
 * @param digests this job's own, and then those that it had before one of its outputs was added
 * @param isNew whether its state folder shows no earlier run
 */
public record Job(List<String> digests, boolean isNew) {
  /** The key of the setting. */
  public static final String KEY = "downspout.job";

  /**
   * Returns the job that has some outputs, in any order. Its digest is stored, so it may not
   * change.
   */
  public static Job writingTo(Collection<String> destinations, boolean isNew) {
    List<String> all = destinations.stream().distinct().sorted().toList();
    Stream<List<String>> earlier =
        all.size() < 2
            ? Stream.empty()
            : all.stream()
                .map(added -> all.stream().filter(other -> !other.equals(added)).toList());
    return new Job(
        Stream.concat(Stream.of(all), earlier)
            .map(
                some ->
                    UUID.nameUUIDFromBytes(String.join("\n", some).getBytes(UTF_8))
                        .toString()
                        .substring(0, 8))
            .toList(),
        isNew);
  }

  /** Returns the job in a component's settings, or null. */
  public static @Nullable Job in(Map<String, ?> conf) {
    Settings job = new Settings(new Settings(conf).map(KEY));
    return job.values().isEmpty()
        ? null
        : new Job(
            job.list("digests").stream().map(Object::toString).toList(), job.flag("new", false));
  }

  /** Returns the value of the setting. */
  public Map<String, Object> asSetting() {
    return new HashMap<>(Map.of("digests", new ArrayList<>(digests), "new", isNew));
  }

  /** Returns what marks this job's positions. */
  public String digest() {
    return digests.get(0);
  }

  /** Returns the name that this job uses when another has the usual one. */
  public String ownName(String usual) {
    return usual + "-" + digest();
  }
}
