package io.downspout.avro.internal;

import static java.util.Objects.requireNonNullElse;

import io.downspout.avro.SchemaRegistryClient;
import io.downspout.avro.internal.registry.RegistryUrl;
import io.downspout.connector.BadRecordException;
import io.downspout.connector.TimeSettings;
import io.downspout.connector.format.PayloadFormat;
import io.downspout.connector.format.PayloadOptions;
import io.downspout.connector.internal.builtin.TimeOptions;
import io.downspout.connector.internal.value.DataflowContext;
import io.downspout.connector.internal.value.FieldPaths;
import io.downspout.connector.internal.value.FieldTemplate;
import io.downspout.connector.option.Option;
import io.downspout.connector.option.OptionException;
import io.downspout.connector.option.Options;
import io.downspout.connector.option.ValueType;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/**
 * Adds {@code format: avro} to the YAML short form ({@code type} and {@code with}) of every
 * connector that has payloads. It declares the format's options, validates them, and creates the
 * {@link AvroPayload}. The connector kit finds it through the service loader, and calls it while a
 * topology is built.
 */
public final class AvroFormatProvider implements PayloadOptions.Provider {
  private static final Option<Schema> SCHEMA =
      Option.optional(
          "schema", AvroSchemaOptions.PAYLOAD_SCHEMA_TYPE, "For avro: the record's schema.");
  private static final Option<String> REGISTRY =
      Option.optional(
          "registry",
          ValueType.structured("URL or map", AvroFormatProvider::registryUrl),
          "For avro: a schema registry's URL, or {url, user, password}. Payloads then start with"
              + " their schema's id.");
  private static final Option<String> SUBJECT =
      Option.optional(
          "subject",
          ValueType.TEXT,
          "What a bolt registers its schema under. Default: the destination and -value.");

  /** For the service loader. */
  public AvroFormatProvider() {}

  /** Converts the {@code registry} option, a URL or a map, to one URL that includes the login. */
  private static String registryUrl(Object value) {
    Map<String, String> given =
        value instanceof String url ? Map.of("url", url) : ValueType.MAP.parse(value);
    String url = given.get("url");
    // The error does not quote an unknown key, which may be the part of a password that follows a
    // comma.
    if (url == null || !Set.of("url", "user", "password").containsAll(given.keySet())) {
      throw new IllegalArgumentException("give a URL, or {url: ..., user: ..., password: ...}");
    }
    return RegistryUrl.parse(url)
        .withLogin(given.get("user"), given.get("password"))
        .toUriWithLogin()
        .toString();
  }

  @Override
  public String name() {
    return "avro";
  }

  @Override
  public List<Option<?>> options() {
    return List.of(SCHEMA, AvroSchemaOptions.COLUMNS, REGISTRY, SUBJECT);
  }

  @Override
  public PayloadFormat create(
      Options options, @Nullable List<String> fields, @Nullable String destination) {
    // A bolt has a destination, and always needs a schema. A spout has none, and can take the
    // schema from a registry.
    Schema schema = AvroSchemaOptions.findSchema(options, SCHEMA);
    String registry = options.find(REGISTRY);
    DataflowContext wiring = DataflowContext.of(options);
    if (schema == null
        && (destination != null || registry == null || (fields == null && !wiring.emitsType()))) {
      throw new OptionException(
          SCHEMA,
          "format avro needs a schema or columns"
              + (destination == null ? ", or a registry and the fields to read" : ""));
    }
    List<String> names =
        schema == null
            ? requireNonNullElse(fields, List.of(FieldPaths.ALL))
            : destination != null
                ? AvroSchemaOptions.fieldsToWrite(
                    schema,
                    fields == null || fields.contains(FieldPaths.ALL) ? null : fields,
                    options,
                    SCHEMA)
                : requireNonNullElse(fields, AvroSchemaOptions.names(schema));
    if (schema != null
        && names.stream()
            .anyMatch(
                path ->
                    !path.equals(FieldPaths.ALL)
                        && FieldPaths.rootIn(AvroSchemaOptions.names(schema)::contains, path)
                            == null)) {
      throw new OptionException(
          SCHEMA, "the schema has only the fields " + AvroSchemaOptions.names(schema));
    }
    if (registry != null) {
      wiring.needsService(
          () -> {
            SchemaRegistryClient client = new SchemaRegistryClient(registry);
            client.probe();
            return client.toString();
          });
    }
    // A bolt in a preview must not register its schema, so it gets no registry.
    String registryToUse = destination != null && wiring.previewCount() > 0 ? null : registry;
    return new AvroPayload(
        names,
        schema,
        registryToUse,
        subjectNaming(options.find(SUBJECT), registry == null ? null : destination),
        destination == null ? TimeSettings.DEFAULT : TimeOptions.of(options),
        wiring);
  }

  /**
   * Returns how a bolt names its subject: the given name, or else the destination followed by
   * {@code -value}. A destination with fields in it has one subject for each topic that it resolves
   * to.
   */
  static AvroPayload.SubjectNaming subjectNaming(
      @Nullable String given, @Nullable String destination) {
    String fixed = requireNonNullElse(given, destination + "-value");
    if (given != null || destination == null || !destination.matches("[^{}]*(\\{[^{}]+}[^{}]*)+")) {
      return tuple -> fixed;
    }
    FieldTemplate template = new FieldTemplate(fixed);
    return tuple -> tuple == null ? fixed : checkedSubject(template.fill(tuple, ""));
  }

  /**
   * Makes a tuple a bad record if its subject has a control character. The registry's rejection of
   * that name would otherwise stop the topology.
   */
  private static String checkedSubject(String subject) {
    if (subject.chars().anyMatch(Character::isISOControl)) {
      throw new BadRecordException("the topic has a control character in its name");
    }
    return subject;
  }
}
