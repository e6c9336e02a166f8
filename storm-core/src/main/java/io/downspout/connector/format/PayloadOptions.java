package io.downspout.connector.format;

import static java.util.Objects.requireNonNullElse;
import static java.util.Objects.requireNonNullElseGet;

import io.downspout.connector.internal.origin.ValuesWithOrigin;
import io.downspout.connector.internal.value.DataflowContext;
import io.downspout.connector.internal.value.FieldPaths;
import io.downspout.connector.internal.value.FieldSelection;
import io.downspout.connector.internal.value.SourceRecords;
import io.downspout.connector.option.Option;
import io.downspout.connector.option.OptionException;
import io.downspout.connector.option.Options;
import io.downspout.connector.option.ValueType;
import java.util.ArrayList;
import java.util.List;
import java.util.ServiceLoader;
import java.util.stream.Stream;
import org.apache.storm.tuple.Fields;
import org.jspecify.annotations.Nullable;

/**
 * The options with which a connector in the YAML short form ({@code type} and {@code with}) chooses
 * its {@link PayloadFormat}. A connector type lists them with {@link #between}, and creates the
 * format with {@link #forSpout} or {@link #forBolt}.
 */
public final class PayloadOptions {
  /** A format that has a module of its own, found through {@link ServiceLoader}. */
  public interface Provider {
    /** Returns the word that follows {@code format:}. */
    String name();

    /** Returns the options that only this format has. */
    List<Option<?>> options();

    /**
     * Creates the format for the given fields, or, if those are null, for all that it knows of.
     *
     * @param destination the topic or queue that is written to, or null for a spout
     */
    PayloadFormat create(
        Options options, @Nullable List<String> fields, @Nullable String destination);
  }

  private static final List<Provider> PROVIDERS =
      ServiceLoader.load(Provider.class, PayloadOptions.class.getClassLoader()).stream()
          .map(ServiceLoader.Provider::get)
          .toList();
  private static final Option<String> FORMAT =
      Option.optional(
          "format",
          ValueType.oneOf(
              Stream.concat(
                      Stream.of("text", "bytes", "json", "csv"),
                      PROVIDERS.stream().map(Provider::name))
                  .toArray(String[]::new)),
          "The payload. Default: text, or json for several fields.");
  private static final Option<FieldSelection> FIELDS =
      Option.optional(
          "fields",
          ValueType.structured("list", FieldSelection::parse),
          "The fields in the payload: paths, name: path, or * for all. Default: message for a"
              + " spout, and all for a bolt.");
  private static final Option<String> DELIMITER =
      Option.optional("delimiter", ValueType.DELIMITER, "Between CSV values. Default: a comma.");

  private PayloadOptions() {}

  /**
   * Returns a connector's whole list of options: {@code first}, then the options of the payload
   * formats, and then {@code last}.
   */
  public static List<Option<?>> between(List<Option<?>> first, List<Option<?>> last) {
    List<Option<?>> all = new ArrayList<>(first);
    all.addAll(List.of(FORMAT, FIELDS, DELIMITER));
    PROVIDERS.forEach(provider -> all.addAll(provider.options()));
    all.addAll(last);
    return all;
  }

  /** Returns whether a list of options was made with {@link #between}. */
  public static boolean areAmong(List<Option<?>> options) {
    return options.contains(FORMAT);
  }

  /** Returns the format that a spout reads. */
  public static PayloadFormat forSpout(Options options) {
    FieldSelection fields = options.find(FIELDS);
    String format = options.find(FORMAT);
    if (fields == null && ("json".equals(format) || "csv".equals(format))) {
      throw new OptionException(
          FORMAT,
          "format "
              + format
              + " needs the names to read, such as fields: [id, created, total]"
              + ("json".equals(format) ? ", or \"*\" for all" : ""));
    }
    PayloadFormat read =
        fields == null
            ? create(options, null, List.of("message"), null)
            : create(options, fields.paths(), fields.paths(), null);
    SourceRecords.Encoding encoding =
        read instanceof JsonPayloadFormat
            ? SourceRecords.Encoding.JSON
            : read instanceof SourceRecords.TypedFormat typed ? typed.encoding() : null;
    if (encoding != null) {
      DataflowContext.of(options)
          .declareRecords(
              encoding,
              requireNonNullElseGet(
                  fields, () -> FieldSelection.of(ValuesWithOrigin.visibleFields(read.fields()))));
    }
    return fields != null && fields.renames()
        ? new RenamingPayloadFormat(read, fields, true)
        : read;
  }

  /** Returns the format that a bolt writes. */
  public static PayloadFormat forBolt(Options options, String destination) {
    FieldSelection requested = options.find(FIELDS);
    FieldSelection chosen =
        requested == null ? null : requested.expand(() -> options.inputFields(FIELDS));
    List<String> names = chosen == null ? options.inputFields(FIELDS) : chosen.names();
    boolean isAll = requested == null || requested.names().equals(List.of(FieldPaths.ALL));
    PayloadFormat written = create(options, isAll ? null : names, names, destination);
    PayloadFormat format =
        chosen != null && chosen.renames()
            ? new RenamingPayloadFormat(written, chosen, false)
            : written;
    format.fields().forEach(field -> options.requireInputField(FIELDS, field));
    return format;
  }

  /**
   * Creates the format that the options choose.
   *
   * @param chosenFields the fields that the user named, or null if a provider may choose them
   * @param fields the fields for a built-in format
   * @param destination the topic or queue that is written to, or null for a spout
   */
  private static PayloadFormat create(
      Options options,
      @Nullable List<String> chosenFields,
      List<String> fields,
      @Nullable String destination) {
    boolean hasWildcard = fields.contains(FieldPaths.ALL);
    String format =
        requireNonNullElse(
            options.find(FORMAT), fields.size() == 1 && !hasWildcard ? "text" : "json");
    String delimiter = options.find(DELIMITER);
    if (delimiter != null && !format.equals("csv")) {
      throw new OptionException(DELIMITER, "delimiter needs format: csv");
    }
    for (Provider provider : PROVIDERS) {
      if (provider.name().equals(format)) {
        return provider.create(options, chosenFields, destination);
      }
      provider.options().stream()
          .filter(option -> options.find(option) != null)
          .forEach(
              option -> {
                throw new OptionException(
                    option,
                    option.name()
                        + " needs format: "
                        + provider.name()
                        + (option.name().equals("registry") && format.equals("json")
                            ? "; Confluent's JSON is read without one"
                            : ""));
              });
    }
    if (format.equals("json")) {
      return new JsonPayloadFormat(fields, DataflowContext.of(options).emitsExact());
    }
    if (hasWildcard && (format.equals("csv") || destination == null)) {
      throw new OptionException(
          FIELDS, "a " + format + " message has no names in it, so * will not do; list the fields");
    }
    if (format.equals("csv")) {
      return PayloadFormat.csv(fields, delimiter == null ? ',' : delimiter.charAt(0));
    }
    if (fields.size() != 1) {
      throw new OptionException(
          FORMAT,
          format
              + " has one field, but there are "
              + fields
              + "; choose one with fields, or use json or csv");
    }
    return new SingleValuePayloadFormat(fields.get(0), format.equals("text"));
  }

  /**
   * Returns the payload's fields, followed by the extra ones that an option has asked for. Throws
   * if a name is in both.
   */
  public static Fields withExtra(PayloadFormat format, Option<?> option, List<String> extra) {
    extra.stream()
        .filter(format.fields()::contains)
        .forEach(
            name -> {
              throw new OptionException(
                  option,
                  "the payload has a field \""
                      + name
                      + "\" already; rename one, as in {other: "
                      + name
                      + "}");
            });
    return new Fields(Stream.concat(format.fields().stream(), extra.stream()).toList());
  }
}
