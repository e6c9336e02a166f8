package io.downspout.cli.topology;

import static java.util.Objects.requireNonNull;

import io.downspout.cli.flux.BeanFactory;
import io.downspout.cli.yaml.ProblemCollector;
import io.downspout.connector.ConnectorBolt;
import io.downspout.connector.ConnectorSpout;
import io.downspout.connector.DeadLetters;
import io.downspout.connector.ExactValues;
import io.downspout.connector.internal.origin.ValuesWithOrigin;
import io.downspout.connector.internal.text.Spelling;
import io.downspout.connector.internal.tuple.SystemStreams;
import io.downspout.connector.internal.value.FieldPaths;
import io.downspout.connector.option.ConnectorType;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.apache.storm.Constants;
import org.apache.storm.generated.GlobalStreamId;
import org.apache.storm.generated.StreamInfo;
import org.apache.storm.topology.BoltDeclarer;
import org.apache.storm.topology.IBasicBolt;
import org.apache.storm.topology.IComponent;
import org.apache.storm.topology.IRichBolt;
import org.apache.storm.topology.IRichSpout;
import org.apache.storm.topology.IStatefulBolt;
import org.apache.storm.topology.IStatefulWindowedBolt;
import org.apache.storm.topology.IWindowedBolt;
import org.apache.storm.topology.SpoutDeclarer;
import org.apache.storm.topology.TopologyBuilder;
import org.apache.storm.utils.ThriftTopologyUtils;
import org.apache.storm.utils.Utils;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Turns the {@link ComponentSpec}s of a file into a Storm {@link TopologyBuilder}. It creates the
 * components upstream first, so that each bolt knows its input fields, and then validates the
 * streams between them. {@link TopologyLoader} uses it once, on the main thread.
 */
final class TopologyAssembler {
  private static final Logger LOG = LoggerFactory.getLogger(TopologyAssembler.class);

  private final Map<String, ComponentSpec> specs;
  private final LoadTarget target;
  private final BeanFactory beans;
  private final ProblemCollector problems;
  private final TopologyBuilder builder = new TopologyBuilder();
  private final Set<String> visited = new HashSet<>();
  private final Map<String, SpoutDeclarer> spouts = new HashMap<>();
  private final Set<String> connectorSpouts = new HashSet<>();
  private final Map<String, Map<String, StreamInfo>> streams = new HashMap<>();

  TopologyAssembler(
      Map<String, ComponentSpec> specs,
      LoadTarget target,
      BeanFactory beans,
      ProblemCollector problems) {
    this.specs = specs;
    this.target = target;
    this.beans = beans;
    this.problems = problems;
  }

  TopologyBuilder build(Map<String, Object> conf) {
    if (target.previewCount() == 0) {
      ExactlyOnceWiring.prepare(specs, problems);
    }
    specs.values().forEach(this::create);
    specs.values().forEach(spec -> spec.inputs.forEach(input -> checkInput(spec, input)));
    if (problems.count() == 0) {
      specs.values().forEach(this::checkConsumed);
    }
    if (problems.count() == 0 && target.previewCount() == 0) {
      spouts.forEach(
          (id, spout) ->
              spout.addConfigurations(
                  RecordWiring.batchSettings(requireNonNull(specs.get(id)), specs, conf)));
    }
    return builder;
  }

  /**
   * Creates a component after its sources, and adds it to the builder. Each component is created
   * only once.
   */
  private void create(ComponentSpec spec) {
    if (!visited.add(spec.id)) {
      return;
    }
    Map<String, List<String>> inputFields = new LinkedHashMap<>();
    for (InputSpec input : spec.inputs) {
      ComponentSpec source = specs.get(input.source());
      if (source != null) {
        create(source);
      }
      StreamInfo stream = streams.getOrDefault(input.source(), Map.of()).get(input.stream());
      if (stream != null) {
        inputFields.put(
            input.stream().equals(Utils.DEFAULT_STREAM_ID)
                ? input.source()
                : "stream " + input.stream() + " of " + input.source(),
            ValuesWithOrigin.visibleFields(stream.get_output_fields()));
      }
    }
    ComponentWiring wiring = ComponentWiring.of(spec, specs);
    if (spec.options != null && spec.options.isBuiltIn()) {
      spec.conf.put(ExactValues.ENABLED, wiring.emitsExact());
      warnOfPlainValues(spec);
    }
    spec.inputs.replaceAll(
        input ->
            input.withPathGrouping(
                streams.getOrDefault(input.source(), Map.of()).get(input.stream())));
    IComponent component =
        spec.isClass()
            ? beans.create(spec.section, IComponent.class)
            : spec.options == null || !spec.options.isValid()
                ? null
                : spec.options.create(spec.id, inputFields, wiring, target, problems);
    if (component != null) {
      ExactlyOnceWiring.enableOrigins(spec, component);
    }
    Map<String, StreamInfo> declared =
        component == null
            ? null
            : beans.callReportingErrors(spec.location, () -> streamsOf(spec, component));
    if (component == null || declared == null) {
      return;
    }
    streams.put(spec.id, declared);
    if (spec.options != null) {
      spec.options.warnings().forEach(text -> LOG.warn("{}: {}: {}", spec.location, spec.id, text));
    }
    if ((component instanceof ConnectorSpout || component instanceof ConnectorBolt)
        && !declared.containsKey(DeadLetters.STREAM)) {
      LOG.warn(
          "{}: {} declares no dead-letter stream, so a bad record is tried for ever. Call"
              + " super.declareOutputFields, or declare DeadLetters.STREAM",
          spec.location,
          spec.id);
    }
    if (component instanceof ConnectorSpout) {
      connectorSpouts.add(spec.id);
    }
    if (spec.role == ConnectorType.Role.SPOUT || !spec.inputs.isEmpty() || isConsumed(spec)) {
      add(builder, spec, component);
    } else if (spec.isClass()) {
      LOG.warn(
          "{}: no stream leads to or from the bolt {}, so it is left out", spec.location, spec.id);
    }
  }

  /**
   * Warns if one consumer makes a component emit plain values to all the others. Those could take
   * exact values, which keep a number's digits and tell a missing key from null.
   */
  private void warnOfPlainValues(ComponentSpec spec) {
    ComponentSpec plain = ComponentWiring.consumerForcingPlain(spec, specs);
    if (plain != null && spec.options != null && spec.options.hasTypedPayload()) {
      LOG.warn(
          "{}: {} takes plain values, so all bolts after {} get null for a missing key or a"
              + " tombstone, and text for a long decimal. If it can take exact ones, give it"
              + " config: {{}: true}",
          plain.location,
          plain.id,
          spec.id,
          ExactValues.ENABLED);
    }
  }

  /**
   * Returns the streams that a component declares, including those that Storm's wrappers add. It
   * builds a topology of that one component, which also proves that the component can be
   * serialized.
   */
  private Map<String, StreamInfo> streamsOf(ComponentSpec spec, IComponent component) {
    TopologyBuilder alone = new TopologyBuilder();
    add(alone, spec, component);
    return ThriftTopologyUtils.getComponentCommon(alone.createTopology(), spec.id).get_streams();
  }

  private void add(TopologyBuilder builder, ComponentSpec spec, IComponent component) {
    if (spec.role == ConnectorType.Role.BOLT) {
      BoltDeclarer bolt = addBolt(builder, spec, component).addConfigurations(spec.conf);
      spec.inputs.forEach(
          input ->
              bolt.grouping(new GlobalStreamId(input.source(), input.stream()), input.grouping()));
    } else if (component instanceof IRichSpout spout) {
      spouts.put(
          spec.id, builder.setSpout(spec.id, spout, spec.parallelism).addConfigurations(spec.conf));
    } else {
      throw new IllegalArgumentException(component.getClass().getSimpleName() + " is not a spout");
    }
  }

  private static BoltDeclarer addBolt(
      TopologyBuilder builder, ComponentSpec spec, IComponent component) {
    if (component instanceof IStatefulWindowedBolt<?> bolt) {
      return builder.setBolt(spec.id, bolt, spec.parallelism);
    }
    if (component instanceof IWindowedBolt bolt) {
      return builder.setBolt(spec.id, bolt, spec.parallelism);
    }
    if (component instanceof IStatefulBolt<?> bolt) {
      return builder.setBolt(spec.id, bolt, spec.parallelism);
    }
    if (component instanceof IRichBolt bolt) {
      return builder.setBolt(spec.id, bolt, spec.parallelism);
    }
    if (component instanceof IBasicBolt bolt) {
      return builder.setBolt(spec.id, bolt, spec.parallelism);
    }
    throw new IllegalArgumentException(component.getClass().getSimpleName() + " is not a bolt");
  }

  /**
   * Reports an input whose source, stream or grouping fields do not exist, or that lacks the
   * origins (source positions) that exactly-once needs.
   */
  private void checkInput(ComponentSpec bolt, InputSpec input) {
    if (SystemStreams.isAdded(input.source(), input.stream(), specs.keySet())) {
      return;
    }
    if (input.source().equals(Constants.SYSTEM_COMPONENT_ID)) {
      problems.add(
          input.location(),
          "__system has no stream \"" + input.stream() + "\"; ticks are on the stream __tick");
    } else if (!specs.containsKey(input.source())) {
      problems.add(
          input.location(),
          "there is no spout or bolt \""
              + input.source()
              + "\""
              + Spelling.suggest(input.source(), specs.keySet()));
    }
    Map<String, StreamInfo> declared = streams.get(input.source());
    if (declared == null) {
      return;
    }
    StreamInfo stream = declared.get(input.stream());
    if (stream == null) {
      problems.add(
          input.location(),
          input.source()
              + " has no stream \""
              + input.stream()
              + "\""
              + Spelling.suggest(input.stream(), declared.keySet()));
      return;
    }
    ExactlyOnceWiring.checkOrigins(
        bolt,
        input,
        requireNonNull(specs.get(input.source())),
        stream.get_output_fields(),
        problems);
    input.fields().stream()
        .filter(field -> FieldPaths.rootIn(stream.get_output_fields()::contains, field) == null)
        .forEach(
            field ->
                problems.add(
                    input.location(),
                    input.source()
                        + " has no field \""
                        + field
                        + "\""
                        + Spelling.suggest(field, stream.get_output_fields())));
  }

  private boolean isConsumed(ComponentSpec spec) {
    return specs.values().stream()
        .flatMap(other -> other.inputs.stream())
        .anyMatch(
            input ->
                input.source().equals(spec.id)
                    && !input.stream().equals(DeadLetters.STREAM)
                    && !Utils.isSystemId(input.stream()));
  }

  /**
   * Reports a connector's spout, or a stream of a bolt that is declared by {@code type}, whose
   * records no bolt takes.
   */
  private void checkConsumed(ComponentSpec spec) {
    if (spec.role == ConnectorType.Role.BOLT && !spec.isClass()) {
      Set<String> dropped = new TreeSet<>(streams.getOrDefault(spec.id, Map.of()).keySet());
      dropped.remove(DeadLetters.STREAM);
      specs.values().stream()
          .flatMap(other -> other.inputs.stream())
          .filter(input -> input.source().equals(spec.id))
          .forEach(input -> dropped.remove(input.stream()));
      dropped.forEach(
          stream ->
              problems.add(
                  spec.location,
                  "no bolt takes the stream "
                      + stream
                      + " of "
                      + spec.id
                      + ", so its records would be dropped; add \"from: {id: "
                      + spec.id
                      + ", stream: "
                      + stream
                      + "}\" to one"));
    }
    if (connectorSpouts.contains(spec.id) && !isConsumed(spec)) {
      problems.add(
          spec.location,
          "no bolt takes the records of "
              + spec.id
              + ", so they would be dropped; add \"from: "
              + spec.id
              + "\" to one");
    }
  }
}
