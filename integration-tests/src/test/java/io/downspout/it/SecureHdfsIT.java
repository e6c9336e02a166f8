package io.downspout.it;

import static io.downspout.it.LoginBolts.FIELDS;
import static io.downspout.it.LoginBolts.hdfs;
import static io.downspout.it.LoginBolts.repeatUntil;
import static io.downspout.it.LoginBolts.write;
import static io.downspout.it.LoginBolts.writeFor;
import static org.assertj.core.api.Assertions.assertThat;

import io.downspout.hadoop.DelegationTokens;
import io.downspout.hadoop.internal.TokenText;
import io.downspout.hbase.bolt.HBaseBolt;
import io.downspout.hbase.bolt.mapper.SimpleHBaseMapper;
import io.downspout.hbase.security.AutoHBase;
import io.downspout.hbase.security.AutoHBaseNimbus;
import io.downspout.hdfs.security.AutoHDFSNimbus;
import io.downspout.kafka.bolt.KafkaBolt;
import io.downspout.kafka.spout.KafkaSpoutConfig;
import io.downspout.testing.Certificates;
import io.downspout.testing.Checkout;
import io.downspout.testing.HBaseServer;
import io.downspout.testing.HdfsServer;
import io.downspout.testing.KafkaServer;
import io.downspout.testing.KafkaTopic;
import io.downspout.testing.KdcServer;
import io.downspout.testing.contract.BoltDriver;
import io.downspout.testing.contract.SpoutDriver;
import io.downspout.testing.contract.Waiting;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.PrivilegedAction;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.UUID;
import java.util.function.BiFunction;
import java.util.function.Function;
import javax.security.auth.Subject;
import org.apache.hadoop.hbase.HConstants;
import org.apache.hadoop.hbase.security.provider.SaslClientAuthenticationProviders;
import org.apache.storm.Config;
import org.apache.storm.tuple.Fields;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

class SecureHdfsIT {
  @RegisterExtension static final SecureLab LAB = new SecureLab();
  @TempDir Path folder;

  @AfterEach
  void restoreTheKdc() {
    LAB.kdc.link().restore();
    System.setProperty(SecureLab.KRB5, LAB.kdc.settings());
  }

  @Test
  void twoPrincipalsAndTwoClustersOutliveTheirTicketsInOneJvm() throws IOException {
    System.setProperty(SecureLab.KRB5, LAB.kdc.proxiedSettings(3));
    try (BoltDriver alice = hdfs(LAB.hdfs.url(), "/alice", LAB.login("hdfs", "alice"));
        BoltDriver bob = hdfs(LAB.hdfs.url(), "/bob", LAB.login("hdfs", "bob"));
        BoltDriver plain = hdfs(HdfsServer.shared().url(), "/" + UUID.randomUUID(), Map.of())) {
      writeFor(Duration.ofSeconds(7), alice, bob, plain);
      LAB.kdc.link().down();
      repeatUntil(
          () -> {
            alice.send("id", "x".repeat(2000));
            return alice.errors().stream().anyMatch(error -> error.getMessage().contains("KDC"));
          });
      LAB.kdc.link().restore();
      write(alice, bob);
    }
    for (String user : List.of("alice", "bob")) {
      assertThat(LAB.lake().files(user))
          .hasSizeGreaterThan(2)
          .allMatch(file -> file.getOwner().equals(user));
    }
  }

  private static String refusal(Map<String, Object> login) {
    try (BoltDriver bolt = hdfs(LAB.hdfs.url(), "/refused", login)) {
      return bolt.awaitFatal();
    }
  }

  @Test
  void eachWayToFailHasItsOwnWords() {
    BiFunction<Object, String, String> with =
        (keytab, user) ->
            refusal(
                Map.of(
                    "hdfs.keytab.file",
                    keytab,
                    "hdfs.kerberos.principal",
                    KdcServer.principal(user)));
    assertThat(with.apply("no.keytab", "alice")).contains("no.keytab does not exist");
    assertThat(with.apply(LAB.kdc.keytab("bob"), "alice"))
        .contains("holds no key for the principal alice");
    try (KdcServer foreign = new KdcServer()) {
      foreign.start();
      assertThat(with.apply(foreign.keytab("alice"), "alice")).contains("wrong or outdated key");
    }
    assertThat(refusal(Map.of())).contains("no keytab, ticket or delegation token");
    System.setProperty(SecureLab.KRB5, LAB.kdc.proxiedSettings(60));
    LAB.kdc.link().down();
    try (BoltDriver bolt = hdfs(LAB.hdfs.url(), "/late", LAB.login("hdfs", "bob"))) {
      Waiting.until("the outage", () -> !bolt.errors().isEmpty());
      assertThat(bolt.errors().get(0)).hasMessageContaining("the KDC cannot be reached");
      LAB.kdc.link().restore();
      write(bolt);
    }
  }

  /** Returns the Subject of a worker, after Nimbus has done its part. */
  private static Subject worker(
      DelegationTokens plugin,
      Map<String, Object> nimbus,
      Map<String, Object> topology,
      Map<String, String> credentials) {
    plugin.prepare(nimbus);
    plugin.populateCredentials(credentials, topology, KdcServer.principal("bob"));
    Subject subject = new Subject();
    plugin.populateSubject(subject, credentials);
    return subject;
  }

  @Test
  void anExpiredTokenIsNamedAndItsSuccessorEndsTheOutage() throws IOException {
    DelegationTokens plugin = new AutoHDFSNimbus();
    Map<String, Object> topology =
        Map.of(
            Config.TOPOLOGY_AUTO_CREDENTIALS,
            List.of("io.downspout.hdfs.common.security.AutoHDFS"),
            "hdfsCredentialsConfigKeys",
            List.of("hdfs"),
            "hdfs",
            Map.of("fs.defaultFS", LAB.hdfs.url()));
    Map<String, String> credentials = new HashMap<>();
    Subject subject = worker(plugin, LAB.login("hdfs", "storm"), topology, credentials);
    assertThat(credentials).containsOnlyKeys("HDFS_CREDENTIALShdfs");
    try (BoltDriver bolt =
        Subject.doAs(
            subject,
            (PrivilegedAction<BoltDriver>) () -> hdfs(LAB.hdfs.url(), "/token", Map.of()))) {
      repeatUntil(
          () -> {
            bolt.send("id", "x".repeat(2000));
            return !bolt.errors().isEmpty();
          });
      assertThat(bolt.errors().get(0)).hasMessageContaining("the delegation token has expired");
      plugin.renew(credentials, topology, KdcServer.principal("bob"));
      plugin.updateSubject(subject, credentials);
      write(bolt);
    }
    assertThat(LAB.lake().files("token"))
        .as("owned by the submitter, and not by the key's name")
        .isNotEmpty()
        .allMatch(file -> file.getOwner().equals("bob"));
  }

  @Test
  void theExampleWritesWithATokenAndTheSpoutReadsWithAKeytab() throws IOException {
    Path sandbox = Downspout.sandbox(folder, LAB.kdc);
    String output =
        Downspout.run(
            folder,
            "run",
            Checkout.root().resolve("examples/secure-lake.yaml"),
            "--until-idle",
            "--filter",
            sandbox,
            "-p",
            "kerberos.hdfs.url=" + LAB.hdfs.url());
    assertThat(LAB.lake().files("lake/logs"))
        .as(output)
        .isNotEmpty()
        .allMatch(file -> file.getOwner().equals("alice"));
    Path back =
        Files.writeString(
            folder.resolve("back.yaml"),
            """
            config: {java.security.krb5.conf: "${kerberos.conf}"}
            spouts: [{id: in, type: hdfs, with: {url: "%s/lake/logs", kerberos: {keytab: "${kerberos.keytab}", principal: "${kerberos.principal}"}}}]
            bolts: [{id: out, type: hdfs, from: in, with: {url: back}}]
            """
                .formatted(LAB.hdfs.url()));
    Downspout.run(folder, "run", back, "--until-idle", "--filter", sandbox);
    Lake local = new Lake("file:" + folder);
    assertThat(local.read(local.files("back").get(0)))
        .isEqualTo(Files.readString(Checkout.root().resolve("examples/data/logs/shop.log")));
  }

  private static void actAsIfAPlainHBaseClientCameFirst() {
    SaslClientAuthenticationProviders.reset();
    SaslClientAuthenticationProviders.getInstance(new org.apache.hadoop.conf.Configuration());
  }

  @Test
  void hbaseTakesAKeytabBesideHdfsOrATokenAndRefusesAClientWithNeither() throws IOException {
    try (HBaseServer hbase = HBaseServer.secure(LAB.kdc)) {
      hbase.start();
      actAsIfAPlainHBaseClientCameFirst();
      System.setProperty(SecureLab.KRB5, LAB.kdc.proxiedSettings(3));
      Map<String, Object> client =
          Map.of(
              HConstants.ZOOKEEPER_QUORUM,
              hbase.zooKeeper(),
              "hbase.security.authentication",
              "kerberos",
              "hbase.regionserver.kerberos.principal",
              KdcServer.principal("hbase/localhost"),
              "hbase.ipc.client.connection.minIdleTimeBeforeClose",
              100);
      HBaseBolt bolt =
          new HBaseBolt(
                  "demo",
                  new SimpleHBaseMapper()
                      .withRowKeyField("id")
                      .withColumnFamily("cf")
                      .withColumnFields(new Fields("text")))
              .withConfigKey("client");
      try (BoltDriver keytab =
              new BoltDriver(
                  bolt,
                  FIELDS,
                  Map.of(
                      "client",
                      client,
                      "storm.keytab.file",
                      LAB.kdc.keytab("alice"),
                      "storm.kerberos.principal",
                      KdcServer.principal("alice")));
          BoltDriver files = hdfs(LAB.hdfs.url(), "/beside", LAB.login("hdfs", "bob"))) {
        writeFor(Duration.ofSeconds(5), keytab, files);
      }
      Map<String, Object> topology =
          Map.of(
              "client",
              client,
              Config.TOPOLOGY_AUTO_CREDENTIALS,
              List.of(AutoHBase.class.getName()),
              "hbaseCredentialsConfigKeys",
              List.of("client"));
      Map<String, String> credentials = new HashMap<>();
      Subject subject =
          worker(new AutoHBaseNimbus(), LAB.login("hbase", "storm"), topology, credentials);
      LAB.kdc.link().down();
      try (BoltDriver token =
          Subject.doAs(
              subject,
              (PrivilegedAction<BoltDriver>) () -> new BoltDriver(bolt, FIELDS, topology))) {
        write(token);
      }
      assertThat(
              TokenText.decode(credentials.get("HBASE_CREDENTIALSclient"))
                  .getAllTokens()
                  .iterator()
                  .next()
                  .decodeIdentifier()
                  .getUser()
                  .getUserName())
          .isEqualTo(KdcServer.principal("bob"));
      try (BoltDriver neither = new BoltDriver(bolt, FIELDS, topology)) {
        assertThat(neither.awaitFatal()).contains("no keytab, ticket or delegation token");
      }
    }
  }

  @Test
  void kafkaTakesGssapi() throws IOException {
    Function<String, String> jaas =
        name ->
            "com.sun.security.auth.module.Krb5LoginModule required useKeyTab=true storeKey=true keyTab=\"%s\" principal=\"%s\";"
                .formatted(LAB.kdc.keytab(name.replaceFirst("/.*", "")), KdcServer.principal(name));
    try (KafkaServer kafka =
        new KafkaServer(
            "sasl.enabled.mechanisms=GSSAPI\n"
                + "sasl.kerberos.service.name=kafka\n"
                + "listener.name.secure.gssapi.sasl.jaas.config="
                + jaas.apply("kafka/localhost"),
            "-D" + SecureLab.KRB5 + "=" + LAB.kdc.settings(),
            "-XX:TieredStopAtLevel=1")) {
      kafka.start();
      KafkaTopic topic = new KafkaTopic(kafka.bootstrap(), "secured", 1, Map.of());
      Map<String, Object> client =
          Map.of(
              "bootstrap.servers",
              kafka.secure(),
              "security.protocol",
              "SASL_SSL",
              "sasl.mechanism",
              "GSSAPI",
              "sasl.kerberos.service.name",
              "kafka",
              "sasl.jaas.config",
              jaas.apply("alice"),
              "ssl.truststore.location",
              Certificates.file("trust.p12"),
              "ssl.truststore.password",
              Certificates.PASSWORD);
      Properties producer = new Properties();
      producer.putAll(client);
      try (BoltDriver bolt =
              new BoltDriver(
                  new KafkaBolt<String, String>()
                      .withProducerProperties(producer)
                      .withTopicSelector(topic.name()),
                  new Fields("key", "message"),
                  Map.of());
          SpoutDriver spout =
              new SpoutDriver(
                  new io.downspout.kafka.spout.KafkaSpout<>(
                      KafkaSpoutConfig.builder(kafka.secure(), topic.name())
                          .setGroupId("g")
                          .setProp(client)
                          .build()),
                  Map.of())) {
        write(bolt);
        assertThat(spout.take(1).get(0).values()).contains("x".repeat(2000));
      }
    }
  }
}
