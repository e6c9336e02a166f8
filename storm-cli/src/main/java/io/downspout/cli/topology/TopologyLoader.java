package io.downspout.cli.topology;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import io.downspout.cli.console.DisplayFormat;
import io.downspout.cli.flux.Argument;
import io.downspout.cli.flux.BeanFactory;
import io.downspout.cli.flux.ClassResolver;
import io.downspout.cli.flux.OverloadResolver;
import io.downspout.cli.yaml.FileLocation;
import io.downspout.cli.yaml.ProblemCollector;
import io.downspout.cli.yaml.TopologyFile;
import io.downspout.cli.yaml.VariableResolver;
import io.downspout.cli.yaml.YamlSection;
import io.downspout.cli.yaml.YamlValue;
import io.downspout.connector.ExactValues;
import io.downspout.connector.internal.model.PlainValueConverter;
import io.downspout.connector.internal.settings.JobIdentity;
import io.downspout.connector.internal.settings.Settings;
import io.downspout.connector.internal.text.Spelling;
import io.downspout.connector.option.ConnectorType;
import io.downspout.connector.option.ValueType;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.storm.Config;
import org.apache.storm.generated.StormTopology;
import org.apache.storm.hooks.IWorkerHook;
import org.apache.storm.topology.TopologyBuilder;
import org.apache.storm.utils.Utils;
import org.jspecify.annotations.Nullable;

/**
 * Loads a topology file into a {@link LoadedTopology}, and reports all its errors at once. It reads
 * the {@link TopologyDefinition}, parses each entry into a {@link ComponentSpec}, and has the
 * {@link TopologyAssembler} create and wire the components. Each command uses one loader once, on
 * the main thread.
 */
public final class TopologyLoader {
  private static final String KRB5 = "java.security.krb5.conf";
  private static final List<String> STREAM_KEYS = List.of("from", "to", "grouping", "name");

  /**
   * The default receive queue size of a built-in bolt. Such a bolt batches by itself, so tuples in
   * a longer queue would only drop out of the processor's cache and be copied by the garbage
   * collector.
   */
  private static final int BUILT_IN_QUEUE_SIZE = 2048;

  private final ConnectorCatalog catalog = ConnectorCatalog.load();
  private final ProblemCollector problems = new ProblemCollector();
  private final Map<String, ComponentSpec> specs = new LinkedHashMap<>();
  private final TopologyFile file;
  private final TopologyDefinition definition;
  private final BeanFactory beans;

  public TopologyLoader(TopologyFile file, VariableResolver variables) {
    this.file = file;
    definition = TopologyDefinition.read(file, variables, problems);
    beans = new BeanFactory(definition.components, problems);
  }

  /**
   * Builds the topology, with {@code overrides} replacing the file's settings. Throws one usage
   * error that lists every problem.
   */
  public LoadedTopology load(
      Map<String, Object> overrides,
      @Nullable Path givenState,
      boolean onCluster,
      int previewCount,
      OutputAccess access) {
    String name = requireNonNullElse(definition.name, file.baseName());
    Config conf = new Config();
    conf.putAll(definition.conf);
    conf.putAll(overrides);
    conf.replaceAll((key, value) -> ClassResolver.renameInSetting(value));
    definition.spouts.forEach(
        value -> add(new ComponentSpec(value, ConnectorType.Role.SPOUT, catalog, problems)));
    definition.bolts.forEach(
        value -> add(new ComponentSpec(value, ConnectorType.Role.BOLT, catalog, problems)));
    definition.streams.forEach(this::addStream);
    checkSettings(conf, overrides.keySet(), !onCluster);
    if (!onCluster && !conf.containsKey(Config.TOPOLOGY_EXECUTOR_RECEIVE_BUFFER_SIZE)) {
      shortenBuiltInQueues();
    }
    Path state =
        (givenState == null ? defaultState(name) : givenState).toAbsolutePath().normalize();
    // Reading an output may need a Kerberos login.
    if (!onCluster && conf.get(KRB5) instanceof String krb5) {
      System.setProperty(KRB5, krb5);
    }
    PositionCache positions = new PositionCache(onCluster ? null : state);
    LoadTarget target = new LoadTarget(name, state, onCluster, previewCount);
    identifySpouts(target, readOutputs(conf, access), positions);
    StormTopology topology =
        definition.source == null ? assemble(target, conf) : fromSource(definition.source, conf);
    ExactlyOnceWiring.checkAckers(specs, conf, problems);
    checkPositions();
    List<byte[]> hooks =
        definition.workerHooks.stream().map(this::workerHook).filter(Objects::nonNull).toList();
    problems.throwIfAny();
    if (specs.values().stream()
        .anyMatch(spec -> Boolean.TRUE.equals(spec.conf.get(ExactValues.ENABLED)))) {
      PlainValueConverter.registerExact(conf);
    }
    hooks.forEach(hook -> requireNonNull(topology).add_to_worker_hooks(ByteBuffer.wrap(hook)));
    List<String> destinations =
        destinationsOf(specs.values().stream(), ShortFormOptions::destinations);
    return new LoadedTopology(
        name,
        conf,
        requireNonNull(topology),
        state,
        positions,
        destinations,
        id -> optionsOf(id).map(ShortFormOptions::payload),
        id -> optionsOf(id).map(ShortFormOptions::writePreview),
        id -> optionsOf(id).map(ShortFormOptions::serviceProbe),
        specs.keySet().stream()
            .filter(id -> optionsOf(id).filter(ShortFormOptions::isBuiltIn).isPresent())
            .collect(toSet()),
        ComponentFingerprints.of(specs.values()));
  }

  private void checkSettings(Map<String, Object> conf, Set<String> overridden, boolean isLocal) {
    Settings topologySettings = new Settings(conf);
    conf.forEach(
        (key, value) ->
            SettingValidator.check(
                key,
                value,
                overridden.contains(key)
                    ? new FileLocation("-c " + key, 1)
                    : requireNonNull(definition.confLocations.get(key)),
                isLocal,
                topologySettings,
                problems));
    for (ComponentSpec spec : specs.values()) {
      Map<String, FileLocation> locations = spec.section.locationsIn("config");
      spec.conf.forEach(
          (key, value) ->
              SettingValidator.check(
                  key,
                  value,
                  locations.getOrDefault(key, spec.location),
                  isLocal,
                  topologySettings,
                  problems));
    }
  }

  private Optional<ShortFormOptions> optionsOf(String id) {
    return Optional.ofNullable(specs.get(id)).map(spec -> spec.options);
  }

  private void shortenBuiltInQueues() {
    specs.values().stream()
        .filter(
            spec ->
                spec.role == ConnectorType.Role.BOLT
                    && spec.options != null
                    && spec.options.isBuiltIn())
        .forEach(
            spec ->
                spec.conf.putIfAbsent(
                    Config.TOPOLOGY_EXECUTOR_RECEIVE_BUFFER_SIZE, BUILT_IN_QUEUE_SIZE));
  }

  private List<ExactlyOnceOutput> readOutputs(Map<String, Object> conf, OutputAccess access) {
    return specs.values().stream()
        .filter(spec -> problems.count() == 0 && spec.options != null && spec.options.writesOnce())
        .map(bolt -> ExactlyOnceOutput.read(bolt, specs, conf, access))
        .toList();
  }

  /**
   * Gives each spout a digest of its outputs, which it stores with its source positions. One
   * topology file with other outputs then keeps positions of its own, unless an output that is
   * written exactly once says which it had.
   */
  private void identifySpouts(
      LoadTarget target, List<ExactlyOnceOutput> exactlyOnce, PositionCache cache) {
    boolean isNew = !target.onCluster() && !Files.exists(target.stateDirectory());
    List<ComponentSpec> spouts =
        specs.values().stream().filter(spec -> spec.role == ConnectorType.Role.SPOUT).toList();
    for (ComponentSpec spout : spouts) {
      Set<ComponentSpec> reached = downstreamOf(spout);
      spout.outputs =
          reached.stream()
              .map(spec -> spec.options)
              .filter(options -> options != null && options.isValid())
              .flatMap(options -> options.destinations().stream())
              .toList();
      JobIdentity job =
          JobIdentity.writingTo(
              destinationsOf(reached.stream(), ShortFormOptions::destinationIds), isNew);
      spout.conf.put(JobIdentity.KEY, job.asSetting());
      if (spout.options != null && target.previewCount() == 0) {
        spout.options.positions =
            new PositionResolver(
                spout,
                job,
                exactlyOnce.stream()
                    .filter(output -> output.steps().containsKey(spout.id))
                    .toList(),
                spouts.stream()
                    .filter(other -> !other.id.equals(spout.id))
                    .map(other -> target.name() + "-" + other.id)
                    .collect(toSet()),
                cache);
      }
    }
  }

  private void checkPositions() {
    Map<ComponentSpec, PositionResolver> resolvers = new LinkedHashMap<>();
    for (ComponentSpec spec : specs.values()) {
      if (spec.options != null && spec.options.positions != null && problems.count() == 0) {
        resolvers.put(spec, spec.options.positions);
      }
    }
    resolvers.forEach(
        (spout, resolver) -> {
          String conflict = resolver.findConflict(List.copyOf(resolvers.values()));
          if (conflict != null) {
            problems.add(spout.location, conflict);
          }
        });
  }

  private @Nullable StormTopology assemble(LoadTarget target, Map<String, Object> conf) {
    if (definition.spouts.isEmpty() && problems.count() == 0) {
      problems.add(
          definition.root.locationOf("spouts"),
          "a topology needs at least one entry under \"spouts\"");
    }
    specs.values().stream()
        .filter(
            spec ->
                spec.role == ConnectorType.Role.BOLT
                    && !spec.isClass()
                    && spec.inputs.isEmpty()
                    && spec.section.oneOrMore("from").isEmpty())
        .forEach(
            spec ->
                problems.add(
                    spec.location,
                    "a bolt needs \"from\": the id of the spout or bolt that feeds it"));
    TopologyBuilder builder = new TopologyAssembler(specs, target, beans, problems).build(conf);
    checkLoops();
    return problems.count() > 0 ? null : builder.createTopology();
  }

  /** Builds the topology by calling the Java class under {@code topologySource}. */
  private @Nullable StormTopology fromSource(YamlValue value, Config conf) {
    if (!specs.isEmpty()) {
      problems.add(value.location(), "a topology has either a topologySource, or spouts and bolts");
    }
    YamlSection section =
        new YamlSection(
            value,
            "topologySource",
            Stream.concat(Stream.of("methodName"), BeanFactory.KEYS.stream()).toList(),
            problems);
    String method =
        requireNonNullElse(section.optional("methodName", ValueType.TEXT), "getTopology");
    Object source = beans.create(section, Object.class);
    return source == null
        ? null
        : beans.callReportingErrors(
            section.locationOf("methodName"),
            () -> {
              if (OverloadResolver.invoke(
                      source.getClass(), source, method, List.of(new Argument.Instance(conf)))
                  instanceof StormTopology topology) {
                return topology;
              }
              throw new IllegalArgumentException(method + " did not return a StormTopology");
            });
  }

  private byte @Nullable [] workerHook(YamlValue value) {
    IWorkerHook hook =
        beans.create(
            new YamlSection(value, "a worker hook", BeanFactory.KEYS, problems), IWorkerHook.class);
    return hook == null
        ? null
        : beans.callReportingErrors(value.location(), () -> Utils.javaSerialize(hook));
  }

  private void add(ComponentSpec spec) {
    ComponentSpec first = spec.id.isEmpty() ? null : specs.putIfAbsent(spec.id, spec);
    if (first != null) {
      problems.add(
          spec.location,
          "the id \"" + spec.id + "\" is already used on line " + first.location.line());
    }
  }

  private void addStream(YamlValue value) {
    YamlSection entry = new YamlSection(value, "a stream", STREAM_KEYS, problems);
    String to = entry.required("to", ValueType.TEXT);
    InputSpec input = InputSpec.stream(entry, beans, problems);
    ComponentSpec bolt = specs.get(to);
    if (to != null && (bolt == null || bolt.role != ConnectorType.Role.BOLT)) {
      List<String> bolts =
          specs.values().stream()
              .filter(spec -> spec.role == ConnectorType.Role.BOLT)
              .map(spec -> spec.id)
              .toList();
      problems.add(
          entry.locationOf("to"), "there is no bolt \"" + to + "\"" + Spelling.suggest(to, bolts));
    } else if (bolt != null && input != null) {
      bolt.inputs.add(input);
    }
  }

  /** Returns the first destination of each component, which is where its records end up. */
  private static List<String> destinationsOf(
      Stream<ComponentSpec> components, Function<ShortFormOptions, List<String>> names) {
    return components
        .map(spec -> spec.options)
        .filter(options -> options != null && options.isValid())
        .flatMap(options -> names.apply(options).stream().limit(1))
        .distinct()
        .toList();
  }

  private Stream<ShortFormOptions> validOptions() {
    return specs.values().stream()
        .map(spec -> spec.options)
        .filter(options -> options != null && options.isValid());
  }

  /** Reports a spout that would read this topology's own output. */
  private void checkLoops() {
    for (ComponentSpec spec : specs.values()) {
      ShortFormOptions options = spec.options;
      if (options != null && options.isValid()) {
        // A message queue may connect two parts of a topology, as long as it closes no loop. A
        // folder may not, because its files would be read while they are written.
        (options.hasFolder()
                ? validOptions()
                : downstreamOf(spec).stream()
                    .map(bolt -> bolt.options)
                    .filter(sink -> sink != null && sink.isValid()))
            .flatMap(sink -> sink.destinations().stream())
            .filter(options::reads)
            .findFirst()
            .ifPresent(
                destination ->
                    problems.add(
                        spec.location,
                        spec.id
                            + " would read this topology's own output in "
                            + DisplayFormat.location(destination)
                            + "; put the output somewhere else"));
      }
    }
  }

  /**
   * Returns the components that a spout's records reach, by streams or through the systems that
   * they are written to.
   */
  private Set<ComponentSpec> downstreamOf(ComponentSpec spout) {
    Set<ComponentSpec> reached = new LinkedHashSet<>(List.of(spout));
    for (Deque<ComponentSpec> open = new ArrayDeque<>(reached); !open.isEmpty(); ) {
      ComponentSpec from = open.remove();
      List<String> destinations =
          from.options != null && from.options.isValid() ? from.options.destinations() : List.of();
      for (ComponentSpec to : specs.values()) {
        ShortFormOptions options = to.options;
        boolean fed =
            to.inputs.stream().anyMatch(input -> input.source().equals(from.id))
                || (options != null
                    && options.isValid()
                    && destinations.stream().anyMatch(options::reads));
        if (fed && reached.add(to)) {
          open.add(to);
        }
      }
    }
    return reached;
  }

  /**
   * Returns the default state folder, whose name has a hash of the topology's paths and addresses.
   * A run of the same file with other inputs or outputs must not inherit this one's progress.
   */
  private Path defaultState(String name) {
    String addresses =
        validOptions().flatMap(options -> options.locations().stream()).collect(joining("\n"));
    return Path.of(
        ".downspout",
        name.substring(0, Math.min(name.length(), 64)).replaceAll("[^\\w-]", "_")
            + "-"
            + UUID.nameUUIDFromBytes(addresses.getBytes(UTF_8)).toString().substring(0, 8));
  }
}
