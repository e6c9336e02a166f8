package io.downspout.hdfs.bolt;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.downspout.avro.internal.registry.RegistrySchemas;
import io.downspout.hadoopfs.internal.ShortDigest;
import io.downspout.hdfs.FakeObjectStore;
import io.downspout.hdfs.FormatReaders;
import io.downspout.hdfs.TestFolder;
import io.downspout.hdfs.avro.AvroUtils;
import io.downspout.hdfs.avro.ConfluentAvroSerializer;
import io.downspout.hdfs.avro.FixedAvroSerializer;
import io.downspout.hdfs.avro.GenericAvroSerializer;
import io.downspout.hdfs.bolt.format.DefaultFileNameFormat;
import io.downspout.hdfs.bolt.format.DefaultSequenceFormat;
import io.downspout.hdfs.bolt.rotation.FileRotationPolicy;
import io.downspout.hdfs.bolt.rotation.TimedRotationPolicy;
import io.downspout.hdfs.bolt.sync.CountSyncPolicy;
import io.downspout.testing.HdfsServer;
import io.downspout.testing.SchemaRegistryServer;
import io.downspout.testing.contract.BoltDriver;
import io.downspout.testing.contract.TestTask;
import java.io.IOException;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.generic.GenericRecordBuilder;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.io.LongWritable;
import org.apache.hadoop.io.SequenceFile;
import org.apache.hadoop.io.Text;
import org.apache.storm.Config;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Tuple;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Checks that each format's files can be read after syncs and crashes, and that Avro records can
 * cross workers.
 */
class FormatsIT extends BoltFixture {
  private static final Fields PAIR = new Fields("id", "value");

  /**
   * The path of a journal, a task's list of its open files, whose name says that its owner died
   * long ago.
   */
  private static final String DEAD_JOURNAL =
      "out/.downspout/downspout1~" + ShortDigest.of(TestTask.COMPONENT) + "~i~0~m~1~s~1~1.journal";

  private void writeDeadJournal(byte[] content) throws IOException {
    folder.write(DEAD_JOURNAL, content);
    folder.fs.setTimes(folder.resolve(DEAD_JOURNAL), 1000, -1);
  }

  private <B extends FileBolt<B>> B withOutputFolder(B bolt) {
    return bolt.withFsUrl(folder.fsUrl)
        .withFileNameFormat(new DefaultFileNameFormat().withPath(folder.path + "/out"));
  }

  private static void send(BoltDriver driver, int from, int to) {
    IntStream.range(from, to).forEach(i -> driver.send(i, "é" + i));
    driver.awaitSettled();
  }

  @ParameterizedTest
  @CsvSource({
    "NONE, default",
    "RECORD, default",
    "BLOCK, default",
    "RECORD, gzip",
    "BLOCK, bzip2",
    "BLOCK, snappy"
  })
  void anAckedRecordCanBeReadFromAnOpenSequenceFile(SequenceFile.CompressionType type, String codec)
      throws IOException {
    folder = new TestFolder(TestFolder.On.HDFS, null);
    try (BoltDriver driver =
        new BoltDriver(
            withOutputFolder(new SequenceFileBolt())
                .withSequenceFormat(new DefaultSequenceFormat("id", "value"))
                .withCompressionType(type)
                .withCompressionCodec(codec),
            PAIR,
            Map.of())) {
      send(driver, 0, 1);
      driver.send("no number", "");
      send(driver, 1, 3000);
      String file = folder.files("out").get(0);
      assertThat(FormatReaders.sequence(folder, file))
          .hasSize(3000)
          .last()
          .isEqualTo(List.of(new LongWritable(2999), new Text("é2999")));
      assertThat(folder.fs.getFileStatus(folder.resolve(file)).getLen())
          .isEqualTo(folder.bytes(file).length);
      assertThat(driver.deadLetters()).singleElement().asString().contains("field id");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"null", "snappy", "zstandard"})
  void avroGetsAFileForEachSchemaAndEachRecordCountsOnceForRotation(String codec)
      throws IOException {
    folder = new TestFolder(TestFolder.On.HDFS, null);
    Schema other =
        org.apache.avro.SchemaBuilder.record("Other").fields().requiredString("id").endRecord();
    try (BoltDriver driver =
        new BoltDriver(
            withOutputFolder(new AvroGenericRecordBolt())
                .withCompressionCodec(codec)
                .withRotationPolicy(new EveryThird(new int[1])),
            new Fields("record"),
            Map.of())) {
      for (int i = 0; i < 6; i++) {
        driver.send(
            new GenericRecordBuilder(
                    new Schema.Parser().parse((i % 2 == 0 ? FormatReaders.PAIR : other).toString()))
                .set("id", "r" + i)
                .build());
      }
      driver.send(new GenericData.Record(other));
      driver.send("text");
      driver.awaitSettled();
      assertThat(driver.deadLetters()).hasSize(2);
    }
    assertThat(folder.files("out"))
        .hasSize(2)
        .allSatisfy(file -> assertThat(FormatReaders.avro(folder, file)).hasSize(3));
  }

  private record EveryThird(int[] marks) implements FileRotationPolicy {
    @Override
    public boolean mark(Tuple tuple, long offset) {
      return ++marks[0] == 3;
    }

    @Override
    public void reset() {}

    @Override
    public FileRotationPolicy copy() {
      return new EveryThird(new int[1]);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"sequence", "avro", "parquet"})
  void aTornWriteIsCutSoThatTheFormatsOwnReaderReadsTheRest(String format) throws IOException {
    folder = new TestFolder(TestFolder.On.HDFS, null);
    FileBolt<?> bolt =
        format.equals("avro")
            ? withOutputFolder(new AvroGenericRecordBolt()).withSchema(FormatReaders.PAIR)
            : format.equals("parquet")
                ? withOutputFolder(new ParquetBolt()).withSchema(FormatReaders.PAIR)
                : withOutputFolder(new SequenceFileBolt())
                    .withSequenceFormat(new DefaultSequenceFormat("id", "value"));
    bolt.withRotationPolicy(
        new TimedRotationPolicy(Duration.ofMillis(format.equals("parquet") ? 200 : 60_000)));
    try (BoltDriver driver = new BoltDriver(bolt, PAIR, Map.of())) {
      send(driver, 0, 1);
    }
    byte[] whole = folder.bytes(folder.files("out").get(0));
    int kept = format.equals("parquet") ? 0 : whole.length;
    folder.write("out/torn", Arrays.copyOf(whole, kept + 7));
    writeDeadJournal(
        ("downspout-journal 1\nopen 1  torn \nwrite 1 " + kept + " " + (kept + 99) + "\n")
            .getBytes(UTF_8));
    try (BoltDriver driver = new BoltDriver(bolt, PAIR, Map.of())) {
      send(driver, 1, 2);
    }
    assertThat(folder.files("out"))
        .hasSize(kept == 0 ? 2 : 3)
        .allSatisfy(
            file ->
                assertThat(
                        format.equals("avro")
                            ? FormatReaders.avro(folder, file)
                            : format.equals("parquet")
                                ? FormatReaders.parquet(folder, file)
                                : FormatReaders.sequence(folder, file))
                    .hasSize(1));
  }

  /** A power cut can lose the end of the journal, which is synced only for a file's first write. */
  @ParameterizedTest
  @ValueSource(strings = {"NONE", "RECORD", "avro"})
  void aTornWriteThatTheJournalDoesNotKnowIsCutAtTheLastMarker(String format) throws IOException {
    folder = new TestFolder(TestFolder.On.LOCAL, temporary);
    boolean avro = format.equals("avro");
    FileBolt<?> bolt =
        avro
            ? withOutputFolder(new AvroGenericRecordBolt()).withSchema(FormatReaders.PAIR)
            : withOutputFolder(new SequenceFileBolt())
                .withSequenceFormat(new DefaultSequenceFormat("id", "value"))
                .withCompressionType(SequenceFile.CompressionType.valueOf(format));
    String file;
    byte[] journal;
    byte[] whole;
    try (BoltDriver driver = new BoltDriver(bolt, PAIR, Map.of())) {
      send(driver, 0, 1);
      file = folder.files("out").get(0);
      journal = folder.bytes(folder.all("out/.downspout").get(0));
      send(driver, 1, 50);
      whole = folder.bytes(file);
      send(driver, 50, 51);
    }
    folder.write(file, Arrays.copyOf(folder.bytes(file), whole.length + 7));
    writeDeadJournal(journal);
    try (BoltDriver driver = new BoltDriver(bolt, PAIR, Map.of())) {
      send(driver, 51, 52);
    }
    assertThat(folder.bytes(file)).isEqualTo(whole);
    assertThat(avro ? FormatReaders.avro(folder, file) : FormatReaders.sequence(folder, file))
        .hasSize(50);
  }

  /**
   * Checks that records are acked while no file is visible, and that a sync count of 1 does not
   * make a file of each record.
   */
  private void assertAcksComeBeforeTheFile(HdfsBolt bolt) throws IOException {
    try (BoltDriver driver =
        new BoltDriver(
            bolt.withSyncPolicy(new CountSyncPolicy(1)).addRotationAction(moveToDone()),
            PAIR,
            Map.of())) {
      send(driver, 0, 10);
      send(driver, 10, 5000);
      assertThat(folder.files("")).isEmpty();
    }
    assertThat(folder.texts("done")).singleElement().asString().hasLineCount(5000);
    assertThat(folder.all("out")).isEmpty();
  }

  @Test
  void onAnErasureCodedFolderAcksComeBeforeTheFile() throws IOException {
    try (HdfsServer hdfs = new HdfsServer(3)) {
      hdfs.start();
      folder = new TestFolder(TestFolder.On.HDFS, hdfs.url(), null);
      ((DistributedFileSystem) folder.fs).enableErasureCodingPolicy("XOR-2-1-1024k");
      ((DistributedFileSystem) folder.fs)
          .setErasureCodingPolicy(folder.resolve(""), "XOR-2-1-1024k");
      assertAcksComeBeforeTheFile(withOutputFolder(new HdfsBolt()));
      assertThat(
              folder.fs.getFileStatus(folder.resolve(folder.files("done").get(0))).isErasureCoded())
          .isTrue();
    }
  }

  @Test
  void onAFileSystemThatCannotSyncAcksComeBeforeTheFile() throws IOException {
    folder = new TestFolder(TestFolder.On.LOCAL, temporary);
    assertAcksComeBeforeTheFile(
        withOutputFolder(new HdfsBolt())
            .withFsUrl("store:///")
            .withHdfsClientSettings(FakeObjectStore.SETTINGS));
  }

  @Test
  void aSchemaWithAHyphenInItsNamespaceCanBeSentBetweenWorkers() {
    Schema schema =
        RegistrySchemas.parser()
            .parse(
                """
                {"type": "record", "name": "Order", "namespace": "eu-west", "fields": []}
                """);
    GenericAvroSerializer serializer = new GenericAvroSerializer();

    assertThat(serializer.getSchema(serializer.getFingerprint(schema))).isEqualTo(schema);
  }

  @Test
  void avroRecordsCrossWorkersWithEachSerializer() throws Exception {
    Files.writeString(
        temporary.resolve("FixedAvroSerializer.config"),
        "\uFEFF" + FormatReaders.PAIR + "\r\n\r\n");
    ClassLoader before = Thread.currentThread().getContextClassLoader();
    try (SchemaRegistryServer registry = new SchemaRegistryServer();
        URLClassLoader loader =
            new URLClassLoader(new java.net.URL[] {temporary.toUri().toURL()}, before)) {
      Thread.currentThread().setContextClassLoader(loader);
      for (Class<?> serializer :
          List.of(
              GenericAvroSerializer.class,
              FixedAvroSerializer.class,
              ConfluentAvroSerializer.class)) {
        Config conf = new Config();
        conf.putAll(
            Map.of(
                "avro.serializer",
                serializer.getName(),
                "avro.schemaregistry.confluent",
                registry.url()));
        AvroUtils.addAvroKryoSerializations(conf);
        TestTask task = new TestTask(new HdfsBolt(), PAIR, conf, 0, 1, false);
        List<Object> values =
            List.of(new GenericRecordBuilder(FormatReaders.PAIR).set("id", "é").build(), "after");
        List<Object> first = task.acrossWorkers(values);
        assertThat(first).isEqualTo(values);
        assertThat(((GenericRecord) task.acrossWorkers(values).get(0)).getSchema())
            .as("parsed once")
            .isSameAs(((GenericRecord) first.get(0)).getSchema());
      }
      assertThat(registry.requests()).hasSize(2);
    } finally {
      Thread.currentThread().setContextClassLoader(before);
    }
  }
}
