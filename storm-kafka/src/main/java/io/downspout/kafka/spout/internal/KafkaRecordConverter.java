package io.downspout.kafka.spout.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.downspout.connector.BadRecordException;
import io.downspout.connector.ConnectorConfig;
import io.downspout.connector.FatalConnectorException;
import io.downspout.connector.Lane;
import io.downspout.connector.internal.report.DeadLetterPayloads;
import io.downspout.kafka.internal.ErrorCapturingDeserializer;
import io.downspout.kafka.spout.KafkaTuple;
import io.downspout.kafka.spout.RecordTranslator;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.apache.storm.utils.Utils;
import org.jspecify.annotations.Nullable;

/**
 * Turns fetched records into tuples or dead letters. It checks a record's size and its
 * deserialization, calls the user's {@link RecordTranslator}, and validates the result against the
 * declared streams.
 *
 * <p>The plain spout calls {@link #addTo}, and the Trident spouts call {@link #tuples}, on the
 * thread that polls the consumer.
 */
public final class KafkaRecordConverter {
  /**
   * A translator that can leave its payloads undecoded, for a spout that decodes them in batches.
   */
  public interface BatchingTranslator {
    /** Returns a translator that gives an undecoded message wherever its format allows that. */
    RecordTranslator<?, ?> deferring();
  }

  /**
   * The result of a translator that gives any number of tuples for one record, as a scheme of
   * storm-kafka 1.x does. Each element is the list of one tuple's values.
   */
  public static final class MultipleTuples extends ArrayList<Object> {
    private static final long serialVersionUID = 1L;

    @SuppressWarnings("unchecked")
    private List<List<Object>> tuples() {
      return (List<List<Object>>) (List<?>) this;
    }
  }

  /** The approximate memory that a header takes apart from its value: its name and its objects. */
  private static final int HEADER_OVERHEAD = 64;

  private final RecordTranslator<Object, Object> translator;

  /** The number of fields in each stream. */
  private final Map<String, Integer> fieldCounts = new HashMap<>();

  private final int defaultStreamFieldCount;
  private final boolean emitNulls;
  private final int maxBytes;

  /**
   * Creates the converter.
   *
   * @param emitNulls whether a record for which the translator returns null becomes a tuple of
   *     nulls
   * @param maxBytes the limit on a record's key and value together; a larger record is a bad record
   */
  @SuppressWarnings("unchecked")
  public KafkaRecordConverter(RecordTranslator<?, ?> translator, boolean emitNulls, int maxBytes) {
    this.translator = (RecordTranslator<Object, Object>) translator;
    this.emitNulls = emitNulls;
    this.maxBytes = maxBytes;
    translator
        .streams()
        .forEach(stream -> fieldCounts.put(stream, translator.getFieldsFor(stream).size()));
    defaultStreamFieldCount = fieldCounts.getOrDefault(Utils.DEFAULT_STREAM_ID, -1);
  }

  /**
   * Adds a record's tuples to its partition's {@link Lane}, from which the spout emits them, or a
   * dead letter if the record is bad. A configuration error is thrown, and so is an outage of a
   * service that the deserializer or the translator needs.
   */
  public void addTo(Lane lane, ConsumerRecord<Object, Object> record) {
    List<Object> values;
    try {
      values = translate(record);
    } catch (UncheckedIOException | FatalConnectorException e) {
      throw e;
    } catch (RuntimeException e) {
      lane.reject(record.offset(), valueBytes(record), BadRecordException.reasonOf(e), maxBytes);
      return;
    }
    if (values instanceof MultipleTuples multiple) {
      int size = sizeOf(record);
      multiple.tuples().forEach(tuple -> lane.add(record.offset(), streamOf(tuple), tuple, size));
    } else if (values != null) {
      lane.add(record.offset(), streamOf(values), values, sizeOf(record));
    }
  }

  /**
   * Returns the payload of a bad record's dead letter: the record's value, or only its start if it
   * is over the size limit.
   */
  public byte[] deadLetterPayloadOf(ConsumerRecord<Object, Object> record) {
    return DeadLetterPayloads.bounded(valueBytes(record), maxBytes);
  }

  private static byte @Nullable [] valueBytes(ConsumerRecord<Object, Object> record) {
    Object value = record.value();
    return value instanceof ErrorCapturingDeserializer.Unreadable bad
        ? bad.bytes()
        : value instanceof byte[] bytes
            ? bytes
            : value instanceof ByteBuffer buffer
                ? Utils.toByteArray(buffer.duplicate().rewind())
                : value == null ? null : value.toString().getBytes(UTF_8);
  }

  /** Returns about how much memory a record's tuple takes. */
  public static int sizeOf(ConsumerRecord<?, ?> record) {
    int size = payloadSize(record);
    for (Header header : record.headers().toArray()) {
      byte[] value = header.value();
      size += HEADER_OVERHEAD + (value == null ? 0 : value.length);
    }
    return size;
  }

  private static int payloadSize(ConsumerRecord<?, ?> record) {
    return Math.max(0, record.serializedKeySize()) + Math.max(0, record.serializedValueSize());
  }

  /** Returns a record's tuples, and throws if it is bad. */
  public List<List<Object>> tuples(ConsumerRecord<Object, Object> record) {
    List<Object> values = translate(record);
    return values instanceof MultipleTuples multiple
        ? multiple.tuples()
        : values == null ? List.of() : List.of(values);
  }

  /** Returns one tuple's values, a {@link MultipleTuples}, or null for no tuple. */
  private @Nullable List<Object> translate(ConsumerRecord<Object, Object> record) {
    if (payloadSize(record) > maxBytes) {
      throw new BadRecordException(ConnectorConfig.oversized(payloadSize(record), maxBytes));
    }
    if (record.key() instanceof ErrorCapturingDeserializer.ServiceFailure key) {
      throw key.error();
    }
    if (record.value() instanceof ErrorCapturingDeserializer.ServiceFailure value) {
      throw value.error();
    }
    if (record.key() instanceof ErrorCapturingDeserializer.Unreadable key) {
      throw new BadRecordException("the key: " + key.reason());
    }
    if (record.value() instanceof ErrorCapturingDeserializer.Unreadable value) {
      throw new BadRecordException(value.reason());
    }
    List<Object> values = translator.apply(record);
    if (values == null) {
      String stream = translator.streams().get(0);
      return emitNulls
          ? new KafkaTuple(new Object[translator.getFieldsFor(stream).size()]).routedTo(stream)
          : null;
    }
    if (values instanceof MultipleTuples multiple) {
      multiple.tuples().forEach(this::checkFieldCount);
    } else {
      checkFieldCount(values);
    }
    return values;
  }

  private void checkFieldCount(List<Object> values) {
    int fieldCount =
        values instanceof KafkaTuple
            ? fieldCounts.getOrDefault(streamOf(values), -1)
            : defaultStreamFieldCount;
    if (fieldCount != values.size()) {
      throw new BadRecordException(
          "the translator gave "
              + values.size()
              + " values for the stream "
              + streamOf(values)
              + ", but the streams and their widths are "
              + fieldCounts);
    }
  }

  private static String streamOf(List<Object> values) {
    return values instanceof KafkaTuple routed && routed.getStream() != null
        ? routed.getStream()
        : Utils.DEFAULT_STREAM_ID;
  }
}
