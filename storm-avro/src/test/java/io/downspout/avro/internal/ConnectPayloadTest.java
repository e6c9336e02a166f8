package io.downspout.avro.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.downspout.connector.BadRecordException;
import io.downspout.connector.internal.value.Utf8;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tests the envelopes of Kafka Connect's JSON converter. */
class ConnectPayloadTest {
  private static List<Object> decode(String fieldSchema, String value) {
    String envelope =
        "{'schema': {'type': 'struct', 'fields': [{'field': 'v', %s}]}, 'payload': {'v': %s}}"
            .formatted(fieldSchema, value);
    return new ConnectPayload(List.of("v"), true, true)
        .decode(envelope.replace('\'', '"').getBytes(UTF_8));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          'type': 'bytes', 'name': 'org.apache.kafka.connect.data.Decimal', 'parameters': {'scale': '2'} | 'B88=' | 19.99 | decimal(38, 2)
          'type': 'bytes', 'name': 'org.apache.kafka.connect.data.Decimal', 'parameters': {'scale': '2'} | 19.99 | 19.99 | decimal(38, 2)
          'type': 'int32', 'name': 'io.debezium.time.Date' | 20526 | 2026-03-14 | date
          'type': 'int64', 'name': 'org.apache.kafka.connect.data.Timestamp' | 1773479100000 | 2026-03-14T09:05:00Z | timestamp-millis
          'type': 'int64', 'name': 'io.debezium.time.MicroTimestamp' | 1773479100000001 | 2026-03-14T09:05:00.000001 | local-timestamp-micros
          'type': 'int16', 'optional': true | 7 | 7 | null or int
          'type': 'map', 'keys': {'type': 'int32'}, 'values': {'type': 'boolean'} | [[1, true]] | {"1":true} | map
          """)
  void aValueIsReadByItsLogicalType(String schema, String json, String value, String type) {
    List<Object> values = decode(schema, json);

    assertThat(Utf8.textOf(values.get(0))).isEqualTo(value);
    assertThat(
            AvroTypes.rowOf(AvroTypes.parse((String) values.get(1)))
                .fields()
                .get(0)
                .type()
                .typeName())
        .isEqualTo(type);
  }

  @Test
  void aValueThatDoesNotFitItsSchemaNamesItsField() {
    assertThatThrownBy(() -> decode("'type': 'int32'", "'seven'"))
        .isInstanceOf(BadRecordException.class)
        .hasMessageStartingWith("field v: ");
  }

  @Test
  void aMapWithOneKeyTwiceIsRefused() {
    assertThatThrownBy(
            () ->
                decode(
                    "'type': 'map', 'keys': {'type': 'int32'}, 'values': {'type': 'int32'}",
                    "[[1, 2], [1, 3]]"))
        .isInstanceOf(BadRecordException.class)
        .hasMessage("field v: the map has the key 1 twice");
  }
}
