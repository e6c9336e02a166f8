package io.downspout.cli.topology;

import static java.util.Objects.requireNonNull;

import io.downspout.connector.DeadLetters;
import io.downspout.connector.internal.rows.MessageDecoder;
import io.downspout.connector.internal.settings.Settings;
import io.downspout.connector.internal.tuple.SerializedSetting;
import io.downspout.connector.internal.value.SourceRecords;
import io.downspout.connector.option.ConnectorType;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Wires what a spout can do for the file bolts that get its records unchanged: pass on their type,
 * and decode them in batches. {@link TopologyAssembler} and {@link ComponentWiring} call it.
 * Stateless.
 */
final class RecordWiring {
  private RecordWiring() {}

  /** Whether a component has to emit its records' type, as they reach a bolt that needs it. */
  static boolean emitsType(ComponentSpec spec, Map<String, ComponentSpec> all) {
    return (spec.role == ConnectorType.Role.SPOUT || keepsRecords(spec))
        && isTypeNeededAfter(spec, all, new HashSet<>());
  }

  private static boolean isTypeNeededAfter(
      ComponentSpec spec, Map<String, ComponentSpec> all, Set<String> seen) {
    return seen.add(spec.id)
        && all.values().stream()
            .filter(bolt -> inputsFrom(spec, bolt).findAny().isPresent())
            .anyMatch(
                bolt ->
                    bolt.options != null
                        && (bolt.options.needsSourceType()
                            || (keepsRecords(bolt) && isTypeNeededAfter(bolt, all, seen))));
  }

  private static boolean keepsRecords(ComponentSpec spec) {
    return spec.options != null && spec.options.keepsRecords();
  }

  private static Stream<InputSpec> inputsFrom(ComponentSpec source, ComponentSpec bolt) {
    return bolt.inputs.stream()
        .filter(
            input ->
                input.source().equals(source.id) && !input.stream().equals(DeadLetters.STREAM));
  }

  /**
   * Returns the typed records that all of a bolt's tuples are made from, or null. Its sources have
   * to be created.
   */
  static @Nullable SourceRecords typedInput(ComponentSpec bolt, Map<String, ComponentSpec> all) {
    Set<@Nullable SourceRecords> found = new HashSet<>();
    collectRecords(bolt, all, new HashSet<>(), found);
    SourceRecords only = found.size() == 1 ? found.iterator().next() : null;
    return only != null && only.hasType() ? only : null;
  }

  private static void collectRecords(
      ComponentSpec bolt,
      Map<String, ComponentSpec> all,
      Set<String> seen,
      Set<@Nullable SourceRecords> found) {
    for (InputSpec input : bolt.inputs) {
      ComponentSpec source =
          input.stream().equals(DeadLetters.STREAM) ? null : all.get(input.source());
      if (source == null || !keepsRecords(source)) {
        found.add(source == null ? null : recordsOf(source));
      } else if (seen.add(source.id)) {
        collectRecords(source, all, seen, found);
      }
    }
  }

  private static @Nullable SourceRecords recordsOf(ComponentSpec spec) {
    return spec.role == ConnectorType.Role.SPOUT && spec.options != null
        ? spec.options.records()
        : null;
  }

  /**
   * Returns the settings with which a spout emits batches, which are none unless its only consumer
   * takes them, and leaves the choice of its task to chance or to the origin.
   */
  static Map<String, Object> batchSettings(
      ComponentSpec spout, Map<String, ComponentSpec> all, Map<String, Object> conf) {
    SourceRecords records = recordsOf(spout);
    List<ComponentSpec> consumers =
        all.values().stream().flatMap(bolt -> inputsFrom(spout, bolt).map(input -> bolt)).toList();
    boolean isEnabled =
        new Settings(spout.conf)
            .flag(
                MessageDecoder.ENABLED_SETTING,
                new Settings(conf).flag(MessageDecoder.ENABLED_SETTING, true));
    // Only the spouts that have positions gather batches.
    if (!isEnabled
        || records == null
        || !records.hasBatches()
        || consumers.size() != 1
        || !requireNonNull(spout.options).givesOrigins()) {
      return Map.of();
    }
    ComponentSpec bolt = consumers.get(0);
    boolean takesAnyTask =
        inputsFrom(spout, bolt)
            .allMatch(
                input ->
                    input.isShuffled()
                        || (bolt.needsOrigins
                            && input.fields().isEmpty()
                            && input.grouping().is_set_custom_serialized()));
    MessageDecoder.Factory decoder =
        bolt.options == null || !takesAnyTask ? null : bolt.options.batchDecoder(records);
    return decoder == null
        ? Map.of()
        : Map.of(MessageDecoder.SETTING, SerializedSetting.of(decoder));
  }
}
