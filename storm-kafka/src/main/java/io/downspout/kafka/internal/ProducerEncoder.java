package io.downspout.kafka.internal;

import io.downspout.connector.BadRecordException;
import io.downspout.connector.Encoder;
import io.downspout.connector.internal.model.RepeatedHeader;
import io.downspout.connector.internal.value.Utf8;
import java.util.Collections;
import java.util.Map;
import java.util.function.Function;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.storm.tuple.Tuple;
import org.jspecify.annotations.Nullable;

/**
 * The connector kit's encoder for {@link KafkaSink}: it turns each tuple into a producer record, on
 * the executor's thread. It asks for each batch to be written as soon as the sink is free, because
 * the producer does its own lingering.
 */
public record ProducerEncoder(Function<Tuple, ProducerRecord<Object, Object>> mapping)
    implements Encoder<ProducerRecord<Object, Object>> {
  /** The bytes assumed for a key or value that is neither text nor a byte array. */
  private static final int DEFAULT_OBJECT_SIZE = 256;

  /**
   * Builds a producer record.
   *
   * @throws BadRecordException if the topic is null
   */
  public static ProducerRecord<Object, Object> record(
      @Nullable String topic,
      @Nullable Integer partition,
      @Nullable Long timestamp,
      @Nullable Object key,
      @Nullable Object value,
      Map<String, ?> headers) {
    if (topic == null) {
      throw new BadRecordException("the selector gave no topic");
    }
    ProducerRecord<Object, Object> record =
        new ProducerRecord<>(topic, partition, timestamp, key, value);
    if (!headers.isEmpty()) {
      headers.forEach(
          (name, header) ->
              (header instanceof RepeatedHeader all ? all : Collections.singletonList(header))
                  .forEach(one -> record.headers().add(name, Utf8.bytesOf(one))));
    }
    return record;
  }

  @Override
  public ProducerRecord<Object, Object> encode(Tuple tuple) {
    return mapping.apply(tuple);
  }

  @Override
  public int sizeOf(ProducerRecord<Object, Object> record) {
    return estimateSize(record);
  }

  /** Estimates the bytes of a record's key and value, before they are serialized. */
  static int estimateSize(ProducerRecord<?, ?> record) {
    return sizeOfPart(record.key()) + sizeOfPart(record.value());
  }

  private static int sizeOfPart(@Nullable Object part) {
    return part == null
        ? 0
        : part instanceof String text
            ? text.length()
            : part instanceof byte[] bytes ? bytes.length : DEFAULT_OBJECT_SIZE;
  }

  @Override
  public boolean completesBatch(Tuple tuple, ProducerRecord<Object, Object> record) {
    return true;
  }
}
