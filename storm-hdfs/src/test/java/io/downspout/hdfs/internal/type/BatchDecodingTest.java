package io.downspout.hdfs.internal.type;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.downspout.avro.internal.AvroBinaryCodec;
import io.downspout.avro.internal.AvroTypes;
import io.downspout.avro.internal.AvroValues;
import io.downspout.connector.TimeSettings;
import io.downspout.connector.internal.rows.MessageBatch;
import io.downspout.connector.internal.rows.MessageDecoder;
import io.downspout.connector.internal.rows.RawMessage;
import io.downspout.connector.internal.rows.RowBatch;
import io.downspout.connector.internal.tuple.TridentTupleAdapter;
import io.downspout.connector.internal.tuple.TupleView;
import io.downspout.connector.internal.value.FieldSelection;
import io.downspout.connector.internal.value.JsonFieldReader;
import io.downspout.connector.internal.value.SourceRecords;
import io.downspout.connector.internal.value.Utf8;
import io.downspout.hdfs.common.TemplatePartitioner;
import io.downspout.hdfs.internal.sink.layout.Columns;
import io.downspout.record.internal.row.FieldMapping;
import io.downspout.record.internal.row.LeftOutKeyLog;
import io.downspout.record.internal.row.LeftOutKeys;
import io.downspout.record.internal.row.RowEncoder;
import io.downspout.testing.RandomType;
import java.time.Instant;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericRecord;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Tuple;
import org.junit.jupiter.api.Test;

/**
 * Holds the decoder of batches to the general path, with random types, values, spellings and
 * damage. Whatever the decoder accepts has to give the same row, partition and count of left-out
 * values. The profile {@code fuzz} runs it for longer.
 */
class BatchDecodingTest {
  private static final int ROUNDS = Integer.getInteger("downspout.rounds", 60);
  private static final int MESSAGES = 60;
  private static final TimeSettings TIMES =
      new TimeSettings(Map.of("*", ZoneId.of("Europe/Oslo")), Map.of(), Map.of());
  private static final List<String> TEMPLATES =
      List.of("", "day={at:yyyy-MM-dd}", "{at}/{at:HH}", "{topic}/{id}");

  private int good;
  private int accepted;
  private long leftOut;

  /** Returns a schema with a random field, a time, and a nested id that paths can lead to. */
  private static Schema envelope(RandomType type) {
    return AvroTypes.parse(
        """
        {"type": "record", "name": "Envelope", "fields": [
          {"name": "at", "type": {"type": "long", "logicalType": "timestamp-millis"}},
          {"name": "nested", "type": ["null", {"type": "record", "name": "Nested", "fields": [{"name": "id", "type": "int"}]}]},
          {"name": "f1", "type": %s}]}
        """
            .formatted(type.schema()));
  }

  /**
   * The columns leave one field of the message out, and add one of the metadata and one from a
   * path.
   */
  private static Schema columns(RandomType type) {
    return AvroTypes.parse(
        """
        {"type": "record", "name": "Columns", "fields": [
          {"name": "id", "type": ["null", "long"]}, {"name": "f1", "type": %s}, {"name": "topic", "type": "string"},
          {"name": "at", "type": [{"type": "long", "logicalType": "timestamp-micros"}, "null"]},
          {"name": "absent", "type": "string", "default": "none"}]}
        """
            .formatted(type.schema()));
  }

  private static Map<String, Object> message(RandomType type, Random random) {
    Map<String, Object> message = new LinkedHashMap<>();
    message.put("at", Instant.ofEpochMilli(random.nextLong(4_000_000_000_000L)));
    message.put("nested", random.nextInt(4) == 0 ? null : Map.of("id", random.nextInt(3)));
    message.put("f1", type.nextRecord(random));
    return message;
  }

  private static byte[] sometimesDamaged(byte[] payload, Random random) {
    byte[] damaged =
        Arrays.copyOf(
            payload,
            random.nextInt(20) == 0 ? 1 + random.nextInt(payload.length + 2) : payload.length);
    if (random.nextInt(4) == 0) {
      damaged[random.nextInt(damaged.length)] =
          random.nextBoolean()
              ? (byte) random.nextInt()
              : (byte) "\"\\,:{}[]0-.e ".charAt(random.nextInt(13));
    }
    return damaged;
  }

  private static FieldMapping mapping(SourceRecords.Encoding encoding, Random random) {
    Map<String, String> id = Map.of("id", "nested.id");
    return new FieldMapping(
        new SourceRecords(
            encoding,
            FieldSelection.parse(
                random.nextBoolean() ? List.of("*", id) : List.of("f1", "at", "nested", id)),
            FieldSelection.of(List.of("topic"))),
        null);
  }

  @Test
  void jsonGivesTheRowsOfTheGeneralPath() {
    for (int seed = 0; seed < ROUNDS; seed++) {
      Random random = new Random(seed);
      RandomType type = RandomType.record(random, Set.of(RandomType.Extra.values()));
      FieldMapping mapping = mapping(SourceRecords.Encoding.JSON, random);
      JsonFieldReader reader = new JsonFieldReader(mapping.source().fields().paths(), true);
      JsonSpeller speller = new JsonSpeller(random);
      compare(
          mapping,
          columns(type),
          new Format(null, payload -> reader.parse(Utf8.decode(payload))),
          random,
          () -> speller.spell(message(type, random)).getBytes(UTF_8));
    }
    assertMostWereAccepted();
  }

  @Test
  void avroGivesTheRowsOfTheGeneralPath() {
    for (int seed = 0; seed < ROUNDS; seed++) {
      Random random = new Random(seed);
      RandomType type = RandomType.record(random, Set.of(RandomType.Extra.values()));
      Schema writer = envelope(type);
      FieldMapping mapping = mapping(SourceRecords.Encoding.AVRO, random);
      AvroValues values = new AvroValues(writer, writer, mapping.source().fields().paths(), true);
      AvroBinaryCodec codec = new AvroBinaryCodec(null);
      RowEncoder messages =
          new RowEncoder(AvroTypes.rowOf(writer), TimeSettings.DEFAULT, LeftOutKeys.IGNORED);
      // Now and then the columns have quite other types than the messages.
      Schema columns =
          seed % 2 == 0
              ? null
              : columns(seed % 6 == 1 ? RandomType.record(random, Set.of()) : type);
      compare(
          mapping,
          columns,
          new Format(
              writer.toString(),
              payload -> values.pick((GenericRecord) codec.decode(writer, payload, 0))),
          random,
          () -> messages.encode(new Fields("*"), List.of(message(type, random))));
    }
    assertMostWereAccepted();
  }

  /** A decoder that declined everything would pass the comparison. */
  private void assertMostWereAccepted() {
    assertThat(good).isGreaterThan(ROUNDS * MESSAGES / 5);
    assertThat(accepted).isGreaterThan(good * 9 / 10);
  }

  private record Format(String schema, Function<byte[], List<Object>> general)
      implements RawMessage.Format {
    @Override
    public int width() {
      return 1;
    }

    @Override
    public int headerBytes() {
      return 0;
    }

    @Override
    public List<Object> decode(byte[] payload) {
      return general.apply(payload);
    }
  }

  private record Outcome(String row, String partition) {}

  private void compare(
      FieldMapping mapping, Schema fixed, Format format, Random random, Supplier<byte[]> payloads) {
    String template = TEMPLATES.get(random.nextInt(TEMPLATES.size()));
    TemplatePartitioner partitioner = new TemplatePartitioner(template).withTimes(TIMES);
    Schema columns = fixed != null ? fixed : Columns.forSource(format.schema, mapping);
    RowEncoder encoder =
        new RowEncoder(
            AvroTypes.rowOf(columns),
            TIMES,
            new LeftOutKeyLog("test", count -> leftOut += count, partitioner.fields()));
    MessageDecoder decoder =
        new BatchDecoding(mapping, fixed == null ? null : fixed.toString(), template, TIMES)
            .create();
    Fields fields = new Fields(mapping.names());
    MessageBatch batch = batchOf(format, () -> sometimesDamaged(payloads.get(), random));
    Function<RawMessage, Outcome> general =
        message -> {
          Tuple tuple = new TupleView(TridentTupleAdapter.NONE, fields, message.decode());
          return new Outcome(
              HexFormat.of().formatHex(encoder.encode(tuple)), partitioner.getPartitionPath(tuple));
        };
    for (int from = 0; from < batch.size(); from++) {
      RowBatch rows = decoder.decode(batch, from);
      leftOut = 0;
      for (int row = 0; rows != null && row < rows.size(); row++, from++, accepted++, good++) {
        RawMessage message = batch.message(from);
        Outcome fast =
            new Outcome(
                HexFormat.of().formatHex(rows.bytes(), rows.start(row), rows.ends()[row]),
                rows.files().get(rows.fileOfRow()[row]).partition());
        assertThatCode(() -> assertThat(fast).isEqualTo(general.apply(message)))
            .as(() -> new String(message.payload(), UTF_8) + " as " + columns)
            .doesNotThrowAnyException();
      }
      assertThat(rows == null ? 0 : rows.leftOutCount()).as(columns::toString).isEqualTo(leftOut);
      int declined = from;
      good +=
          declined < batch.size()
                  && catchThrowable(() -> general.apply(batch.message(declined))) == null
              ? 1
              : 0;
    }
  }

  private static MessageBatch batchOf(Format format, Supplier<byte[]> payloads) {
    MessageBatch batch = null;
    for (int position = 0; position < MESSAGES; position++) {
      byte[] payload = payloads.get();
      RawMessage message = new RawMessage(format, payload, 0, payload.length);
      message.add("orders");
      batch = batch == null ? new MessageBatch(message, 1) : batch;
      batch.add(position, message);
    }
    return batch;
  }
}
