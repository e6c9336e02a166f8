package io.downspout.avro.internal;

import static java.util.Objects.requireNonNullElse;

import io.downspout.connector.BadRecordException;
import io.downspout.connector.internal.cause.Causes;
import io.downspout.connector.internal.support.LruCache;
import java.io.IOException;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.BinaryEncoder;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.EncoderFactory;
import org.jspecify.annotations.Nullable;

/**
 * Encodes values in Avro's binary form and decodes them, for {@link AvroPayload} and for the Avro
 * files and serializers of storm-hdfs. It reuses its buffers, and caches a reader and a writer for
 * each schema, so it is not thread-safe.
 */
public final class AvroBinaryCodec {
  private static final int MAX_SCHEMAS = 1000;

  private final LruCache<Schema, GenericDatumWriter<Object>> writers = new LruCache<>(MAX_SCHEMAS);
  private final LruCache<Schema, GenericDatumReader<Object>> readers = new LruCache<>(MAX_SCHEMAS);
  private final com.fasterxml.jackson.core.util.ByteArrayBuilder buffer =
      new com.fasterxml.jackson.core.util.ByteArrayBuilder();
  private final @Nullable Schema readerSchema;
  private @Nullable BinaryEncoder encoder;
  private @Nullable BinaryDecoder decoder;

  /**
   * Creates a codec that decodes into the given reader schema, or into the writer's schema if that
   * is null.
   */
  public AvroBinaryCodec(@Nullable Schema readerSchema) {
    this.readerSchema = readerSchema;
  }

  /** Returns the prefix followed by the encoded value. */
  public byte[] encode(byte[] prefix, Schema schema, @Nullable Object value) {

    buffer.reset();
    buffer.write(prefix);
    encoder = EncoderFactory.get().directBinaryEncoder(buffer, encoder);
    try {
      writers.get(schema, k -> new GenericDatumWriter<>(schema)).write(value, encoder);
    } catch (IOException e) {
      throw new BadRecordException(Causes.describe(e));
    }
    return buffer.toByteArray();
  }

  /**
   * Decodes the bytes from an offset to the end.
   *
   * @param writerSchema the schema that the bytes were written with
   * @throws BadRecordException if the bytes are not exactly one value of that schema
   */
  public Object decode(Schema writerSchema, byte[] bytes, int offset) {

    try {
      decoder = DecoderFactory.get().binaryDecoder(bytes, offset, bytes.length - offset, decoder);
      Object value =
          readers
              .get(
                  writerSchema,
                  k ->
                      new OrderedDatumReader(
                          writerSchema, requireNonNullElse(readerSchema, writerSchema)))
              .read(null, new BoundedDecoder(decoder, bytes.length));
      if (!decoder.isEnd()) {
        throw new IOException("bytes are left over");
      }
      return value;
    } catch (IOException | RuntimeException | StackOverflowError e) {
      throw new BadRecordException(
          "the message is not Avro of the schema "
              + writerSchema.getName()
              + ": "
              + Causes.describe(e));
    }
  }
}
