package io.downspout.hdfs.spout.internal.type;

import static java.util.Objects.requireNonNullElse;

import io.downspout.connector.format.PayloadFormat;
import io.downspout.connector.internal.builtin.FieldOptions;
import io.downspout.connector.internal.value.DataflowContext;
import io.downspout.connector.internal.value.FieldPaths;
import io.downspout.connector.internal.value.FieldSelection;
import io.downspout.connector.internal.value.SourceRecords;
import io.downspout.connector.option.Option;
import io.downspout.connector.option.OptionException;
import io.downspout.connector.option.Options;
import io.downspout.connector.option.ValueType;
import io.downspout.hdfs.spout.Configs;
import io.downspout.hdfs.spout.CsvFileReader;
import io.downspout.hdfs.spout.HdfsSpout;
import io.downspout.hdfs.spout.SequenceFileReader;
import io.downspout.hdfs.spout.TextFileReader;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Declares and validates the file spout's YAML options that describe the files' format and fields,
 * and applies them to a spout. {@link HdfsSpoutType} uses it while a topology is built.
 */
final class ReaderFormatOptions {
  private static final Option<String> FORMAT =
      Option.withDefault(
          "format",
          ValueType.oneOf("text", "csv", "json", "jsonl", "avro", "parquet", "sequence"),
          "text",
          "Lines of text, CSV, JSON in any layout or strictly JSON Lines, each of which may be"
              + " compressed; or Avro, Parquet or SequenceFiles.");
  private static final Option<FieldSelection> FIELDS =
      Option.optional(
          "fields",
          FieldOptions.SELECTION,
          "The columns or keys to read: paths, name: path, or * for all. Required, but text has"
              + " line, and sequence has key and value.");
  private static final Option<FieldSelection> METADATA =
      FieldOptions.metadata("More fields for each record.", "path", "line-number");
  private static final Option<Charset> CHARSET =
      Option.withDefault(
          "charset",
          ValueType.scalar("charset", ReaderFormatOptions::charset),
          "UTF-8",
          "The encoding of files that have no byte-order mark.");
  private static final Option<String> DELIMITER =
      Option.optional(
          "delimiter",
          ValueType.DELIMITER,
          "Between CSV values. Found from the header if it is a comma, semicolon, tab or bar.");
  private static final Option<Boolean> HEADER =
      Option.withDefault(
          "header",
          ValueType.FLAG,
          "true",
          "Whether CSV files have a header. If not, fields names all columns in order.");
  private static final Option<Integer> SKIP =
      Option.optional(
          "skip-lines", ValueType.COUNT, "How many lines at the top of a CSV file are not read.");

  static final List<Option<?>> OPTIONS =
      List.of(FORMAT, FIELDS, METADATA, CHARSET, DELIMITER, HEADER, SKIP);

  private final Options options;
  private final String format;
  private final FieldSelection fields;
  private final FieldSelection metadata;

  ReaderFormatOptions(Options options) {
    this.options = options;
    format = options.get(FORMAT);
    fields = fields();
    metadata = FieldOptions.orNone(options, METADATA);
    metadata.names().stream()
        .filter(fields.names()::contains)
        .forEach(
            name -> {
              throw new OptionException(
                  METADATA,
                  "there is a field \""
                      + name
                      + "\" already; rename one, as in {other: "
                      + name
                      + "}");
            });
    Option<?> csvOption =
        options.find(DELIMITER) != null
            ? DELIMITER
            : options.find(SKIP) != null ? SKIP : options.get(HEADER) ? null : HEADER;
    if (csvOption != null && !format.equals("csv")) {
      throw new OptionException(csvOption, csvOption.name() + " needs format: csv");
    }
    if (fields.paths().contains(FieldPaths.ALL)
        && (format.matches("text|sequence") || !options.get(HEADER))) {
      throw new OptionException(
          FIELDS, "these files have no names in them, so * will not do; list the fields");
    }
  }

  private FieldSelection fields() {
    FieldSelection configured = options.find(FIELDS);
    if (format.equals("sequence")) {
      if (configured != null && configured.names().size() != 2) {
        throw new OptionException(FIELDS, "sequence has two fields, the key and the value");
      }
      return requireNonNullElse(
          configured, FieldSelection.of(List.of(SequenceFileReader.defaultFields)));
    }
    if (configured == null && isTyped() && DataflowContext.of(options).emitsType()) {
      return FieldSelection.of(List.of(FieldPaths.ALL));
    }
    if (configured == null && !format.equals("text")) {
      throw new OptionException(
          FORMAT,
          "format "
              + format
              + " needs the names to read, such as fields: [id, created, total], or \"*\" for all");
    }
    if (configured != null && format.equals("text") && configured.names().size() != 1) {
      throw new OptionException(FIELDS, "text has one field; for columns add format: csv");
    }
    return requireNonNullElse(configured, FieldSelection.of(List.of(TextFileReader.defaultFields)));
  }

  boolean isLines() {
    return format.matches("text|csv|jsonl?");
  }

  private boolean isTyped() {
    return format.matches("avro|parquet|sequence");
  }

  HdfsSpout applyTo(HdfsSpout spout) {
    DataflowContext wiring = DataflowContext.of(options);
    if (isTyped() || format.startsWith("json")) {
      wiring.declareRecords(
          isTyped() ? SourceRecords.Encoding.TYPED : SourceRecords.Encoding.JSON, fields);
    }
    Map<String, String> parts = metadata.asMap();
    if (isTyped() && wiring.emitsType()) {
      parts.put(SourceRecords.TYPE_FIELD, SourceRecords.TYPE_FIELD);
    }
    Optional.ofNullable(options.find(DELIMITER))
        .ifPresent(configured -> spout.withReaderSetting(CsvFileReader.DELIMITER, configured));
    Optional.ofNullable(options.find(SKIP))
        .ifPresent(
            configured -> spout.withReaderSetting(CsvFileReader.SKIP_LINES, configured.toString()));
    return spout
        .setReaderType(format.equals("sequence") ? Configs.SEQ : format)
        .withOutputPaths(fields.asMap())
        .withMetadata(parts)
        .withReaderSetting(SequenceFileReader.PLAIN_VALUES, "true")
        .withReaderSetting(CsvFileReader.HEADER, options.get(HEADER).toString())
        .withReaderSetting(TextFileReader.CHARSET, options.get(CHARSET).name());
  }

  /**
   * Returns the format that parses dead letters in a replay, or null for a binary file format,
   * whose records have no bytes of their own.
   */
  @Nullable PayloadFormat deadLetterFormat() {
    return !isLines()
        ? null
        : new DeadLetterLineFormat(
            Stream.concat(fields.names().stream(), metadata.names().stream()).toList(),
            DeadLetterLineFormat.readerFor(
                format,
                fields.paths(),
                DataflowContext.of(options).emitsExact(),
                options.find(DELIMITER),
                options.get(HEADER)),
            options.get(CHARSET).name(),
            metadata.paths());
  }

  private static Charset charset(String name) {
    try {
      return Charset.forName(name.strip());
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(
          "there is no charset \"" + name + "\"; try UTF-8, windows-1252 or ISO-8859-1", e);
    }
  }
}
