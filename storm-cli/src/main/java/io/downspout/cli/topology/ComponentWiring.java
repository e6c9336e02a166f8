package io.downspout.cli.topology;

import io.downspout.connector.ExactValues;
import io.downspout.connector.internal.value.SourceRecords;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a component's position in the topology means for it. {@link TopologyAssembler} computes it,
 * and {@link ShortFormOptions} passes it on to the component's type.
 *
 * <p>Exact values keep what plain Java values lose: missing keys, tombstones and long decimals.
 * Built-in components take exact values, while a user's class gets plain ones unless its settings
 * ask for exact ones.
 *
 * @param getsExact whether any source emits exact values
 * @param emitsExact whether this component and all its consumers take exact values
 * @param isFedByClass whether some records come from a user's class
 * @param exactlyOnceDestinations the destinations that its records are written to exactly once
 * @param outputs for a spout, all the destinations that its records reach
 * @param emitsType whether it passes on its records' type
 * @param typedInput the typed records that its tuples are made from, if that is known
 * @param conf the component's settings, which its type may add to
 */
record ComponentWiring(
    boolean getsExact,
    boolean emitsExact,
    boolean isFedByClass,
    List<String> exactlyOnceDestinations,
    List<String> outputs,
    boolean emitsType,
    @Nullable SourceRecords typedInput,
    Map<String, Object> conf) {
  static ComponentWiring of(ComponentSpec spec, Map<String, ComponentSpec> all) {
    List<ComponentSpec> sources = sourcesOf(spec, all);
    return new ComponentWiring(
        sources.stream().anyMatch(source -> emitsExact(source, all)),
        emitsExact(spec, all),
        sources.stream().anyMatch(source -> !hasExactPathFromSpout(source, all, new HashSet<>())),
        List.copyOf(spec.exactlyOnceDestinations),
        spec.outputs,
        RecordWiring.emitsType(spec, all),
        RecordWiring.typedInput(spec, all),
        spec.conf);
  }

  private static List<ComponentSpec> sourcesOf(ComponentSpec spec, Map<String, ComponentSpec> all) {
    return spec.inputs.stream()
        .map(input -> all.get(input.source()))
        .filter(Objects::nonNull)
        .toList();
  }

  /**
   * Whether some path leads from a spout to this component through components that all take exact
   * values. Those are the built-in ones, and users' classes that ask for exact values.
   */
  private static boolean hasExactPathFromSpout(
      ComponentSpec spec, Map<String, ComponentSpec> all, Set<String> seen) {
    return seen.add(spec.id)
        && takesExact(spec)
        && (spec.inputs.isEmpty()
            || sourcesOf(spec, all).stream()
                .anyMatch(source -> hasExactPathFromSpout(source, all, seen)));
  }

  private static boolean emitsExact(ComponentSpec spec, Map<String, ComponentSpec> all) {
    return takesExact(spec) && consumersOf(spec, all).allMatch(ComponentWiring::takesExact);
  }

  /**
   * Returns a consumer that takes only plain values, and so forces plain values on other consumers
   * that could take exact ones. Returns null if there is none.
   */
  static @Nullable ComponentSpec consumerForcingPlain(
      ComponentSpec spec, Map<String, ComponentSpec> all) {
    return takesExact(spec) && consumersOf(spec, all).anyMatch(ComponentWiring::takesExact)
        ? consumersOf(spec, all).filter(other -> !takesExact(other)).findFirst().orElse(null)
        : null;
  }

  private static Stream<ComponentSpec> consumersOf(
      ComponentSpec spec, Map<String, ComponentSpec> all) {
    return all.values().stream()
        .filter(other -> other.inputs.stream().anyMatch(input -> input.source().equals(spec.id)));
  }

  private static boolean takesExact(ComponentSpec spec) {
    return (spec.options != null && spec.options.isBuiltIn())
        || "true".equals(String.valueOf(spec.conf.get(ExactValues.ENABLED)));
  }
}
