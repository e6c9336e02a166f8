package io.downspout.kafka.internal.type;

import io.downspout.connector.format.PayloadFormat;
import io.downspout.connector.internal.model.Missing;
import io.downspout.connector.internal.model.PlainValueConverter;
import io.downspout.connector.internal.model.RepeatedHeader;
import io.downspout.connector.internal.rows.RawMessage;
import io.downspout.connector.internal.value.Utf8;
import io.downspout.kafka.spout.RecordTranslator;
import io.downspout.kafka.spout.internal.KafkaRecordConverter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.apache.storm.tuple.Fields;
import org.jspecify.annotations.Nullable;

/**
 * The record translator of the spout in the YAML short form ({@code type: kafka}). It decodes the
 * value in the payload format, and appends the requested metadata fields. The source's thread calls
 * it.
 *
 * @param metadata the parts of a record, such as the key or the offset, that follow the payload's
 *     fields
 * @param exact whether a tombstone's payload fields hold {@link Missing#TOMBSTONE} instead of null,
 *     and headers keep their order
 * @param deferred the format, if payloads are to be left to a batch decoder
 */
record PayloadTranslator(
    PayloadFormat format,
    List<String> metadata,
    Fields fields,
    boolean exact,
    RawMessage.@Nullable Deferring deferred)
    implements RecordTranslator<byte[], byte[]>, KafkaRecordConverter.BatchingTranslator {
  PayloadTranslator(PayloadFormat format, List<String> metadata, Fields fields, boolean exact) {
    this(format, metadata, fields, exact, null);
  }

  @Override
  public PayloadTranslator deferring() {
    return new PayloadTranslator(
        format, metadata, fields, exact, format instanceof RawMessage.Deferring raw ? raw : null);
  }

  @Override
  public List<Object> apply(ConsumerRecord<byte[], byte[]> record) {
    List<Object> values =
        record.value() == null
            ? new ArrayList<>(
                Collections.nCopies(format.fields().size(), exact ? Missing.TOMBSTONE : null))
            : payloadValues(record.value());
    for (int i = 0; i < metadata.size(); i++) {
      values.add(metadataValue(record, metadata.get(i)));
    }
    return values;
  }

  private @Nullable Object metadataValue(ConsumerRecord<byte[], byte[]> record, String name) {
    return switch (name) {
      case "key" -> textOrBytes(record.key());
      case "topic" -> record.topic();
      case "partition" -> record.partition();
      case "offset" -> record.offset();
      case "timestamp" -> record.timestamp();
      default -> headersOf(record);
    };
  }

  private List<Object> payloadValues(byte[] payload) {
    RawMessage raw = deferred == null ? null : deferred.defer(payload);
    return raw != null ? raw : format.decode(payload);
  }

  /** A name that occurs more than once has the list of its values. */
  private @Nullable Object headersOf(ConsumerRecord<byte[], byte[]> record) {
    Map<String, @Nullable Object> headers = new LinkedHashMap<>();
    for (Header header : record.headers()) {
      Object value = textOrBytes(header.value());
      Object earlier = headers.get(header.key());
      if (earlier instanceof RepeatedHeader all) {
        all.add(value);
      } else if (headers.containsKey(header.key())) {
        RepeatedHeader all = new RepeatedHeader();
        all.add(earlier);
        all.add(value);
        headers.put(header.key(), all);
      } else {
        headers.put(header.key(), value);
      }
    }
    return exact ? headers : PlainValueConverter.of(headers);
  }

  private @Nullable Object textOrBytes(byte @Nullable [] bytes) {
    return bytes == null ? null : exact ? Utf8.textOrBinary(bytes) : Utf8.textOrBytes(bytes);
  }

  @Override
  public Fields getFieldsFor(String stream) {
    return fields;
  }
}
