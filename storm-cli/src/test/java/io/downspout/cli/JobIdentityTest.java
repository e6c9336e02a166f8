package io.downspout.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.downspout.cli.topology.LoadedTopology;
import io.downspout.cli.topology.OutputAccess;
import io.downspout.cli.topology.TopologyLoader;
import io.downspout.cli.yaml.TopologyFile;
import io.downspout.cli.yaml.VariableResolver;
import io.downspout.connector.internal.settings.JobIdentity;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.storm.daemon.StormCommon;
import org.junit.jupiter.api.Test;

/**
 * Tests that the names of a topology's outputs never change. A digest of those names identifies the
 * job (the topology across restarts), and is stored with its source positions.
 */
class JobIdentityTest extends CommandFixture {
  @Test
  void aUrlWithAnAtSignInItsQueryKeepsTheDigestOfEarlierVersions() throws IOException {
    Path file =
        write(
            "job.yaml",
            """
            spouts: [{id: in, type: kafka, with: {bootstrap: "k:9092", topics: [in], format: json, fields: [id, v]}}]
            bolts: [{id: g, from: in, type: mongodb, with: {url: "mongodb://d/shop?proxyHost=p&proxyUsername=u&proxyPassword=a@tail", collection: c}}]
            """);
    LoadedTopology loaded =
        new TopologyLoader(
                new TopologyFile(file.toString(), false), new VariableResolver(Map.of(), Map.of()))
            .load(Map.of(), folder.resolve("state"), false, 0, OutputAccess.NONE);
    assertThat(loaded.destinations()).noneMatch(shown -> shown.contains("tail"));
    assertThat(JobIdentity.in(StormCommon.componentConf(loaded.topology().get_spouts().get("in"))))
        .isEqualTo(JobIdentity.writingTo(List.of("MongoDB collection c at mongodb://tail"), true));
  }

  @Test
  void theNamesOfOutputsDoNotChange() throws IOException {
    Path file =
        write(
            "job.yaml",
            """
            spouts: [{id: in, type: kafka, with: {bootstrap: "k:9092", topics: [in], format: json, fields: [id, v]}}]
            bolts:
              - {id: a, from: in, type: hdfs, with: {url: "hdfs://nn/open", move-to: "hdfs://nn/done"}}
              - {id: b, from: in, type: kafka, with: {bootstrap: "k:9092", topic: out}}
              - {id: c, from: in, type: rabbitmq, with: {uri: "amqp://user:secret@r", queue: q}}
              - {id: d, from: in, type: amqp, with: {uri: "amqp://r", exchange: x}}
              - {id: e, from: in, type: mqtt, with: {url: "tcp://m:1883", topic: t}}
              - {id: f, from: in, type: solr, with: {url: "http://s/solr", collection: c}}
              - {id: g, from: in, type: mongodb, with: {url: "mongodb://user:secret@d/shop?w=1", collection: c}}
              - {id: h, from: in, type: hbase, with: {zookeeper: "z:2181", table: t, row: id, family: cf}}
            """);

    LoadedTopology loaded =
        new TopologyLoader(
                new TopologyFile(file.toString(), false), new VariableResolver(Map.of(), Map.of()))
            .load(Map.of(), folder.resolve("state"), false, 0, OutputAccess.NONE);

    assertThat(loaded.destinations())
        .containsExactly(
            "hdfs://nn/done",
            "kafka://k:9092/out",
            "amqp://r queue q",
            "amqp://r exchange x",
            "tcp://m:1883/t",
            "Solr collection c at http://s/solr",
            "MongoDB collection c at mongodb://d/shop",
            "HBase table t at z:2181");
    assertThat(JobIdentity.in(StormCommon.componentConf(loaded.topology().get_spouts().get("in"))))
        .isEqualTo(JobIdentity.writingTo(loaded.destinations(), true));
  }
}
