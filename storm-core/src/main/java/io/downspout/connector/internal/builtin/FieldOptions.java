package io.downspout.connector.internal.builtin;

import static java.util.Objects.requireNonNullElse;

import io.downspout.connector.internal.cause.Causes;
import io.downspout.connector.internal.value.FieldPaths;
import io.downspout.connector.internal.value.FieldSelection;
import io.downspout.connector.option.Option;
import io.downspout.connector.option.OptionException;
import io.downspout.connector.option.Options;
import io.downspout.connector.option.ValueType;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The options that choose and rename fields, which the built-in spouts and bolts of the YAML short
 * form ({@code type} and {@code with}) share.
 */
public final class FieldOptions {
  /** Paths, {@code name: path} pairs, or {@code *}. */
  public static final ValueType<FieldSelection> SELECTION =
      ValueType.structured("list", FieldSelection::parse);

  /** The option that says what a tombstone does in a store that is written by key. */
  public static final Option<String> TOMBSTONES =
      Option.withDefault(
          "tombstones",
          ValueType.oneOf("delete", "write"),
          "delete",
          "What a record with a null payload does: delete what its key names, or write the key with"
              + " nulls.");

  /** The name of the option that {@link #metadata} declares. */
  public static final String METADATA = "metadata";

  private FieldOptions() {}

  /** Returns the fields of a bolt's input that an option chooses, or else all. */
  public static FieldSelection chosen(Options options, Option<FieldSelection> option) {
    FieldSelection requested = options.find(option);
    if (requested == null) {
      return FieldSelection.of(options.inputFields(option));
    }
    try {
      FieldSelection chosen = requested.expand(() -> options.inputFields(option));
      chosen.paths().stream()
          .filter(path -> !path.equals(FieldPaths.ALL))
          .forEach(path -> options.requireInputField(option, path));
      return chosen;
    } catch (IllegalArgumentException e) {
      throw new OptionException(option, Causes.describe(e));
    }
  }

  /**
   * Declares a spout's {@code metadata} option, which adds fields beside those of the payload. Each
   * may be renamed.
   */
  public static Option<FieldSelection> metadata(String description, String... choices) {
    ValueType<String> choice = ValueType.oneOf(choices);
    return Option.optional(
        METADATA,
        ValueType.structured(
            "list of " + String.join(", ", choices),
            written -> {
              FieldSelection requested = FieldSelection.parse(written);
              List<String> parts = requested.paths().stream().map(choice::parse).toList();
              return new FieldSelection(
                  IntStream.range(0, parts.size())
                      .mapToObj(
                          i ->
                              requested.names().get(i).equals(requested.paths().get(i))
                                  ? parts.get(i)
                                  : requested.names().get(i))
                      .toList(),
                  parts);
            }),
        description);
  }

  /** Returns what an option selects, or no field. */
  public static FieldSelection orNone(Options options, Option<FieldSelection> option) {
    return requireNonNullElse(options.find(option), FieldSelection.of(List.of()));
  }
}
