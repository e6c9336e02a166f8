package io.downspout.avro.internal;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.Objects.requireNonNullElseGet;

import io.downspout.avro.SchemaRegistryClient;
import io.downspout.avro.internal.registry.RegistrySchemas;
import io.downspout.connector.BadRecordException;
import io.downspout.connector.TimeSettings;
import io.downspout.connector.format.PayloadFormat;
import io.downspout.connector.internal.rows.RawMessage;
import io.downspout.connector.internal.support.LruCache;
import io.downspout.connector.internal.value.DataflowContext;
import io.downspout.connector.internal.value.FieldPaths;
import io.downspout.connector.internal.value.SourceRecords;
import io.downspout.record.internal.row.LeftOutKeyLog;
import io.downspout.record.internal.row.RowEncoder;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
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
public final class AvroPayload
    implements PayloadFormat, RawMessage.Deferring, SourceRecords.TypedFormat {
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

  /** Whether the schema follows the values, for a bolt that takes its columns from it. */
  private final boolean emitsType;

  private transient @Nullable Schema schema;
  private transient @Nullable RowEncoder encoder;
  private transient @Nullable Fields names;

  /** The readers of the schemas that have been met, by their ids in the registry. */
  private transient @Nullable LruCache<Integer, MessageReader> readers;

  private transient @Nullable MessageReader lastReader;
  private transient int lastId;

  private transient boolean isInitialized;
  private transient @Nullable SchemaRegistryClient registry;

  /** Names the subject that a tuple's schema is registered under. */
  interface SubjectNaming extends Serializable {
    /** Returns the subject. The tuple is null if the caller has only a list of values. */
    String of(@Nullable ITuple tuple);
  }

  /** Creates the format. The schema may be null only for reading through a registry. */
  public AvroPayload(
      List<String> fields, @Nullable Schema schema, @Nullable String registryUrl, String subject) {
    this(
        fields, schema, registryUrl, tuple -> subject, TimeSettings.DEFAULT, DataflowContext.PLAIN);
  }

  AvroPayload(
      List<String> fields,
      @Nullable Schema schema,
      @Nullable String registryUrl,
      SubjectNaming subject,
      TimeSettings times,
      DataflowContext dataflow) {
    this.times = times;
    exact = dataflow.emitsExact();
    emitsType = dataflow.emitsType();
    this.fields = List.copyOf(fields);
    schemaText = schema == null ? null : schema.toString();
    this.registryUrl = registryUrl;
    this.subject = subject;
  }

  @Override
  public List<String> fields() {
    return emitsType
        ? Stream.concat(fields.stream(), Stream.of(SourceRecords.TYPE_FIELD)).toList()
        : fields;
  }

  @Override
  public SourceRecords.Encoding encoding() {
    return SourceRecords.Encoding.AVRO;
  }

  /** Creates the schema and the registry client, which are not serialized. */
  private void initialize() {
    if (!isInitialized) {
      schema = schemaText == null ? null : RegistrySchemas.parser().parse(schemaText);
      registry = registryUrl == null ? null : new SchemaRegistryClient(registryUrl);
      isInitialized = true;
    }
  }

  @Override
  public List<Object> decode(byte[] payload) {
    return readerOf(payload).decode(payload);
  }

  /** A message that has to be resolved to another schema is decoded by itself. */
  @Override
  public @Nullable RawMessage defer(byte[] payload) {
    MessageReader reader = readerOf(payload);
    return reader.isUnchanged ? new RawMessage(reader, payload, 0, payload.length) : null;
  }

  private MessageReader readerOf(byte[] payload) {
    initialize();
    if (registry != null && (payload.length < HEADER_BYTES || payload[0] != 0)) {
      throw new BadRecordException("the message does not start with a zero byte and a schema id");
    }
    int id = registry == null ? 0 : ByteBuffer.wrap(payload).getInt(1);
    if (lastReader == null || id != lastId) {
      readers = requireNonNullElseGet(readers, () -> new LruCache<>(MAX_SCHEMAS));
      lastReader =
          readers.get(
              id,
              key ->
                  new MessageReader(
                      registry == null ? requireNonNull(schema) : registry.schema(id)));
      lastId = id;
    }
    return lastReader;
  }

  /**
   * Decodes the messages of one writer's schema. It is used by the executor's thread if they are
   * deferred.
   */
  private final class MessageReader implements RawMessage.Format {
    private final Schema writer;
    private final boolean isUnchanged;
    private final AvroBinaryCodec codec = new AvroBinaryCodec(schema);
    private final String writerText;

    /** Has one entry, unless the writer's schema is a union of records. */
    private final Map<Schema, AvroValues> converters = new HashMap<>();

    MessageReader(Schema writer) {
      this.writer = writer;
      writerText = writer.toString();
      isUnchanged =
          writer.getType() == Schema.Type.RECORD && (schema == null || schema.equals(writer));
    }

    @Override
    public int width() {
      return fields.size() + (emitsType ? 1 : 0);
    }

    @Override
    public String schema() {
      return requireNonNullElse(schemaText, writerText);
    }

    @Override
    public int headerBytes() {
      return registryUrl == null ? 0 : HEADER_BYTES;
    }

    @Override
    public List<Object> decode(byte[] payload) {
      if (!(codec.decode(writer, payload, headerBytes()) instanceof GenericRecord record)) {
        throw new BadRecordException("the Avro value is not a record");
      }
      AvroValues converter =
          converters.computeIfAbsent(
              record.getSchema(), reader -> new AvroValues(writer, reader, fields, exact));
      List<Object> values = converter.pick(record);
      if (emitsType) {
        values.add(converter.schemaText());
      }
      return values;
    }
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
    initialize();
    if (encoder == null || names == null) {
      encoder =
          new RowEncoder(
              AvroTypes.rowOf(requireNonNull(schema)), times, LeftOutKeyLog.uncounted("avro"));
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
