package io.downspout.cli.topology;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import io.downspout.cli.yaml.FileLocation;
import io.downspout.cli.yaml.ProblemCollector;
import io.downspout.cli.yaml.YamlValue;
import io.downspout.connector.format.PayloadFormat;
import io.downspout.connector.internal.builtin.BuiltInType;
import io.downspout.connector.internal.builtin.FieldOptions;
import io.downspout.connector.internal.cause.Causes;
import io.downspout.connector.internal.rows.MessageDecoder;
import io.downspout.connector.internal.settings.SourceDescription;
import io.downspout.connector.internal.settings.StoredSources;
import io.downspout.connector.internal.text.Spelling;
import io.downspout.connector.internal.value.DataflowContext;
import io.downspout.connector.internal.value.FieldPaths;
import io.downspout.connector.internal.value.FieldSelection;
import io.downspout.connector.internal.value.SourceRecords;
import io.downspout.connector.option.ConnectorType;
import io.downspout.connector.option.Option;
import io.downspout.connector.option.OptionException;
import io.downspout.connector.option.Options;
import io.downspout.connector.option.ValueType;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.apache.storm.topology.IComponent;
import org.apache.storm.tuple.Tuple;
import org.jspecify.annotations.Nullable;

/**
 * The options of one component in the YAML short form, which names a {@code type} and has its
 * options under {@code with}. They are validated against the declarations of that {@link
 * ConnectorType}. {@link ComponentSpec} creates this object. {@link #create} passes it to the type,
 * which reads the option values and the component's wiring from it. Used on the main thread only.
 */
final class ShortFormOptions implements Options, DataflowContext {
  /**
   * Thrown when a bolt's input fields are unknown, usually because its source could not be created.
   */
  private static final class UnknownInputException extends RuntimeException {
    private static final long serialVersionUID = 1L;
  }

  private final ConnectorType type;
  private final FileLocation location;
  private final String typeName;
  private final Map<String, Option<?>> declaredOptions = new LinkedHashMap<>();
  private final Map<String, YamlValue.Member> givenOptions = new HashMap<>();
  private boolean valid;

  /** For a spout, finds the position that it has used so far. It is null in a preview. */
  @Nullable PositionResolver positions;

  // The next four fields hold placeholders until create() is called.
  private Map<String, List<String>> inputs = Map.of();
  private LoadTarget target = new LoadTarget("", Path.of(""), false, 0);
  private String id = "";
  private @Nullable Supplier<String> serviceProbe;
  private ComponentWiring wiring =
      new ComponentWiring(false, false, true, List.of(), List.of(), false, null, new HashMap<>());

  /** What a spout has declared of its records. */
  private @Nullable SourceRecords records;

  /**
   * Parses and validates the options.
   *
   * @param typeName the name that the file uses for the type, which may have several
   */
  ShortFormOptions(
      ConnectorType type,
      String typeName,
      @Nullable YamlValue with,
      FileLocation location,
      ProblemCollector problems) {
    this.type = type;
    this.typeName = typeName;
    this.location = location;
    type.options().forEach(option -> declaredOptions.put(option.name(), option));
    int before = problems.count();
    if (with != null) {
      collectGiven("", with, problems);
    }
    boolean hasUnknownOption = problems.count() > before;
    valid = !hasUnknownOption;
    for (Option<?> option : declaredOptions.values()) {
      YamlValue.Member member = givenOptions.get(option.name());
      if (member == null) {
        if (option.required() && !hasUnknownOption) {
          problems.add(
              location,
              typeName
                  + " needs the option \""
                  + option.name()
                  + "\" under with: "
                  + option.description());
        }
        valid &= !option.required();
      } else if (member.value().hasReportedError()) {
        valid = false;
      } else {
        check(option, member, problems);
      }
    }
  }

  private void check(Option<?> option, YamlValue.Member member, ProblemCollector problems) {
    try {
      option.type().parse(member.value().asText());
    } catch (IllegalArgumentException e) {
      problems.add(member.location(), option.name() + ": " + e.getMessage());
      valid = false;
    }
  }

  /**
   * Collects the given options under their dotted names, from nested maps too, and reports unknown
   * ones.
   */
  private void collectGiven(String prefix, YamlValue value, ProblemCollector problems) {
    List<String> names =
        declaredOptions.keySet().stream()
            .filter(name -> name.startsWith(prefix))
            .map(name -> name.substring(prefix.length()).replaceFirst("\\..*", ""))
            .distinct()
            .toList();
    String owner = prefix.isEmpty() ? typeName : prefix.substring(0, prefix.length() - 1);
    if (!(value instanceof YamlValue.Mapping map)) {
      problems.add(
          value.location(),
          (prefix.isEmpty() ? "with" : owner)
              + " must be a map, such as {"
              + names.stream().limit(2).map(name -> name + ": ...").collect(joining(", "))
              + "}");
      return;
    }
    for (YamlValue.Member member : map.members().values()) {
      String name = prefix + member.key();
      if (declaredOptions.containsKey(name)) {
        if (!member.value().isNull() && givenOptions.put(name, member) != null) {
          problems.add(member.location(), name + " is given twice");
        }
      } else if (!names.contains(member.key())) {
        List<String> choices =
            member.key().contains(".") ? List.copyOf(declaredOptions.keySet()) : names;
        problems.add(
            member.location(),
            owner
                + " has no option \""
                + member.key()
                + "\""
                + Spelling.suggest(member.key(), choices));

      } else if (!member.value().isNull()) {
        collectGiven(name + ".", member.value(), problems);
      }
    }
  }

  /**
   * Whether each option is valid by itself. Until then, checks that combine options would only
   * report follow-on errors.
   */
  boolean isValid() {
    return valid;
  }

  /**
   * Returns the paths and addresses that the options name. They tell apart two uses of one topology
   * file, which must not share a state folder.
   */
  List<String> locations() {
    return declaredOptions.values().stream()
        .filter(option -> option.type() == ValueType.LOCATION || option.type() == ValueType.ADDRESS)
        .map(option -> String.valueOf(find(option)))
        .filter(text -> !text.equals("null"))
        .toList();
  }

  /** Creates the component, or reports the error and returns null. */
  @Nullable IComponent create(
      String componentId,
      Map<String, List<String>> inputFields,
      ComponentWiring componentWiring,
      LoadTarget loadTarget,
      ProblemCollector problems) {
    wiring = componentWiring;
    id = componentId;
    inputs = inputFields;
    target = loadTarget;
    try {
      return type.create(this);
    } catch (UnknownInputException e) {
      if (problems.count() == 0) {
        problems.add(
            location, "the fields that reach this bolt are not known; name them with fields");
      }
    } catch (OptionException e) {
      problems.add(locationOf(e.option()), Causes.describe(e));
    } catch (IllegalArgumentException e) {
      problems.add(location, Causes.describe(e));
    }
    return null;
  }

  /**
   * Returns where an option is written. The name may continue into an option that is a map, as
   * {@code set.total} does.
   */
  private FileLocation locationOf(String option) {
    String[] parts = option.split("\\.", 2);
    YamlValue.Member member = givenOptions.getOrDefault(option, givenOptions.get(parts[0]));
    YamlValue inner = member == null || parts.length == 1 ? null : member.value().member(parts[1]);
    return inner != null ? inner.location() : member == null ? location : member.location();
  }

  /** Whether the component's format has typed values, beyond text and bytes. */
  boolean hasTypedPayload() {
    YamlValue.Member format = givenOptions.get("format");
    return format != null
        && format.value().asText().toString().matches("(?i)jsonl?|avro|parquet|connect");
  }

  boolean isBuiltIn() {
    return type instanceof BuiltInType;
  }

  @Nullable Function<Tuple, String> writePreview() {
    return type instanceof BuiltInType known ? known.destinationPreview(this) : null;
  }

  /**
   * Returns the type's warnings about these options. There are none if they depend on input fields
   * that are unknown or differ between inputs.
   */
  List<String> warnings() {
    try {
      return type instanceof BuiltInType known ? known.warnings(this) : List.of();
    } catch (UnknownInputException | OptionException e) {
      return List.of();
    }
  }

  @Override
  public boolean emitsExact() {
    return wiring.emitsExact();
  }

  @Override
  public boolean getsWholeRecords() {
    return inputs.values().stream().anyMatch(fields -> fields.contains(FieldPaths.ALL));
  }

  @Override
  public boolean getsExact() {
    return wiring.getsExact();
  }

  @Override
  public boolean isFedByClass() {
    return wiring.isFedByClass();
  }

  @Override
  public int previewCount() {
    return target.previewCount();
  }

  @Override
  public List<String> writtenOnceTo() {
    return wiring.exactlyOnceDestinations();
  }

  @Override
  public List<String> outputs() {
    return wiring.outputs();
  }

  boolean givesOrigins() {
    return type instanceof BuiltInType known && known.givesOrigins();
  }

  @Override
  public @Nullable Resumed findPosition(SourceDescription proposed) {
    return positions == null ? null : positions.find(proposed);
  }

  @Override
  public void declareSource(SourceDescription source) {
    if (positions != null) {
      positions.declare(source);
    }
  }

  @Nullable StoredSources readSources(Map<String, Object> conf, boolean mayConnect)
      throws IOException {
    return type instanceof BuiltInType known ? known.readSources(this, conf, mayConnect) : null;
  }

  /** Returns the type and some of the given options, in an order that does not vary. */
  String describe(Predicate<String> wanted) {
    Map<String, Object> chosen = new TreeMap<>();
    givenOptions.forEach((name, member) -> chosen.put(name, member.value().asText()));
    chosen.keySet().removeIf(wanted.negate());
    return type.names().get(0) + chosen;
  }

  boolean writesOnce() {
    return valid && type instanceof BuiltInType known && known.writesOnce(this);
  }

  boolean needsSourceType() {
    return valid && type instanceof BuiltInType known && known.needsSourceType(this);
  }

  boolean keepsRecords() {
    return valid && type instanceof BuiltInType known && known.keepsRecords(this);
  }

  MessageDecoder.@Nullable Factory batchDecoder(SourceRecords input) {
    return type instanceof BuiltInType known ? known.batchDecoder(this, input) : null;
  }

  @Nullable SourceRecords records() {
    return records;
  }

  @Override
  public void declareRecords(SourceRecords.Encoding encoding, FieldSelection fields) {
    Option<?> metadata = declaredOptions.get(FieldOptions.METADATA);
    records =
        new SourceRecords(
            encoding,
            fields,
            metadata != null && find(metadata) instanceof FieldSelection parts
                ? parts
                : FieldSelection.of(List.of()));
  }

  @Override
  public boolean emitsType() {
    return wiring.emitsType();
  }

  @Override
  public @Nullable SourceRecords typedInput() {
    return wiring.typedInput();
  }

  @Override
  public void configure(String key, Object value) {
    wiring.conf().put(key, value);
  }

  boolean hasFolder() {
    return declaredOptions.values().stream()
        .anyMatch(option -> option.type() == ValueType.LOCATION);
  }

  @Override
  public void needsService(Supplier<String> probe) {
    serviceProbe = probe;
  }

  @Nullable Supplier<String> serviceProbe() {
    return serviceProbe;
  }

  @Nullable PayloadFormat payload() {
    return type.payload(this);
  }

  List<String> destinations() {
    return type.destinations(this);
  }

  List<String> destinationIds() {
    return type instanceof BuiltInType builtIn ? builtIn.destinationIds(this) : destinations();
  }

  boolean reads(String destination) {
    return type.reads(this, destination);
  }

  @Override
  public <T> T get(Option<T> option) {
    return requireNonNull(find(option), option.name());
  }

  @Override
  public <T> @Nullable T find(Option<T> option) {
    YamlValue.Member member = givenOptions.get(option.name());
    Object written = member == null ? option.defaultText() : member.value().asText();
    return written == null ? null : option.type().parse(written);
  }

  @Override
  public void requireInputField(Option<?> option, String field) {
    inputs.forEach(
        (source, fields) -> {
          if (FieldPaths.rootIn(fields::contains, field) == null) {
            throw new OptionException(
                option,
                source + " has no field \"" + field + "\"" + Spelling.suggest(field, fields));
          }
        });
  }

  @Override
  public List<String> inputFields(Option<?> option) {
    if (Set.copyOf(inputs.values()).size() > 1) {
      throw new OptionException(
          option,
          "the inputs have different fields, " + inputs + "; choose some with " + option.name());
    }
    return inputs.values().stream().findFirst().orElseThrow(UnknownInputException::new);
  }

  @Override
  public int inputWidth() {
    return inputs.values().stream().mapToInt(List::size).max().orElse(0);
  }

  @Override
  public Path stateDirectory() {
    return target.stateDirectory().resolve("components").resolve(id);
  }

  @Override
  public String jobName() {
    return target.name() + "-" + id;
  }

  @Override
  public boolean isForCluster() {
    return target.onCluster();
  }
}
