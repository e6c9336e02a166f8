package io.downspout.avro;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.downspout.avro.internal.AvroBinaryCodec;
import io.downspout.avro.internal.AvroTypes;
import io.downspout.avro.internal.AvroValues;
import io.downspout.avro.internal.ColumnTypes;
import io.downspout.connector.BadRecordException;
import io.downspout.connector.TimeSettings;
import io.downspout.connector.internal.value.JsonFieldReader;
import io.downspout.record.internal.row.LeftOutKeys;
import io.downspout.record.internal.row.RowEncoder;
import io.downspout.record.internal.type.RowType;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericRecord;
import org.apache.storm.tuple.Fields;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Tests that Avro's values keep their logical meaning on their way to a column. */
class LogicalTypesTest {
  private static final List<String> V = List.of("v");

  private static Schema holding(String type) {
    return AvroTypes.parse(
        "{'type': 'record', 'name': 'Holder', 'fields': [{'name': 'v', 'type': %s}]}"
            .formatted(type)
            .replace('\'', '"'));
  }

  private static String decimal(int precision, int scale) {
    return "{'type': 'bytes', 'logicalType': 'decimal', 'precision': %d, 'scale': %d}"
        .formatted(precision, scale);
  }

  private static byte[] encode(Schema schema, Object value, TimeSettings times) {
    return new RowEncoder(AvroTypes.rowOf(schema), times, LeftOutKeys.IGNORED)
        .encode(new Fields(V), List.of(value));
  }

  private static Object read(Schema writer, Schema reader, byte[] message) {
    GenericRecord record = (GenericRecord) new AvroBinaryCodec(reader).decode(writer, message, 0);
    return new AvroValues(writer, reader, V, true).pick(record).get(0);
  }

  private static Object resolve(String writer, Object value, String reader) {
    return read(
        holding(writer), holding(reader), encode(holding(writer), value, TimeSettings.DEFAULT));
  }

  @Test
  void aDecimalKeepsItsValueAtAnotherScale() {
    assertThat(resolve(decimal(10, 2), "19.99", "['null', " + decimal(12, 4) + "]"))
        .isEqualTo(new BigDecimal("19.9900"));
  }

  @Test
  void aDecimalThatTheReaderWouldRoundIsABadRecord() {
    assertThatThrownBy(() -> resolve(decimal(12, 4), "19.9901", decimal(10, 2)))
        .isInstanceOf(BadRecordException.class)
        .hasMessageStartingWith("field v: ");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'type': 'long', 'logicalType': 'timestamp-millis'}",
        "{'type': 'int', 'logicalType': 'date'}"
      })
  void aTimeKeepsItsInstantInAnotherUnit(String writer) {
    assertThat(resolve(writer, "2026-03-14", "{'type': 'long', 'logicalType': 'timestamp-micros'}"))
        .isEqualTo(Instant.parse("2026-03-14T00:00:00Z"));
  }

  @Test
  void eachBranchOfAUnionIsWrittenBackToThatBranch() {
    Schema schema =
        holding(
            """
            ['null', 'string', 'bytes', 'int', 'long', {'type': 'map', 'values': 'int'},
             {'type': 'enum', 'name': 'A', 'symbols': ['X']}, {'type': 'enum', 'name': 'B', 'symbols': ['X']},
             {'type': 'fixed', 'name': 'F', 'size': 1}, {'type': 'fixed', 'name': 'G', 'size': 1},
             {'type': 'record', 'name': 'Opened', 'fields': [{'name': 'id', 'type': 'int'}]},
             {'type': 'record', 'name': 'Frozen', 'fields': [{'name': 'id', 'type': 'int'}]}]
            """);
    // After the branch's index, a zero is a whole value of each of these types.
    for (byte branch = 1; branch < 12; branch++) {
      byte[] message = {(byte) (2 * branch), 0};

      assertThat(encode(schema, read(schema, schema, message), TimeSettings.DEFAULT))
          .isEqualTo(message);
    }
  }

  @Test
  void aCountOfDaysIsNotReadInTheUnitOfOtherFields() {
    TimeSettings millis = new TimeSettings(Map.of(), Map.of(), Map.of("*", TimeUnit.MILLISECONDS));

    assertThatThrownBy(() -> encode(ColumnTypes.TYPE.parse(Map.of("v", "date")), 20_526L, millis))
        .hasMessageContaining("may count days");
  }

  @Test
  void aCountOfDaysIsThatDateInAnyZone() {
    Schema schema = ColumnTypes.TYPE.parse(Map.of("v", "date"));
    TimeSettings days =
        new TimeSettings(Map.of("*", ZoneOffset.ofHours(-8)), Map.of(), Map.of("v", TimeUnit.DAYS));

    assertThat(read(schema, schema, encode(schema, 20_526L, days)))
        .isEqualTo(LocalDate.parse("2026-03-14"));
  }

  @Test
  void theSchemaOfColumnsIsTheOneThatReleasesHaveWritten() {
    assertThat(
            ColumnTypes.TYPE
                .parse(Map.of("a", Map.of("t", "timestamp")))
                .toString()
                .replace('"', '\''))
        .isEqualTo(
            "{'type':'record','name':'Row','namespace':'downspout','fields':[{'name':'a','type':['null',"
                + "{'type':'record','name':'Row','namespace':'downspout.a','fields':[{'name':'t','type':['null',"
                + "{'type':'long','logicalType':'timestamp-micros','downspoutUnitUnstated':true}],'default':null}]}],'default':null}]}");
  }

  @Test
  void eachKeyWithAValueAndNoColumnIsReported() {
    List<String> reported = new ArrayList<>();
    RowEncoder encoder =
        new RowEncoder(
            AvroTypes.rowOf(ColumnTypes.TYPE.parse(Map.of("user", Map.of("id", "long")))),
            TimeSettings.DEFAULT,
            (parent, key) -> reported.add(RowType.join(parent, key)));

    encoder.encode(
        new Fields("*", "offset"),
        List.of(
            JsonFieldReader.documentIn(
                "{\"user\":{\"id\":1,\"age\":2},\"coupon\":3,\"none\":null}"),
            7));

    assertThat(reported).containsExactly("user.age", "coupon", "offset");
  }
}
