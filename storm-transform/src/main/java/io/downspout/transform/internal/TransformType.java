package io.downspout.transform.internal;

import static java.util.Objects.requireNonNullElse;

import io.downspout.connector.internal.builtin.BuiltInType;
import io.downspout.connector.internal.builtin.FieldOptions;
import io.downspout.connector.internal.builtin.MappingBolt;
import io.downspout.connector.internal.builtin.TimeOptions;
import io.downspout.connector.internal.text.Spelling;
import io.downspout.connector.internal.value.DataflowContext;
import io.downspout.connector.internal.value.FieldPaths;
import io.downspout.connector.internal.value.FieldSelection;
import io.downspout.connector.option.Option;
import io.downspout.connector.option.OptionException;
import io.downspout.connector.option.Options;
import io.downspout.connector.option.ValueType;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.storm.topology.IComponent;
import org.apache.storm.tuple.Fields;
import org.apache.storm.utils.Utils;

/**
 * Declares {@code type: transform} for YAML topologies that name a component by {@code type} and
 * {@code with} (the short form). While the command line builds the topology, this class validates
 * the expressions and works out the output fields. {@link Transform} does the work on each record.
 */
public final class TransformType implements BuiltInType {
  private static final Option<String> SPLIT =
      Option.optional(
          "split",
          ValueType.TEXT,
          "A field that is a list. Each item makes a record, with the item in the list's place.");
  private static final Option<String> FILTER =
      Option.optional(
          "filter",
          ValueType.TEXT,
          "A CEL expression. Only the records for which it is true go on.");
  private static final Option<FieldSelection> SET =
      Option.optional(
          "set",
          ValueType.structured("map", TransformType::parsePairs),
          "Fields and their CEL expressions, such as {net: total - tax}.");
  private static final Option<FieldSelection> RENAME =
      Option.optional(
          "rename",
          ValueType.structured("map", TransformType::parsePairs),
          "New names and the fields that get them, such as {country: address.country}.");
  private static final Option<List<String>> DROP =
      Option.optional("drop", ValueType.NAMES, "The fields to take out.");

  private static final List<Option<?>> STEPS = List.of(SPLIT, FILTER, SET, RENAME, DROP);

  /** For the service loader. */
  public TransformType() {}

  private static FieldSelection parsePairs(Object written) {
    if (!(written instanceof Map<?, ?> map)
        || map.containsKey(FieldPaths.ALL)
        || !map.values().stream().allMatch(String.class::isInstance)) {
      throw new IllegalArgumentException(
          "expected name: value pairs; put a value that starts with a bracket or a brace in"
              + " quotes");
    }
    return FieldSelection.parse(written);
  }

  @Override
  public List<String> names() {
    return List.of("transform");
  }

  @Override
  public Role role() {
    return Role.BOLT;
  }

  @Override
  public String summary() {
    return "Splits, filters, sets, renames and drops, in that order.";
  }

  @Override
  public List<Option<?>> options() {
    return TimeOptions.withTimeOptions(STEPS);
  }

  @Override
  public IComponent create(Options options) {
    if (STEPS.stream().allMatch(option -> options.find(option) == null)) {
      throw new OptionException(
          SET, "transform needs at least one of split, filter, set, rename and drop");
    }
    TimeOptions.requireAmong(options, List.of());
    List<String> input = options.inputFields(SET);
    Transform.Steps steps =
        new Transform.Steps(
            options.inputField(SPLIT),
            options.find(FILTER),
            FieldOptions.orNone(options, SET),
            FieldOptions.orNone(options, RENAME),
            requireNonNullElse(options.find(DROP), List.of()));
    if (steps.filter() != null) {
      validateExpression(FILTER, steps.filter(), input, true);
    }
    steps
        .set()
        .asMap()
        .forEach((name, text) -> validateExpression(optionForKey(SET, name), text, input, false));
    List<String> output = output(steps, input);
    return new MappingBolt(
        DataflowContext.of(options),
        List.of(Utils.DEFAULT_STREAM_ID),
        new Fields(output),
        new Transform(steps, input, output, TimeOptions.of(options)));
  }

  private static void validateExpression(
      Option<?> option, String text, List<String> fields, boolean isCondition) {
    try {
      Expression.check(text, fields, isCondition);
    } catch (IllegalArgumentException e) {
      throw new OptionException(option, option.name() + ": " + e.getMessage());
    }
  }

  /**
   * Returns an option that stands for one key of a map option, so that an error points at that
   * key's line.
   */
  private static Option<?> optionForKey(Option<?> option, String key) {
    return Option.optional(option.name() + "." + key, ValueType.TEXT, "");
  }

  /** Returns the output fields, by applying the steps to the input's field names. */
  private static List<String> output(Transform.Steps steps, List<String> input) {
    List<String> names = new ArrayList<>(input);
    steps.set().names().forEach(path -> addRootField(names, path, names.size()));
    List<String> before = List.copyOf(names);
    steps
        .rename()
        .asMap()
        .forEach((name, old) -> requireField(optionForKey(RENAME, name), old, before));
    names.removeAll(steps.rename().paths());
    steps
        .rename()
        .asMap()
        .forEach(
            (name, old) -> {
              if (names.contains(name)) {
                throw new OptionException(
                    optionForKey(RENAME, name),
                    "there is a field \""
                        + name
                        + "\" already, which would be lost; to replace it, use set");
              }
              int index =
                  before.contains(old) ? Math.min(before.indexOf(old), names.size()) : names.size();
              // A renamed top-level field stays a top-level field, and does not become a key of the
              // field *. A tombstone has no record to put that key in.
              if (before.contains(old) && !FieldPaths.isNested(name)) {
                names.add(index, name);
              } else {
                addRootField(names, name, index);
              }
            });
    steps.drop().forEach(path -> requireField(DROP, path, names));
    names.removeAll(steps.drop());
    if (names.isEmpty()) {
      throw new OptionException(DROP, "no field is left");
    }
    return names;
  }

  private static void addRootField(List<String> names, String path, int index) {
    if (FieldPaths.rootIn(names::contains, path) == null) {
      names.add(index, path.split("[.\\[]", 2)[0]);
    }
  }

  private static void requireField(Option<?> option, String path, List<String> names) {
    if (FieldPaths.rootIn(names::contains, path) == null) {
      throw new OptionException(
          option, "there is no field \"" + path + "\"" + Spelling.suggest(path, names));
    }
  }

  @Override
  public boolean keepsRecords(Options options) {
    return STEPS.stream().allMatch(step -> step.equals(FILTER) || options.find(step) == null);
  }
}
