package io.downspout.cli.topology;

import io.downspout.cli.console.DisplayFormat;
import io.downspout.connector.internal.settings.JobIdentity;
import io.downspout.connector.internal.settings.SourceDescription;
import io.downspout.connector.internal.settings.StoredSources;
import io.downspout.connector.internal.value.DataflowContext;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the position of one spout: its consumer group or its lock folder. The default names of
 * those depend on the job's name, the spout's id and the outputs, so an edit would make the spout
 * read everything again. An output that is written exactly once therefore stores which position fed
 * it, and this class lets the spout go on with that. It is used on the main thread, while the spout
 * is created.
 */
final class PositionResolver {

  private record Match(ExactlyOnceOutput output, StoredSources.Entry entry) {}

  private final ComponentSpec spout;
  private final List<ExactlyOnceOutput> outputs;
  private final Set<String> otherSpouts;
  private final PositionCache cache;
  private JobIdentity job;

  /**
   * The digests to store. The position has one of the job's earlier digests until the spout's first
   * commit, so those are kept until the output has seen a run work.
   */
  private final Set<String> digestsToStore = new LinkedHashSet<>();

  private boolean isNamed;
  private boolean hasUnnamedSources;

  /**
   * Creates the resolver.
   *
   * @param outputs the outputs that the spout's records are written to exactly once
   * @param otherSpouts the {@linkplain SourceDescription#name names} of the job's other spouts
   */
  PositionResolver(
      ComponentSpec spout,
      JobIdentity job,
      List<ExactlyOnceOutput> outputs,
      Set<String> otherSpouts,
      PositionCache cache) {
    this.spout = spout;
    this.job = job;
    this.outputs = outputs;
    this.otherSpouts = otherSpouts;
    this.cache = cache;
    digestsToStore.add(job.digest());
  }

  private List<Match> entries(Predicate<SourceDescription> wanted) {
    return outputs.stream()
        .flatMap(
            output ->
                output.stored() == null
                    ? Stream.empty()
                    : output.stored().entries().stream().map(entry -> new Match(output, entry)))
        .filter(match -> wanted.test(match.entry.source()))
        .toList();
  }

  /** See {@link DataflowContext#findPosition}. */
  DataflowContext.@Nullable Resumed find(SourceDescription proposed) {
    List<Match> matches =
        entries(
            other ->
                other.name().equals(proposed.name())
                    && other.sharesSourceWith(proposed)
                    && other.option().equals(proposed.option()));
    if (matches.isEmpty() && !cache.isFromEarlierVersion()) {
      matches = underFormerName(proposed);
    }
    if (matches.isEmpty()) {
      SourceDescription cached = cache.find(spout, proposed);
      if (cached != null && !cached.position().equals(proposed.position())) {
        return resume(List.of(cached), false);
      }
      hasUnnamedSources =
          outputs.stream()
              .anyMatch(output -> output.stored() != null && output.stored().hasUnnamedSources());
      job = new JobIdentity(job.digests(), job.isNew(), hasUnnamedSources);
      return new DataflowContext.Resumed(proposed.position(), false, false, hasUnnamedSources);
    }
    Match first = matches.get(0);
    for (Match other : matches) {
      if (!other.output.equals(first.output)
          && !other.entry.source().position().equals(first.entry.source().position())) {
        throw new IllegalArgumentException(
            "%s has records that were read with %s: %s, and %s with %s. Set %2$s to the one to go on with"
                .formatted(
                    DisplayFormat.location(first.output.url()),
                    proposed.option(),
                    first.entry.source().position(),
                    DisplayFormat.location(other.output.url()),
                    other.entry.source().position()));
      }
    }
    return resume(matches.stream().map(match -> match.entry.source()).toList(), true);
  }

  /**
   * Returns the entries of this spout under the name that it had before. Throws if another spout
   * has read the same records into an output, and may or may not be this one.
   */
  private List<Match> underFormerName(SourceDescription proposed) {
    List<Match> overlapping =
        entries(other -> other.mayOverlap(proposed) && !otherSpouts.contains(other.name()));
    List<Match> alike =
        overlapping.stream()
            .filter(match -> match.entry.steps().equals(match.output.steps().get(spout.id)))
            .toList();
    if (!overlapping.isEmpty()
        && alike.stream().map(match -> match.entry.source().position()).distinct().count() != 1) {
      Match first = overlapping.get(0);
      throw new IllegalArgumentException(
          proposed.describeConflict(
              DisplayFormat.location(first.output.url()), first.entry.source()));
    }
    return alike;
  }

  private DataflowContext.Resumed resume(List<SourceDescription> stored, boolean isInUse) {
    isNamed = stored.get(0).jobDigests().isEmpty();
    stored.forEach(source -> digestsToStore.addAll(source.jobDigests()));
    job =
        new JobIdentity(
            Stream.of(
                    List.of(job.digest()),
                    stored.stream().flatMap(source -> source.jobDigests().stream()).toList(),
                    job.digests())
                .flatMap(List::stream)
                .distinct()
                .toList(),
            false,
            isInUse && !isNamed);
    return new DataflowContext.Resumed(stored.get(0).position(), isNamed, isInUse, false);
  }

  /** Gives the spout the settings that go with its final position. */
  void declare(SourceDescription given) {
    SourceDescription source =
        given.withPosition(
            given.position(),
            given.isDefault() && !isNamed ? List.copyOf(digestsToStore) : List.of());
    List<String> scopes =
        new ArrayList<>(hasUnnamedSources ? List.of(StoredSources.ANY_SCOPE) : List.of());
    outputs.stream()
        .map(ExactlyOnceOutput::stored)
        .filter(Objects::nonNull)
        .forEach(stored -> scopes.addAll(stored.scopes()));
    spout.conf.put(JobIdentity.KEY, job.asSetting());
    spout.conf.put(SourceDescription.SETTING, source.toString());
    if (!scopes.isEmpty()) {
      spout.conf.put(StoredSources.SCOPES_SETTING, scopes);
    }
    outputs.forEach(output -> cache.put(spout, output.url(), source));
    entries(
            other ->
                other.position().equals(source.position())
                    && other.sharesSourceWith(source)
                    && other.globs().equals(source.globs()))
        .forEach(match -> cache.addFormerStateFolder(match.entry.stateFolder()));
  }
}
