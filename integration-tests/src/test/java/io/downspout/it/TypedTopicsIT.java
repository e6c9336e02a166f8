package io.downspout.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.downspout.avro.internal.AvroPayload;
import io.downspout.avro.internal.AvroTypes;
import io.downspout.connector.format.PayloadFormat;
import io.downspout.connector.internal.model.UnionMember;
import io.downspout.testing.DuckDb;
import io.downspout.testing.KafkaServer;
import io.downspout.testing.KafkaTopic;
import io.downspout.testing.SchemaRegistryServer;
import io.downspout.testing.StormServer;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Takes typed and binary records from Kafka into files, in one process and on a Storm cluster. */
class TypedTopicsIT {
  private static final Schema EVENT =
      AvroTypes.parse(
          """
          {"type": "record", "name": "Event", "fields": [{"name": "id", "type": "long"}, {"name": "change", "type": [
            {"type": "record", "name": "Opened", "fields": [{"name": "account", "type": "string"}]},
            {"type": "record", "name": "Frozen", "fields": [{"name": "account", "type": "string"}]}]}]}
          """);
  private static final int EVENTS = 5000;

  private final KafkaTopic topic = new KafkaTopic(2);

  @TempDir Path folder;

  private Path job(String spout, String bolt) throws IOException {
    return Files.writeString(
        folder.resolve("job.yaml"),
        """
        spouts: [{id: in, type: kafka, with: {bootstrap: "%s", topics: [%s], %s}}]
        bolts: [{id: out, from: in, %s}]
        """
            .formatted(KafkaServer.shared().bootstrap(), topic.name(), spout, bolt));
  }

  /** Every other event is Frozen. The tasks of the bolt share them by origin. */
  private Path eventsJob(SchemaRegistryServer registry) throws IOException {
    PayloadFormat avro =
        new AvroPayload(List.of("id", "change"), EVENT, registry.url(), "events-value");
    topic.send(
        LongStream.range(0, EVENTS)
            .mapToObj(
                id -> {
                  UnionMember.Row change = new UnionMember.Row(id % 2 == 0 ? "Opened" : "Frozen");
                  change.put("account", "a" + id);
                  return new ProducerRecord<>(topic.name(), avro.encode(List.of(id, change)));
                }));
    return job(
        "format: avro, registry: '%s', metadata: [offset]".formatted(registry.url()),
        "parallelism: 2, type: files, with: {url: '%s', format: parquet, exactly-once: true, rotate: {every: 2s}}"
            .formatted(folder.resolve("lake")));
  }

  private void assertEachEventIsInItsBranch() {
    assertThat(
            DuckDb.query(
                "select count(*), count(distinct id), count(\"offset\") from '"
                    + folder
                    + "/lake/*.parquet' where 'a' || id = if(id % 2 = 0, change.member0.account,"
                    + " change.member1.account)"))
        .containsExactly(EVENTS + "|" + EVENTS + "|" + EVENTS);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void avroFromARegistryNeedsNoColumns(boolean batches) throws IOException {
    try (SchemaRegistryServer registry = new SchemaRegistryServer()) {
      DownspoutCli.run(
          folder, "run", eventsJob(registry), "--until-idle", "-c", "downspout.batches=" + batches);
    }

    assertEachEventIsInItsBranch();
  }

  @Test
  void batchesCrossTheWorkersOfACluster() throws IOException {
    try (SchemaRegistryServer registry = new SchemaRegistryServer();
        StormServer storm = new StormServer()) {
      storm.start();
      DownspoutCli.run(
          folder,
          "submit",
          eventsJob(registry),
          "--filter",
          DownspoutCli.sandbox(folder, storm),
          "-c",
          "topology.workers=2",
          "-c",
          "topology.worker.childopts=-Xmx256m -XX:TieredStopAtLevel=1 -XX:+UseSerialGC");

      await()
          .pollInterval(Duration.ofSeconds(2))
          .atMost(Duration.ofMinutes(3))
          .ignoreExceptions()
          .untilAsserted(this::assertEachEventIsInItsBranch);
    }
  }

  private void sendBinaryKeyAndRepeatedHeader() {
    ProducerRecord<byte[], byte[]> record =
        new ProducerRecord<>(topic.name(), new byte[] {0, -128}, "a".getBytes(UTF_8));
    Stream.of("gateway", "billing")
        .forEach(hop -> record.headers().add("via", hop.getBytes(UTF_8)));
    topic.send(Stream.of(record));
  }

  @Test
  void aBinaryKeyAndARepeatedHeaderAreKeptInJson() throws IOException {
    sendBinaryKeyAndRepeatedHeader();

    DownspoutCli.run(
        folder,
        "run",
        job("metadata: [key, headers]", "type: files, with: {url: lake}"),
        "--until-idle");

    assertThat(folder.resolve("lake").toFile().listFiles(File::isFile)[0])
        .hasContent(
            "{\"message\":\"a\",\"key\":{\"$base64\":\"AIA=\"},\"headers\":{\"via\":[\"gateway\",\"billing\"]}}");
  }

  @Test
  void aBinaryKeyAndARepeatedHeaderAreKeptInAnotherTopic() throws IOException {
    sendBinaryKeyAndRepeatedHeader();
    KafkaTopic copy = new KafkaTopic(1);

    DownspoutCli.run(
        folder,
        "run",
        job(
            "metadata: [key, headers]",
            "type: kafka, with: {bootstrap: '%s', topic: %s, key: key, headers: [headers], fields: [message]}"
                .formatted(KafkaServer.shared().bootstrap(), copy.name())),
        "--until-idle");

    assertThat(copy.read().get(0).key()).containsExactly(0, -128);
    assertThat(copy.read().get(0).headers().headers("via"))
        .extracting(header -> new String(header.value(), UTF_8))
        .containsExactly("gateway", "billing");
  }
}
