package io.downspout.avro.internal;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import io.downspout.avro.SchemaRegistryClient;
import io.downspout.avro.internal.registry.RegistrySchemas;
import io.downspout.connector.BadRecordException;
import io.downspout.connector.TimeSettings;
import io.downspout.connector.format.PayloadFormat;
import io.downspout.connector.internal.support.LruCache;
import io.downspout.connector.internal.value.FieldPaths;
import io.downspout.record.internal.row.LeftOutKeyLog;
import io.downspout.record.internal.row.RowEncoder;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericRecord;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.ITuple;
import org.jspecify.annotations.Nullable;

/**
 * The payload format in which a message is one Avro record. With a schema registry, the record
 * follows Confluent's header of a zero byte and the schema id; without one, it has no header.
 *
 * <p>{@link AvroFormatProvider} creates it. Each task has its own deserialized copy, which is not
 * thread-safe.
 */
public final class AvroPayload implements PayloadFormat {
  private static final long serialVersionUID = 1L;
  private static final int HEADER_BYTES = 5;
  private static final int MAX_SCHEMAS = 1000;

  private final List<String> fields;

  /**
   * The schema as JSON. A {@link Schema} is not serialized directly, because it is read back by a
   * parser that rejects some names.
   */
  private final @Nullable String schemaText;

  private final @Nullable String registryUrl;
  private final SubjectNaming subject;
  private final TimeSettings times;

  /**
   * Whether to decode to exact values, which keep decimals and times as Java objects and tell a
   * missing key from null.
   */
  private final boolean exact;

  private transient @Nullable Schema schema;
  private transient @Nullable RowEncoder encoder;
  private transient @Nullable Fields names;

  /** The converters of the writers' schemas that have been met. */
  private transient @Nullable LruCache<Schema, AvroValues> converters;

  private transient @Nullable AvroBinaryCodec codec;
  private transient @Nullable SchemaRegistryClient registry;

  /** Names the subject that a tuple's schema is registered under. */
  interface SubjectNaming extends Serializable {
    /** Returns the subject. The tuple is null if the caller has only a list of values. */
    String of(@Nullable ITuple tuple);
  }

  /** Creates the format. The schema may be null only for reading through a registry. */
  public AvroPayload(
      List<String> fields, @Nullable Schema schema, @Nullable String registryUrl, String subject) {
    this(fields, schema, registryUrl, tuple -> subject, TimeSettings.DEFAULT, false);
  }

  AvroPayload(
      List<String> fields,
      @Nullable Schema schema,
      @Nullable String registryUrl,
      SubjectNaming subject,
      TimeSettings times,
      boolean exact) {
    this.times = times;
    this.exact = exact;
    this.fields = List.copyOf(fields);
    schemaText = schema == null ? null : schema.toString();
    this.registryUrl = registryUrl;
    this.subject = subject;
  }

  @Override
  public List<String> fields() {
    return fields;
  }

  /**
   * Returns the codec. The first call also creates the schema and the registry client, which are
   * not serialized.
   */
  private AvroBinaryCodec initializedCodec() {
    if (codec == null) {
      schema = schemaText == null ? null : RegistrySchemas.parser().parse(schemaText);
      codec = new AvroBinaryCodec(schema);
      registry = registryUrl == null ? null : new SchemaRegistryClient(registryUrl);
    }
    return codec;
  }

  @Override
  public List<Object> decode(byte[] payload) {
    AvroBinaryCodec in = initializedCodec();
    if (registry != null && (payload.length < HEADER_BYTES || payload[0] != 0)) {
      throw new BadRecordException("the message does not start with a zero byte and a schema id");
    }
    Schema writer =
        registry == null
            ? requireNonNull(schema)
            : registry.schema(ByteBuffer.wrap(payload).getInt(1));
    if (!(in.decode(writer, payload, registry == null ? 0 : HEADER_BYTES)
        instanceof GenericRecord record)) {
      throw new BadRecordException("the Avro value is not a record");
    }
    converters = requireNonNullElseGet(converters, () -> new LruCache<>(MAX_SCHEMAS));
    return converters
        .get(
            writer,
            key ->
                new AvroValues(
                    writer.isUnion() ? record.getSchema() : writer,
                    record.getSchema(),
                    fields,
                    exact))
        .pick(record);
  }

  @Override
  public byte[] encode(List<Object> values) {
    return encode(values, null);
  }

  @Override
  public byte[] encodeFrom(ITuple tuple) {
    List<Object> values = new ArrayList<>(fields.size());
    fields.forEach(field -> values.add(FieldPaths.in(tuple, field)));
    return encode(values, tuple);
  }

  private byte[] encode(List<Object> values, @Nullable ITuple tuple) {
    initializedCodec();
    if (encoder == null || names == null) {
      encoder =
          new RowEncoder(
              AvroTypes.rowOf(requireNonNull(schema)),
              times,
              new LeftOutKeyLog("avro", count -> {}, List.of()));
      names = new Fields(fields);
    }
    byte[] row = encoder.encode(names, values);
    return registry == null
        ? row
        : ByteBuffer.allocate(HEADER_BYTES + row.length)
            .put((byte) 0)
            .putInt(registry.register(subject.of(tuple), requireNonNull(schema)))
            .put(row)
            .array();
  }
}
