package io.downspout.cli.topology;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toMap;

import io.downspout.connector.internal.settings.SourceDescription;
import io.downspout.connector.option.ValueType;
import java.util.Arrays;
import java.util.Collection;
import java.util.Map;
import java.util.UUID;

/**
 * Computes a fingerprint for each component that does not depend on any id, so that a renamed
 * component can be recognized. It is a hash of the component's type, of what it reads or writes,
 * and of the same for the components upstream. {@link TopologyLoader} calls it. Stateless.
 */
final class ComponentFingerprints {
  /** Only so many steps upstream count. A fixed number also ends the work on a cycle. */
  private static final int DEPTH = 16;

  private ComponentFingerprints() {}

  static Map<String, String> of(Collection<ComponentSpec> specs) {
    Map<String, String> fingerprints = Map.of();
    for (int round = 0; round < DEPTH; round++) {
      Map<String, String> upstream = fingerprints;
      fingerprints = specs.stream().collect(toMap(spec -> spec.id, spec -> hash(spec, upstream)));
    }
    return fingerprints;
  }

  private static String hash(ComponentSpec spec, Map<String, String> upstream) {
    String text =
        Arrays.asList(
                spec.section.optional(spec.isClass() ? "className" : "type", ValueType.TEXT),
                spec.conf.get(SourceDescription.SETTING) instanceof String source
                    ? SourceDescription.parse(source).position()
                    : spec.options == null ? null : spec.options.destinations(),
                spec.inputs.stream()
                    .map(input -> upstream.get(input.source()) + " " + input.stream())
                    .sorted()
                    .toList())
            .toString();
    return UUID.nameUUIDFromBytes(text.getBytes(UTF_8)).toString();
  }
}
