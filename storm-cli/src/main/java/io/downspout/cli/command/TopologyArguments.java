package io.downspout.cli.command;

import static java.util.Objects.requireNonNullElse;

import io.downspout.cli.console.ConsoleLog;
import io.downspout.cli.console.Terminal;
import io.downspout.cli.console.UsageException;
import io.downspout.cli.topology.LoadedTopology;
import io.downspout.cli.topology.OutputAccess;
import io.downspout.cli.topology.TopologyLoader;
import io.downspout.cli.yaml.ProblemCollector;
import io.downspout.cli.yaml.TextFile;
import io.downspout.cli.yaml.TopologyFile;
import io.downspout.cli.yaml.VariableResolver;
import io.downspout.cli.yaml.YamlReader;
import io.downspout.connector.internal.cause.Causes;
import io.downspout.runtime.EmbeddedConfig;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/**
 * The topology file and the flags that every command needs to load it, as a picocli mixin. It sets
 * up logging and the class path, collects the variables, and calls {@link TopologyLoader} on the
 * main thread.
 */
final class TopologyArguments {

  /** The variables that {@code submit} reads itself, so that the file need not use them. */
  private static final Set<String> NIMBUS_KEYS = Set.of("nimbus.host", "nimbus.port");

  @Parameters(paramLabel = "FILE", description = "The topology, in YAML.")
  private String file;

  @Option(
      names = {"-p", "--param"},
      paramLabel = "KEY=VALUE",
      description = "Fill $${KEY} in the file.")
  private Map<String, String> params = new LinkedHashMap<>();

  @Option(
      names = {"-f", "--filter"},
      paramLabel = "FILE",
      description = "Fill $${KEY} from a file of KEY=VALUE lines; -p wins.")
  private List<Path> filters = new ArrayList<>();

  @Option(
      names = {"-c", "--config"},
      paramLabel = "KEY=VALUE",
      description = "Override a setting under config. The value is YAML.")
  private Map<String, String> settings = new LinkedHashMap<>();

  @Option(
      names = {"-R", "--resource"},
      description = "FILE is a resource on the class path.")
  private boolean resource;

  @SuppressWarnings("UnusedVariable")
  @Option(
      names = {"-e", "--env-filter"},
      description = "Accepted for Flux; $${ENV-NAME} is always filled.")
  private boolean environment;

  @Option(
      names = {"-v", "--verbose"},
      description = "Log more, with stack traces. Twice for everything.")
  private List<Boolean> verbosity = new ArrayList<>();

  @Option(
      names = "--log-format",
      paramLabel = "FORMAT",
      description = "text, or json for one object a line on standard error.")
  private Terminal.Format logFormat = Terminal.Format.TEXT;

  @Mixin private UserJars jars;

  boolean hasFile() {
    return file != null;
  }

  TopologyFile file() {
    return new TopologyFile(file, resource);
  }

  List<Path> jars() {
    return jars.paths();
  }

  /** Returns the folder of scripts beside the file, or null. */
  @Nullable Path scripts() {
    Path folder = file().folder().resolve("resources");
    return !resource && Files.isDirectory(folder) ? folder : null;
  }

  /**
   * Loads the topology for the embedded runtime. If no state folder is given, the topology gets its
   * default one.
   */
  LoadedTopology load(@Nullable Path stateDirectory, OutputAccess access) {
    LoadedTopology loaded = load(stateDirectory, false, 0, access);
    Path scripts = scripts();
    if (scripts != null) {
      loaded.conf().putIfAbsent(EmbeddedConfig.RESOURCES_DIR, scripts.toString());
    }
    return loaded;
  }

  private LoadedTopology load(
      @Nullable Path stateDirectory, boolean onCluster, int previewCount, OutputAccess access) {
    ConsoleLog.setVerbosity(verbosity.size());
    Terminal.setFormat(logFormat);
    jars.install();
    String site = System.getProperty("storm.conf.file", "");
    if (!site.isEmpty()
        && !Files.exists(Path.of(site))
        && Thread.currentThread().getContextClassLoader().getResource(site) == null) {
      throw new UsageException(
          "downspout: -Dstorm.conf.file names "
              + site
              + ", which is neither a file nor on the class path");
    }
    Map<String, String> values = variableValues();
    Set<String> filtered = new HashSet<>(values.keySet());
    filtered.removeIf(key -> params.containsKey(key) || key.equals("here"));
    VariableResolver variables = new VariableResolver(values, System.getenv(), filtered);
    LoadedTopology topology =
        new TopologyLoader(file(), variables)
            .load(overrides(), stateDirectory, onCluster, previewCount, access);

    variables.checkAllUsed(
        params.keySet().stream().filter(key -> !onCluster || !NIMBUS_KEYS.contains(key)).toList(),
        file());
    return topology;
  }

  LoadedTopology loadForCluster() {
    return load(null, true, 0, OutputAccess.ALL);
  }

  LoadedTopology loadForPreview(int count) {
    return load(null, false, count, OutputAccess.NONE);
  }

  /**
   * Returns the value of each variable: from the {@code --filter} files, overridden by {@code -p},
   * and with {@code here}, the topology file's folder, added.
   */
  Map<String, String> variableValues() {
    Map<String, String> values = new HashMap<>();
    for (Path filter : filters) {
      Properties properties = new Properties();
      try {
        properties.load(new StringReader(TextFile.read(filter)));
      } catch (IOException | IllegalArgumentException e) {
        throw new UsageException(filter + ": " + Causes.describe(e));
      }
      properties.stringPropertyNames().forEach(key -> values.put(key, properties.getProperty(key)));
    }
    values.putAll(params);
    values.putIfAbsent("here", file().folder().toString());
    return values;
  }

  /** Parses the value of each {@code -c} flag as YAML. */
  private Map<String, Object> overrides() {
    ProblemCollector problems = new ProblemCollector();
    Map<String, Object> overrides = new HashMap<>();
    settings.forEach(
        (key, text) ->
            overrides.put(
                key,
                text.isBlank()
                    ? text
                    : requireNonNullElse(
                        new YamlReader(
                                "-c " + key,
                                new VariableResolver(Map.of(), System.getenv()),
                                problems)
                            .read(text)
                            .asTyped(),
                        text)));
    problems.throwIfAny();
    return overrides;
  }
}
