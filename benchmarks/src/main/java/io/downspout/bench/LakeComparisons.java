package io.downspout.bench;

import static io.downspout.bench.DownspoutLakeJob.BY_DAY;
import static io.downspout.bench.DownspoutLakeJob.BY_MILLISECOND;
import static io.downspout.bench.LakeFormat.JSON;
import static io.downspout.bench.LakeFormat.PARQUET;

import io.downspout.bench.Comparison.Contender;
import io.downspout.bench.Comparison.Ratio;
import io.downspout.bench.Comparison.Target;
import io.downspout.testing.Checkout;
import io.downspout.testing.KafkaServer;
import io.downspout.testing.KafkaTopic;
import io.downspout.testing.SchemaRegistryServer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/**
 * Declares the comparisons for the lake job, which writes records exactly once into partitioned
 * files. It creates each input topic or file when that is first needed.
 */
final class LakeComparisons {
  private static final String OURS = "Downspout";
  private static final String OURS_FROM_AVRO = "Downspout, from Avro";
  private static final String FLINK_FILES = "Flink, into files";
  private static final String FLINK_ICEBERG = "Flink, into Iceberg";
  private static final String FLOOR = "Floor";
  private static final String DUCKDB = "DuckDB";
  private static final String FILE = "records.jsonl";
  private static final List<Measurement> COLUMNS =
      List.of(Measurement.SECONDS_TAKEN, Measurement.FILES, Measurement.BYTES);

  private final TrialRunner runner;
  private final long orders;
  private final Map<String, KafkaTopic> topics = new HashMap<>();
  private @Nullable KafkaServer filledBroker;
  private @Nullable SchemaRegistryServer registry;
  private @Nullable Path filledFolder;

  /** Creates the comparisons for a number of orders, by which the other shapes are scaled. */
  LakeComparisons(TrialRunner runner, long orders) {
    this.runner = runner;
    this.orders = orders;
  }

  void addTo(Map<String, Comparison> all) {
    LakeInput flat = LakeInput.of(RecordShape.ORDERS, orders);
    LakeInput events = LakeInput.of(RecordShape.EVENTS, orders);
    all.put("lake-events", toParquet("nested JSON events", events, 2));
    all.put("lake-parquet", toParquet("flat JSON orders", flat, 3));
    all.put(
        "lake-wide",
        toParquet("wide, sparse JSON records", LakeInput.of(RecordShape.WIDE, orders), 0));
    all.put(
        "lake-json",
        new Comparison(
            "JSON orders from Kafka to JSON Lines by day",
            COLUMNS,
            List.of(
                contender(OURS, flat, () -> fromKafka(flat, JSON, BY_DAY)),
                flink(FLINK_FILES, flat, FlinkLakeJob.Output.JSON_FILES)),
            List.of(new Ratio(Measurement.SECONDS_TAKEN, FLINK_FILES, OURS, 4))));
    all.put(
        "lake-file",
        new Comparison(
            "one file of JSON events to Parquet by day",
            COLUMNS,
            List.of(
                contender(
                    OURS,
                    events,
                    () ->
                        new DownspoutLakeJob(
                            events.shape(),
                            DownspoutLakeJob.files(folder(events)),
                            PARQUET,
                            BY_DAY)),
                contender(
                    DUCKDB,
                    events,
                    () -> new DuckDbLakeJob(events.shape(), folder(events).resolve(FILE)))),
            List.of(
                new Ratio(
                    Measurement.SECONDS_TAKEN, List.of(OURS), List.of(DUCKDB), Target.atMost(2))),
            this::deleteFolder));
    LakeInput tenfold = LakeInput.of(RecordShape.ORDERS, 10 * orders);
    all.put(
        "lake-scale",
        new Comparison(
            "JSON orders from Kafka to Parquet, in a 256 MB heap",
            List.of(Measurement.SECONDS_TAKEN, Measurement.FILES, Measurement.HEAP_AFTER_GC),
            List.of(
                inSmallHeap(flat, "7", BY_DAY),
                inSmallHeap(flat, "1,000", BY_MILLISECOND),
                inSmallHeap(tenfold, "1,000", BY_MILLISECOND)),
            List.of(),
            this::deleteTopics));
  }

  /**
   * Returns the comparison of one shape, in which ours has to be so many times as fast as the
   * quicker Flink.
   */
  private Comparison toParquet(String title, LakeInput input, double target) {
    List<String> ours = List.of(OURS);
    List<String> flinks = List.of(FLINK_FILES, FLINK_ICEBERG);
    List<Contender> contenders =
        new ArrayList<>(
            List.of(
                contender(OURS, input, () -> fromKafka(input, PARQUET, BY_DAY)),
                flink(FLINK_ICEBERG, input, FlinkLakeJob.Output.ICEBERG),
                flink(FLINK_FILES, input, FlinkLakeJob.Output.PARQUET_FILES),
                contender(
                    FLOOR,
                    input,
                    () ->
                        new FloorLakeJob(
                            input.shape(), broker().bootstrap(), topic(input, null)))));
    if (input.shape() == RecordShape.EVENTS) {
      contenders.add(
          1,
          contender(
              OURS_FROM_AVRO,
              input,
              () ->
                  new DownspoutLakeJob(
                      input.shape(),
                      DownspoutLakeJob.kafka(
                          broker().bootstrap(), topic(input, registry()), registry()),
                      PARQUET,
                      BY_DAY)));
    }
    return new Comparison(
        title + " from Kafka to Parquet by day",
        COLUMNS,
        contenders,
        List.of(
            new Ratio(Measurement.SECONDS_TAKEN, flinks, ours, Target.atLeast(target)),
            new Ratio(Measurement.FILES, ours, flinks, Target.atMost(1)),
            new Ratio(Measurement.BYTES, ours, flinks, Target.atMost(1.1)),
            new Ratio(Measurement.SECONDS_TAKEN, List.of(OURS_FROM_AVRO), ours, Target.atMost(1)),
            new Ratio(Measurement.SECONDS_TAKEN, OURS, FLOOR, 0)),
        this::deleteTopics);
  }

  private Contender contender(String name, LakeInput input, Callable<LakeJob> job) {
    return new Contender(name, () -> job.call().measure(runner, "1g", input));
  }

  private Contender inSmallHeap(LakeInput input, String partitions, String template) {
    return new Contender(
        String.format(
            Locale.ROOT, "%s, %,d orders, %s partitions", OURS, input.count(), partitions),
        () -> fromKafka(input, PARQUET, template).measure(runner, "256m", input));
  }

  private LakeJob fromKafka(LakeInput input, LakeFormat format, String partition) {
    return new DownspoutLakeJob(
        input.shape(),
        DownspoutLakeJob.kafka(broker().bootstrap(), topic(input, null), null),
        format,
        partition);
  }

  private Contender flink(String name, LakeInput input, FlinkLakeJob.Output output) {
    return contender(
        name,
        input,
        () -> new FlinkLakeJob(input.shape(), broker().bootstrap(), topic(input, null), output));
  }

  private KafkaServer broker() {
    return runner.server(
        "lake", KafkaServer.class, () -> new KafkaServer("log.segment.delete.delay.ms=0"));
  }

  private synchronized String registry() throws IOException {
    registry = registry == null ? new SchemaRegistryServer() : registry;
    return registry.url();
  }

  /** Returns a topic of JSON, or of Avro if a registry is given. */
  private synchronized String topic(LakeInput input, @Nullable String registryUrl) {
    KafkaServer broker = broker();
    if (!broker.equals(filledBroker)) {
      topics.clear();
      filledBroker = broker;
    }
    return topics
        .computeIfAbsent(
            input + " " + registryUrl,
            key -> {
              String name = "lake-" + UUID.randomUUID();
              return registryUrl == null
                  ? input.toNewTopic(broker.bootstrap(), name)
                  : input.toNewAvroTopic(broker.bootstrap(), name, registryUrl);
            })
        .name();
  }

  private synchronized void deleteTopics() {
    topics
        .values()
        .forEach(topic -> KafkaTopic.join(topic.admin().deleteTopics(List.of(topic.name())).all()));
    topics.clear();
  }

  private synchronized Path folder(LakeInput input) throws IOException {
    if (filledFolder == null) {
      Path folder = runner.newFolder();
      input.writeTo(folder.resolve(FILE));
      filledFolder = folder;
    }
    return filledFolder;
  }

  private synchronized void deleteFolder() {
    if (filledFolder != null) {
      Checkout.deleteTree(filledFolder);
      filledFolder = null;
    }
  }
}
