package io.downspout.connector.internal.settings;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.net.URLDecoder;
import java.net.URLEncoder;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a spout reads, and where it keeps its position. A spout declares this in its settings, and a
 * bolt that writes exactly once stores it in its output. A job that has been renamed or edited thus
 * finds its position again, although the default name of that position has changed.
 *
 * @param sources the spout's topics or its folder, as URLs with no secrets
 * @param globs the globs that choose files from the folder, or none for all files
 * @param name the topology's name and the spout's id, from which default positions are named
 * @param option the option by which a user names the position, such as {@code group}. It is empty
 *     if the position does not depend on any name
 * @param position the consumer group or the lock folder. It is empty if that is the same as the
 *     name
 * @param isDefault whether the user has left that option out
 * @param jobDigests the {@linkplain JobIdentity#digests digests} under which the job uses a default
 *     position, the current one first
 */
public record SourceDescription(
    List<String> sources,
    List<String> globs,
    String name,
    String option,
    String position,
    boolean isDefault,
    List<String> jobDigests) {
  /** The spout's setting that holds the result of {@link #toString}. */
  public static final String SETTING = "downspout.source";

  /** Matches a default lock folder inside a source folder, as its parent and its name. */
  private static final Pattern LOCKS_IN_SOURCE = Pattern.compile("(.*)(/\\.lock-\\w+)");

  private static final String GROUP_OPTION = "group";
  private static final String WILDCARDS = "[*?\\[\\]{}\\\\]";

  /** Parses the result of {@link #toString}, or throws an IllegalArgumentException. */
  public static SourceDescription parse(String text) {
    List<List<String>> words =
        Arrays.stream(text.split(" ", -1))
            .map(
                word ->
                    Arrays.stream(word.split(",", -1))
                        .filter(item -> !item.isEmpty())
                        .map(item -> URLDecoder.decode(item, UTF_8))
                        .toList())
            .toList();
    if (words.size() != 7) {
      throw new IllegalArgumentException("\"" + text + "\" describes no source");
    }
    List<String> texts = words.stream().map(items -> String.join("", items)).toList();
    return new SourceDescription(
        words.get(0),
        words.get(1),
        texts.get(2),
        texts.get(3),
        texts.get(4),
        Boolean.parseBoolean(texts.get(5)),
        words.get(6));
  }

  /** Fills in the name, and the position that is named after it, if the spout did not know them. */
  public SourceDescription withDefaultName(String defaultName) {
    return new SourceDescription(
        sources,
        globs,
        name.isEmpty() ? defaultName : name,
        option,
        position.isEmpty() ? defaultName : position,
        isDefault,
        jobDigests);
  }

  public boolean sharesSourceWith(SourceDescription other) {
    return !Collections.disjoint(sources, other.sources);
  }

  public boolean hasSameInputAs(SourceDescription other) {
    return Set.copyOf(sources).equals(Set.copyOf(other.sources)) && globs.equals(other.globs);
  }

  /**
   * Returns this spout as it would be if its source now had another spout's address. A group keeps
   * its name, and a lock folder moves with its source. Returns null for any other position.
   */
  public @Nullable SourceDescription movedTo(SourceDescription other) {
    Matcher from = LOCKS_IN_SOURCE.matcher(position);
    Matcher to = LOCKS_IN_SOURCE.matcher(other.position);
    String moved =
        option.equals(GROUP_OPTION)
            ? position
            : from.matches() && to.matches() ? to.group(1) + from.group(2) : null;
    return moved == null || !isDefault || !option.equals(other.option)
        ? null
        : new SourceDescription(other.sources, globs, name, option, moved, true, jobDigests);
  }

  /** Whether two spouts may read the same records, each under a position that has a name. */
  public boolean mayOverlap(SourceDescription other) {
    return sharesSourceWith(other)
        && !option.isEmpty()
        && !other.option.isEmpty()
        && (globs.isEmpty()
            || other.globs.isEmpty()
            || globs.stream()
                .anyMatch(
                    glob ->
                        other.globs.stream().anyMatch(theirs -> mayMatchSameName(glob, theirs))));
  }

  /**
   * Returns false if the plain text at the start or the end of two globs tells their files apart.
   */
  private static boolean mayMatchSameName(String one, String other) {
    String[] first = one.split(WILDCARDS, -1);
    String[] second = other.split(WILDCARDS, -1);
    String firstEnd = first[first.length - 1];
    String secondEnd = second[second.length - 1];
    // A glob with a slash starts at the source folder, and any other at the file's name.
    boolean mayStartAlike =
        one.contains("/") != other.contains("/")
            || first[0].startsWith(second[0])
            || second[0].startsWith(first[0]);
    return mayStartAlike && (firstEnd.endsWith(secondEnd) || secondEnd.endsWith(firstEnd));
  }

  public SourceDescription withPosition(String other, List<String> digests) {
    return new SourceDescription(sources, globs, name, option, other, isDefault, digests);
  }

  /** Says that an output has records from the same source as this spout's, and what to set. */
  public String describeConflict(String output, SourceDescription stored) {
    // A Kafka spout that finds its default group taken by another job uses one with its digest.
    String ownGroup =
        option.equals(GROUP_OPTION) && !stored.jobDigests.isEmpty()
            ? " (or %s-%s, if Kafka has that group)"
                .formatted(stored.position, stored.jobDigests.get(0))
            : "";
    return ("%1$s has records from %2$s that \"%3$s\" read, and this spout has another name and"
            + " would read them again. To go on where that stopped, set %4$s: %5$s. If that job"
            + " will run too, name a copy of that position, as two jobs would each get only"
            + " some of the records. To read everything, set %4$s: %6$s")
        .formatted(
            output,
            String.join(", ", sources),
            stored.name,
            option,
            stored.position + ownGroup,
            position);
  }

  /** Returns the stored form: one line of URL-encoded words. */
  @Override
  public String toString() {
    return Stream.of(
            sources,
            globs,
            List.of(name),
            List.of(option),
            List.of(position),
            List.of(Boolean.toString(isDefault)),
            jobDigests)
        .map(
            items ->
                items.stream().map(item -> URLEncoder.encode(item, UTF_8)).collect(joining(",")))
        .collect(joining(" "));
  }
}
