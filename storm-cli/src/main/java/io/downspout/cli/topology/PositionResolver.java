package io.downspout.cli.topology;

import io.downspout.cli.console.DisplayFormat;
import io.downspout.connector.internal.settings.JobIdentity;
import io.downspout.connector.internal.settings.SourceDescription;
import io.downspout.connector.internal.settings.StoredSources;
import io.downspout.connector.internal.value.DataflowContext;
import java.io.File;
import java.util.ArrayList;
import java.util.Collections;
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

  private static final String LOCAL = "file:";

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

  /** Whether an earlier version of Downspout may have written this spout's records. */
  private boolean mayHaveUnknownLanes;

  private @Nullable SourceDescription declared;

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
    Predicate<SourceDescription> hasName = other -> other.name().equals(proposed.name());
    List<Match> matches =
        entries(
            hasName.and(
                other ->
                    other.sharesSourceWith(proposed) && other.option().equals(proposed.option())));
    boolean isSameSource = true;
    if (matches.isEmpty() && !cache.isFromEarlierVersion()) {
      Predicate<SourceDescription> seemsMoved = other -> seemsMoved(other, proposed);
      matches = underFormerName(entries(other -> true), proposed);
      if (matches.isEmpty()) {
        matches = moved(entries(hasName), proposed);
        isSameSource = matches.isEmpty() || !entries(hasName.and(seemsMoved)).isEmpty();
      }
      if (matches.isEmpty()) {
        matches = underFormerName(moved(entries(seemsMoved), proposed), proposed);
      }
    }
    if (matches.isEmpty()) {
      return withoutEntry(proposed);
    }
    checkOutputsAgree(matches, proposed);
    mayHaveUnknownLanes = isSameSource && hasUnnamedSources();
    return resume(matches.stream().map(match -> match.entry.source()).toList(), isSameSource);
  }

  private DataflowContext.Resumed withoutEntry(SourceDescription proposed) {
    SourceDescription cached = cache.find(spout, proposed);
    if (cached != null && !cached.position().equals(proposed.position())) {
      return resume(List.of(cached), false);
    }
    // A spout that is added to a job which the output knows is new.
    mayHaveUnknownLanes =
        hasUnnamedSources() && entries(other -> otherSpouts.contains(other.name())).isEmpty();
    List<String> digests =
        Stream.concat(
                job.digests().stream(),
                Stream.ofNullable(cached).flatMap(source -> source.jobDigests().stream()))
            .distinct()
            .toList();
    job = new JobIdentity(digests, job.isNew(), mayHaveUnknownLanes);
    return new DataflowContext.Resumed(proposed.position(), false, false, mayHaveUnknownLanes);
  }

  private boolean hasUnnamedSources() {
    return outputs.stream()
        .anyMatch(output -> output.stored() != null && output.stored().hasUnnamedSources());
  }

  private static void checkOutputsAgree(List<Match> matches, SourceDescription proposed) {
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
  }

  /** Returns some entries as they would be if their sources had the proposed address. */
  private static List<Match> moved(List<Match> matches, SourceDescription proposed) {
    List<Match> result = new ArrayList<>();
    for (Match match : matches) {
      SourceDescription source = match.entry.source().movedTo(proposed);
      if (source != null) {
        result.add(
            new Match(
                match.output,
                new StoredSources.Entry(source, match.entry.steps(), match.entry.stateFolder())));
      }
    }
    return result;
  }

  /**
   * Whether a topic of the same name, or the same local lock folder, is at the proposed address.
   */
  private static boolean seemsMoved(SourceDescription stored, SourceDescription proposed) {
    SourceDescription moved = stored.movedTo(proposed);
    if (moved == null || moved.position().startsWith(LOCAL)) {
      return moved != null && !isMissing(moved.position());
    }
    return !Collections.disjoint(lastSegments(stored), lastSegments(proposed));
  }

  private static List<String> lastSegments(SourceDescription source) {
    return source.sources().stream().map(url -> url.substring(url.lastIndexOf('/') + 1)).toList();
  }

  private static boolean isMissing(String position) {
    return position.startsWith(LOCAL) && !new File(position.substring(LOCAL.length())).exists();
  }

  /**
   * Returns the entries of this spout under the name that it had before. Throws if another spout
   * has read the same records into an output, and may or may not be this one.
   */
  private List<Match> underFormerName(List<Match> candidates, SourceDescription proposed) {
    List<Match> overlapping =
        candidates.stream()
            .filter(match -> match.entry.source().mayOverlap(proposed))
            .filter(match -> !otherSpouts.contains(match.entry.source().name()))
            .toList();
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
    declared = source;
    List<String> scopes =
        new ArrayList<>(mayHaveUnknownLanes ? List.of(StoredSources.ANY_SCOPE) : List.of());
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

  /**
   * Returns why the spout would write records again that an output has, or null. It is called once
   * all spouts have declared their positions, as they may have exchanged their ids.
   */
  @Nullable String findConflict(List<PositionResolver> all) {
    SourceDescription own = declared;
    if (own == null || !own.isDefault() || cache.isFromEarlierVersion()) {
      return null;
    }
    if (own.option().isEmpty()) {
      return findIgnoredProgress(own);
    }
    List<Match> sameInput = entries(other -> other.hasSameInputAs(own) && other.mayOverlap(own));
    if (sameInput.stream().anyMatch(match -> goesOnFrom(match.entry.source()))) {
      return null;
    }
    return sameInput.stream()
        .filter(match -> all.stream().noneMatch(other -> other.goesOnFrom(match.entry.source())))
        .map(
            match ->
                own.describeConflict(
                    DisplayFormat.location(match.output.url()), match.entry.source()))
        .findFirst()
        .orElse(null);
  }

  private boolean goesOnFrom(SourceDescription stored) {
    return declared != null
        && declared.mayOverlap(stored)
        && (declared.position().equals(stored.position())
            || (declared.name().equals(stored.name()) && declared.hasSameInputAs(stored)));
  }

  /** A spout that archives its files reads all that are there, whatever it has read before. */
  private @Nullable String findIgnoredProgress(SourceDescription own) {
    return entries(other -> other.sharesSourceWith(own) && !other.option().isEmpty()).stream()
        .filter(
            match ->
                match.entry.source().name().equals(own.name())
                    || match.entry.steps().equals(match.output.steps().get(spout.id)))
        .filter(match -> !isMissing(match.entry.source().position()))
        .map(
            match ->
                ("%s has the records of the files that %s lists as read, and with archive they"
                        + " would be read again. Move those files away, and then set locks to a new"
                        + " folder")
                    .formatted(
                        DisplayFormat.location(match.output.url()),
                        DisplayFormat.location(match.entry.source().position())))
        .findFirst()
        .orElse(null);
  }
}
