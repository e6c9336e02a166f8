package io.downspout.hdfs.internal.type;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.downspout.avro.internal.AvroBinaryCodec;
import io.downspout.avro.internal.AvroSchemaOptions;
import io.downspout.avro.internal.AvroTypes;
import io.downspout.avro.internal.AvroValues;
import io.downspout.connector.TimeSettings;
import io.downspout.connector.internal.builtin.FieldOptions;
import io.downspout.connector.internal.builtin.TimeOptions;
import io.downspout.connector.internal.tuple.SerializedSetting;
import io.downspout.connector.internal.value.DataflowContext;
import io.downspout.connector.internal.value.FieldPaths;
import io.downspout.connector.internal.value.FieldSelection;
import io.downspout.connector.internal.value.JsonWriter;
import io.downspout.connector.internal.value.SourceRecords;
import io.downspout.connector.option.Option;
import io.downspout.connector.option.OptionException;
import io.downspout.connector.option.Options;
import io.downspout.connector.option.ValueType;
import io.downspout.hdfs.bolt.AvroGenericRecordBolt;
import io.downspout.hdfs.bolt.FileBolt;
import io.downspout.hdfs.bolt.HdfsBolt;
import io.downspout.hdfs.bolt.ParquetBolt;
import io.downspout.hdfs.bolt.SequenceFileBolt;
import io.downspout.hdfs.bolt.format.DefaultSequenceFormat;
import io.downspout.hdfs.bolt.format.DelimitedRecordFormat;
import io.downspout.hdfs.bolt.format.JsonLinesRecordFormat;
import io.downspout.hdfs.bolt.format.RecordFormat;
import io.downspout.hdfs.internal.sink.layout.Columns;
import io.downspout.hdfs.internal.sink.layout.FileRecord;
import io.downspout.hdfs.internal.sink.layout.Layout;
import io.downspout.record.internal.row.FieldMapping;
import io.downspout.record.internal.row.LeftOutKeyLog;
import io.downspout.record.internal.type.LogicalType;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericRecord;
import org.apache.hadoop.io.SequenceFile;
import org.apache.storm.tuple.Tuple;
import org.jspecify.annotations.Nullable;

/**
 * The options that choose a file format in the YAML short form, where a component is written as a
 * {@code type} and its options. An instance validates them, and makes the bolt that writes that
 * format. {@link HdfsBoltType} uses it while a topology is built.
 */
final class FileFormatOptions {
  private static final Option<String> FORMAT =
      Option.optional(
          "format",
          ValueType.oneOf("text", "csv", "json", "jsonl", "avro", "parquet", "sequence"),
          "One field as it is, CSV, JSON Lines, typed columns, or a number and a"
              + " text. Default: text for one field, else json.");
  private static final Option<FieldSelection> FIELDS =
      Option.optional(
          "fields",
          FieldOptions.SELECTION,
          "The fields to write, in order: paths, or name: path. Default: all.");
  private static final Option<Schema> SCHEMA =
      Option.optional(
          "schema",
          AvroSchemaOptions.TYPE,
          "For avro and parquet: the Avro schema that names and types the columns. Default: the"
              + " source's, if it has one.");
  private static final Option<String> DELIMITER =
      Option.withDefault("delimiter", ValueType.DELIMITER, ",", "Between CSV values.");
  private static final Option<Boolean> HEADER =
      Option.withDefault(
          "header", ValueType.FLAG, "false", "Start each CSV file with the names of its fields.");
  private static final Option<Boolean> SPREADSHEET =
      Option.withDefault(
          "spreadsheet-safe",
          ValueType.FLAG,
          "false",
          "Put an apostrophe before CSV values that a spreadsheet would run as formulas.");
  private static final Option<String> COMPRESSION =
      Option.optional(
          "compression",
          ValueType.oneOf("none", "gzip", "bzip2", "deflate", "snappy", "zstd"),
          "How files are compressed. Parquet takes neither bzip2 nor deflate, and only Parquet and"
              + " Avro take zstd. Default: snappy for parquet, else none.");

  static final List<Option<?>> OPTIONS =
      List.of(
          FORMAT,
          FIELDS,
          SCHEMA,
          AvroSchemaOptions.COLUMNS,
          DELIMITER,
          HEADER,
          SPREADSHEET,
          COMPRESSION);

  private final Options options;
  private final @Nullable FieldSelection fields;
  private final @Nullable Schema schema;

  /**
   * How the columns follow from each record's own type. It is null if they are fixed, or the format
   * has none.
   */
  private final @Nullable FieldMapping sourceMapping;

  private final String format;
  private final String compression;

  FileFormatOptions(Options options) {
    this.options = options;
    fields = options.find(FIELDS) == null ? null : FieldOptions.chosen(options, FIELDS);
    schema = AvroSchemaOptions.findSchema(options, SCHEMA);
    int width = fields == null ? options.inputWidth() : fields.names().size();
    format =
        requireNonNullElse(options.find(FORMAT), width == 1 && !writesAllKeys() ? "text" : "json");
    compression =
        requireNonNullElse(options.find(COMPRESSION), format.equals("parquet") ? "snappy" : "none");
    if (format.equals("text") && width > 1) {
      throw new OptionException(
          FORMAT,
          "text writes one field, but there are "
              + width
              + "; choose one with fields, or use csv or json");
    }
    if (!format.equals("csv")
        && (options.get(SPREADSHEET) || !options.get(DELIMITER).equals(","))) {
      throw new OptionException(
          options.get(SPREADSHEET) ? SPREADSHEET : DELIMITER, "this option needs format: csv");
    }
    if (options.get(HEADER) && !format.equals("csv")) {
      throw new OptionException(HEADER, "header needs format: csv");
    }
    if (format.equals("csv") && writesAllKeys() && !options.get(HEADER)) {
      throw new OptionException(
          FORMAT,
          "with *, the columns depend on the record; name them with fields, or set header: true");
    }
    SourceRecords typed =
        needsSourceType(options) ? DataflowContext.of(options).typedInput() : null;
    sourceMapping = typed == null ? null : new FieldMapping(typed, fields);
    if (format.matches("avro|parquet") == (schema == null && typed == null)) {
      throw new OptionException(
          options.find(AvroSchemaOptions.COLUMNS) == null ? SCHEMA : AvroSchemaOptions.COLUMNS,
          schema == null
              ? "format: "
                  + format
                  + " needs column types; add columns, such as {id: long}, or an Avro schema. Only"
                  + " records of the formats avro, parquet, sequence and connect bring their own,"
                  + " unless a bolt has changed them"
              : "columns and schema need format: avro or parquet");
    }
    if (!format.equals("avro")
        && compression.matches(format.equals("parquet") ? "bzip2|deflate" : "zstd")) {
      throw new OptionException(COMPRESSION, format + " cannot be compressed with " + compression);
    }
  }

  /**
   * Whether all keys of a record are written, as with {@code *}, so that the columns are not fixed.
   */
  private boolean writesAllKeys() {
    return fields == null ? DataflowContext.of(options).getsWholeRecords() : fields.hasWildcard();
  }

  /** Whether the format has typed columns, and the options give none. */
  static boolean needsSourceType(Options options) {
    return String.valueOf(options.find(FORMAT)).matches("avro|parquet")
        && options.find(SCHEMA) == null
        && options.find(AvroSchemaOptions.COLUMNS) == null;
  }

  /**
   * Returns the decoder for batches, or null. Those go only through the spool, which Parquet always
   * uses, and Avro if it is written exactly once.
   */
  @Nullable BatchDecoding batchDecoding(
      SourceRecords records, String template, boolean writesOnce) {
    if (!format.equals("parquet") && !(format.equals("avro") && writesOnce)) {
      return null;
    }
    BatchDecoding decoding =
        new BatchDecoding(
            new FieldMapping(records, fields),
            schema == null ? null : schema.toString(),
            template,
            TimeOptions.of(options));
    return decoding.isPossible() ? decoding : null;
  }

  /** Returns the columns that hold times. */
  List<String> timeColumns() {
    return schema == null
        ? List.of()
        : AvroTypes.rowOf(schema)
            .pathsOf(
                type ->
                    type.kind() == LogicalType.Kind.DATE
                        || type.kind() == LogicalType.Kind.TIMESTAMP);
  }

  /** Returns warnings about what would keep a query engine from reading the files correctly. */
  List<String> warnings(String template, List<String> partitionFields) {
    return Stream.concat(
            format.equals("parquet") && schema != null
                ? QueryEngineWarnings.ofParquetTypes(schema).stream()
                : Stream.empty(),
            QueryEngineWarnings.ofPartition(template, inputFieldsByColumn(partitionFields), schema)
                .stream())
        .toList();
  }

  /**
   * Maps each column that has a name in the files to its input field. If all keys of a record are
   * written, only those that the partition template reads are known.
   */
  private Map<String, String> inputFieldsByColumn(List<String> partitionFields) {
    Map<String, String> chosen = fields == null ? Map.of() : fields.asMap();
    List<String> names = new ArrayList<>();
    if (schema != null) {
      names.addAll(AvroSchemaOptions.names(schema));
    } else if (format.startsWith("json") || options.get(HEADER)) {
      names.addAll(fields == null ? options.inputFields(FIELDS) : fields.names());
      names.addAll(writesAllKeys() ? partitionFields : List.of());
    }
    Map<String, String> sources = new LinkedHashMap<>();
    names.forEach(name -> sources.put(name, chosen.getOrDefault(name, name)));
    return sources;
  }

  /** Returns a function that shows, for a preview, the columns or the line of a tuple. */
  Function<Tuple, String> preview(TimeSettings times, List<String> partitionFields) {
    UnaryOperator<Tuple> view = tuple -> fields == null ? tuple : fields.view(tuple);
    if (schema != null || sourceMapping != null) {
      Layout.Formatter rows =
          new Columns(
                  schema,
                  sourceMapping,
                  times,
                  new LeftOutKeyLog("preview", count -> {}, partitionFields))
              .previewFormatter();
      return tuple -> {
        FileRecord row = rows.format("", schema == null ? tuple : view.apply(tuple));
        Schema columns = (Schema) requireNonNull(row.schema());
        GenericRecord stored =
            (GenericRecord) new AvroBinaryCodec(null).decode(columns, row.bytes(), 0);
        return JsonWriter.text(
            new AvroValues(columns, columns, List.of(FieldPaths.ALL), true).pick(stored).get(0));
      };
    }
    RecordFormat lines = lineFormat();
    return tuple ->
        new String(
                lines.format(
                    options.get(HEADER)
                        ? FieldSelection.flat(view.apply(tuple))
                        : view.apply(tuple)),
                UTF_8)
            .stripTrailing();
  }

  String extension() {
    return Map.of("text", "txt", "json", "jsonl", "sequence", "seq").getOrDefault(format, format);
  }

  FileBolt<?> bolt() {
    FileBolt<?> bolt = boltOfFormat();
    if (sourceMapping != null) {
      DataflowContext.of(options)
          .configure(Columns.MAPPING_SETTING, SerializedSetting.of(sourceMapping));
    }
    return fields == null || sourceMapping != null ? bolt : bolt.withFieldPaths(fields.asMap());
  }

  private FileBolt<?> boltOfFormat() {
    return switch (format) {
      case "avro" -> {
        AvroGenericRecordBolt bolt = new AvroGenericRecordBolt().withCompressionCodec(compression);
        yield schema == null ? bolt : bolt.withSchema(schema());
      }
      case "parquet" -> {
        ParquetBolt bolt = new ParquetBolt().withCompressionCodec(compression);
        yield schema == null ? bolt : bolt.withSchema(schema());
      }
      case "sequence" -> sequenceBolt();
      default -> compression.equals("none") ? textBolt() : textBolt().withCompression(compression);
    };
  }

  /** Returns the schema, after checking it against the fields that will be written. */
  private Schema schema() {
    Schema columns = requireNonNull(schema);
    if (fields == null) {
      AvroSchemaOptions.fieldsToWrite(columns, null, options, SCHEMA);
    } else if (!fields.hasWildcard()) {
      // Fields that come from * need not be among the columns.
      boolean hasWildcard = options.get(FIELDS).hasWildcard();
      AvroSchemaOptions.fieldsToWrite(
          columns,
          fields.names().stream()
              .filter(name -> !hasWildcard || columns.getField(name) != null)
              .toList(),
          options,
          SCHEMA);
    }
    return columns;
  }

  private SequenceFileBolt sequenceBolt() {
    List<String> pair = fields == null ? options.inputFields(FIELDS) : fields.names();
    if (pair.size() != 2) {
      throw new OptionException(
          FORMAT, "sequence writes a whole number and a text; name the two with fields");
    }
    return new SequenceFileBolt()
        .withSequenceFormat(new DefaultSequenceFormat(pair.get(0), pair.get(1)))
        .withCompressionCodec(compression)
        .withCompressionType(
            compression.equals("none")
                ? SequenceFile.CompressionType.NONE
                : SequenceFile.CompressionType.BLOCK);
  }

  private HdfsBolt textBolt() {
    return new HdfsBolt().withRecordFormat(lineFormat()).withHeader(options.get(HEADER));
  }

  private RecordFormat lineFormat() {
    return !format.matches("text|csv")
        ? new JsonLinesRecordFormat()
        : new DelimitedRecordFormat()
            .withFieldDelimiter(options.get(DELIMITER))
            .withStrictQuoting(format.equals("csv"))
            .withSpreadsheetSafe(options.get(SPREADSHEET));
  }
}
