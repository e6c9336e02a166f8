package io.downspout.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.downspout.avro.internal.AvroPayload;
import io.downspout.avro.internal.ColumnTypes;
import io.downspout.connector.format.PayloadFormat;
import io.downspout.connector.internal.value.JsonFieldReader;
import io.downspout.testing.KafkaTopic;
import java.io.IOException;
import java.io.Writer;
import java.math.BigDecimal;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.LongStream;
import org.apache.avro.Schema;
import org.apache.kafka.clients.producer.ProducerRecord;

/**
 * Generates the input of a lake benchmark. A record's content depends only on its id, so the
 * expected totals can be computed at any time.
 */
record LakeInput(RecordShape shape, long count) {
  static final int DEFAULT_ORDERS = 10_000_000;
  static final int PARTITIONS = 4;
  private static final long SEED = 0x5DEECE66DL;

  /** The totals by which an output is compared with the input. */
  record Totals(long rows, long distinctIds, BigDecimal sum) {}

  /** Returns the input of a shape for a benchmark of so many orders. */
  static LakeInput of(RecordShape shape, long orders) {
    return new LakeInput(shape, Math.round(orders * shape.share));
  }

  private static int cents(SplittableRandom random) {
    return random.nextInt(1, 100_000);
  }

  private String json(long id) {
    SplittableRandom random = new SplittableRandom(SEED + id);
    return shape.json(id, BigDecimal.valueOf(cents(random), 2), random);
  }

  Totals totals() {
    long cents = LongStream.range(0, count).map(id -> cents(new SplittableRandom(SEED + id))).sum();
    return new Totals(count, count, BigDecimal.valueOf(cents, 2));
  }

  Schema schema() {
    return ColumnTypes.TYPE.parse(shape.columns());
  }

  KafkaTopic toNewTopic(String bootstrap, String name) {
    return toNewTopic(bootstrap, name, json -> json.getBytes(UTF_8));
  }

  /** Writes the records as Avro of {@link #schema}, which is registered for the topic. */
  KafkaTopic toNewAvroTopic(String bootstrap, String name, String registry) {
    List<String> fields = List.copyOf(shape.columns().keySet());
    PayloadFormat avro = new AvroPayload(fields, schema(), registry, name + "-value");
    JsonFieldReader reader = new JsonFieldReader(fields, true);
    return toNewTopic(bootstrap, name, json -> requireNonNull(avro.encode(reader.parse(json))));
  }

  private KafkaTopic toNewTopic(String bootstrap, String name, Function<String, byte[]> encoding) {
    KafkaTopic topic = new KafkaTopic(bootstrap, name, PARTITIONS, Map.of());
    topic.send(
        LongStream.range(0, count)
            .mapToObj(
                id ->
                    new ProducerRecord<>(
                        name, (int) (id % PARTITIONS), null, encoding.apply(json(id)))));
    return topic;
  }

  /**
   * Writes the records as JSON Lines, and syncs the file so that no contender's own sync has to
   * wait for it.
   */
  void writeTo(Path file) throws IOException {
    try (Writer out = Files.newBufferedWriter(file)) {
      for (long id = 0; id < count; id++) {
        out.append(json(id)).append('\n');
      }
    }
    try (FileChannel written = FileChannel.open(file, StandardOpenOption.WRITE)) {
      written.force(false);
    }
  }
}
