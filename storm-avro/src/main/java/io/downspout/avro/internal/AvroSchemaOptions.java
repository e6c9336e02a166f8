package io.downspout.avro.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.downspout.avro.internal.registry.RegistrySchemas;
import io.downspout.connector.internal.cause.Causes;
import io.downspout.connector.internal.text.Spelling;
import io.downspout.connector.internal.text.TextEncoding;
import io.downspout.connector.internal.value.FieldPaths;
import io.downspout.connector.option.Option;
import io.downspout.connector.option.OptionException;
import io.downspout.connector.option.Options;
import io.downspout.connector.option.ValueType;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/**
 * The options through which the YAML short form ({@code type} and {@code with}) gives an Avro
 * schema: as JSON, as a file, or as {@code columns}. It also checks a bolt's input fields against
 * the schema. The Avro payload format and the file formats of storm-hdfs call it while a topology
 * is built.
 */
public final class AvroSchemaOptions {
  /** The type of an option that gives a record schema, as JSON text or as the path of a file. */
  public static final ValueType<Schema> TYPE =
      ValueType.scalar("file or JSON", jsonOrPath -> read(jsonOrPath, new Schema.Parser()));

  /**
   * Like {@link #TYPE}, but it accepts any name, because a payload's schema may have to match one
   * in a registry.
   */
  static final ValueType<Schema> PAYLOAD_SCHEMA_TYPE =
      ValueType.scalar(TYPE.label(), jsonOrPath -> read(jsonOrPath, RegistrySchemas.parser()));

  private static final int MAX_BYTES = 1 << 20;

  /** The option that gives column names and types in place of a schema. */
  public static final Option<Schema> COLUMNS =
      Option.optional(
          "columns",
          ColumnTypes.TYPE,
          "In place of a schema: names and types, such as {id: long, created: timestamp, total:"
              + " \"decimal(12,2)\", tags: [string]}.");

  private AvroSchemaOptions() {}

  /**
   * Returns the schema that the user gave, either in {@code option} or in {@link #COLUMNS}, or null
   * if neither is set.
   */
  public static @Nullable Schema findSchema(Options options, Option<Schema> option) {
    Schema schema = options.find(option);
    Schema columns = options.find(COLUMNS);
    if (schema != null && columns != null) {
      throw new OptionException(COLUMNS, "give either a schema or columns");
    }
    return schema == null ? columns : schema;
  }

  /** Returns the names of a record's fields. */
  public static List<String> names(Schema schema) {
    return schema.getFields().stream().map(Schema.Field::name).toList();
  }

  /**
   * Returns the fields that a bolt takes from its input: those that the user has listed, or else
   * those that the schema and the input share. It throws if the schema lacks one of them, or
   * requires a field that is not among them.
   */
  public static List<String> fieldsToWrite(
      Schema schema, @Nullable List<String> listedFields, Options options, Option<?> option) {
    List<String> fields =
        listedFields != null
            ? listedFields
            : names(schema).stream()
                .filter(
                    name -> FieldPaths.rootIn(options.inputFields(option)::contains, name) != null)
                .toList();
    fields.stream()
        .filter(name -> schema.getField(name) == null)
        .forEach(
            name -> {
              throw new OptionException(
                  option,
                  "the schema has no field \""
                      + name
                      + "\""
                      + Spelling.suggest(name, names(schema)));
            });
    boolean hasColumns = options.find(COLUMNS) != null;
    for (Schema.Field field : schema.getFields()) {
      // A field is required if it has no default. Every field is required if none matches the
      // input, or if the user has named it in columns, whose null defaults are not the user's.
      boolean isRequired = fields.isEmpty() || !field.hasDefaultValue() || hasColumns;
      boolean mayBeNull = !hasColumns && field.schema().isNullable();
      if (isRequired
          && !mayBeNull
          && listedFields != null
          && !listedFields.contains(field.name())) {
        throw new OptionException(
            option, "fields leaves out \"" + field.name() + "\", which has no default");
      }
      if (isRequired && listedFields == null) {
        options.requireInputField(hasColumns ? COLUMNS : option, field.name());
      }
    }
    return fields;
  }

  private static Schema read(String jsonOrPath, Schema.Parser parser) {
    try {
      Schema schema =
          parser.parse(jsonOrPath.strip().startsWith("{") ? jsonOrPath : readFile(jsonOrPath));
      if (schema.getType() != Schema.Type.RECORD) {
        throw new IllegalArgumentException("the schema must be that of a record");
      }
      return schema;
    } catch (IOException | org.apache.avro.AvroRuntimeException | NullPointerException e) {
      throw new IllegalArgumentException("the schema cannot be read: " + Causes.describe(e), e);
    }
  }

  private static String readFile(String path) throws IOException {
    try (InputStream in = Files.newInputStream(Path.of(path))) {
      byte[] bytes = in.readNBytes(MAX_BYTES + 1);
      if (bytes.length > MAX_BYTES) {
        throw new IOException(path + " is larger than 1 MB");
      }
      TextEncoding encoding = TextEncoding.detect(bytes, bytes.length, UTF_8);
      try {
        return encoding
            .charset()
            .newDecoder()
            .decode(ByteBuffer.wrap(bytes).position(encoding.markLength()))
            .toString();
      } catch (CharacterCodingException e) {
        throw new IOException(path + " is not valid " + encoding.charset());
      }
    }
  }
}
