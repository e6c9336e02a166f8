package io.downspout.hdfs.spout;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.downspout.connector.FatalConnectorException;
import io.downspout.hdfs.FormatReaders;
import io.downspout.hdfs.TestFolder;
import io.downspout.testing.contract.SpoutDriver;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.avro.file.DataFileWriter;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.generic.GenericRecordBuilder;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.io.SequenceFile;
import org.apache.hadoop.io.Text;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Tests the Avro and SequenceFile readers. A format is "avro" or a SequenceFile compression type.
 */
class ContainerReaderIT extends SpoutFixture {
  private static final int RECORDS = 3000;

  private byte[] content(String format) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    if (format.equals("avro")) {
      try (DataFileWriter<Object> writer =
          new DataFileWriter<>(new GenericDatumWriter<>())
              .setSyncInterval(5000)
              .create(FormatReaders.PAIR, bytes)) {
        for (int i = 0; i < RECORDS; i++) {
          writer.append(
              new GenericRecordBuilder(FormatReaders.PAIR)
                  .set("id", "" + i)
                  .set("value", ByteBuffer.wrap("x".repeat(80).getBytes(UTF_8)))
                  .build());
        }
      }
      return bytes.toByteArray();
    }
    Configuration conf = new Configuration();
    conf.setInt("io.seqfile.compress.blocksize", 5000);
    try (SequenceFile.Writer writer =
        SequenceFile.createWriter(
            conf,
            SequenceFile.Writer.stream(new FSDataOutputStream(bytes, null)),
            SequenceFile.Writer.keyClass(Text.class),
            SequenceFile.Writer.valueClass(Text.class),
            SequenceFile.Writer.syncInterval(5000),
            SequenceFile.Writer.compression(
                SequenceFile.CompressionType.valueOf(format),
                new org.apache.hadoop.io.compress.CompressionCodecFactory(conf)
                    .getCodecByName("default")))) {
      for (int i = 0; i < RECORDS; i++) {
        writer.append(new Text(Integer.toString(i)), new Text("x".repeat(80)));
      }
    }
    return bytes.toByteArray();
  }

  private HdfsSpout spoutOf(String format) throws IOException {
    return spout(TestFolder.On.HDFS)
        .setReaderType(format.equals("avro") ? "avro" : "seq")
        .withOutputFields("id", "value");
  }

  private FileReader reader(String format, String offset) {
    Map<String, Object> conf = Map.of(Configs.OUTPUT_FIELDS, List.of("id"));
    return format.equals("avro")
        ? new AvroFileReader(folder.fs, folder.resolve("file"), conf, offset)
        : new SequenceFileReader<>(folder.fs, folder.resolve("file"), conf, offset);
  }

  @ParameterizedTest
  @ValueSource(strings = {"NONE", "RECORD", "BLOCK", "avro"})
  void resumesExactlyAfterAnyRecord(String format) throws Exception {
    folder = new TestFolder(TestFolder.On.LOCAL, temporary);
    folder.write("file", content(format));
    String offset = "0";
    for (int i = 0; i <= RECORDS; ) {
      FileReader resumed = reader(format, offset);
      // Resume after each of the first 200 records, and then only after every 37th, to save time.
      for (int run = i < 200 ? 1 : 37; run > 0 && i <= RECORDS; run--, i++) {
        List<Object> values = resumed.next();
        assertThat(values == null ? "end" : values.get(0).toString())
            .as(offset)
            .isEqualTo(i == RECORDS ? "end" : Integer.toString(i));
      }
      offset = resumed.getFileOffset().toString();
      resumed.close();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"NONE", "BLOCK", "avro"})
  void aCorruptFileGoesToTheBadFilesWithItsReasonAndTuplesNeverChange(String format)
      throws IOException {
    HdfsSpout spout = spoutOf(format);
    byte[] whole = content(format);
    folder.write("in/whole", whole);
    folder.write("in/short", Arrays.copyOf(whole, whole.length - 30));
    folder.write("in/other", "plain text, and no container");
    try (SpoutDriver driver = new SpoutDriver(spout, spout.getComponentConfiguration())) {
      assertThat(lines(driver.drain()).stream().map(Object::toString).distinct()).hasSize(RECORDS);
    }
    assertThat(folder.files("done")).containsExactly("done/whole");
    assertThat(folder.text("bad/.short.reason")).containsAnyOf("cut short", "not a whole");
    assertThat(folder.text("bad/.other.reason")).contains("not a whole");
  }

  @ParameterizedTest
  @ValueSource(strings = {"NONE", "avro"})
  void aFileThatWasSyncedAndNeverClosedIsReadToItsEnd(String format) throws Exception {
    folder = new TestFolder(TestFolder.On.HDFS, temporary);
    byte[] whole = content(format);
    try (FSDataOutputStream unclosed = folder.fs.create(folder.resolve("file"))) {
      unclosed.write(whole, 0, 100);
      unclosed.hsync();
      unclosed.write(whole, 100, whole.length - 100);
      unclosed.hsync();
      assertThat(folder.fs.getFileStatus(folder.resolve("file")).getLen()).isLessThan(whole.length);
      FileReader reader = reader(format, "0");
      int records = 0;
      while (reader.next() != null) {
        records++;
      }
      reader.close();
      assertThat(records).isEqualTo(RECORDS);
    }
  }

  @Test
  void aCodecThatIsNotOnTheClassPathEndsTheRunAndIsNamed() throws IOException {
    folder = new TestFolder(TestFolder.On.LOCAL, temporary);
    String bytes = new String(content("BLOCK"), ISO_8859_1).replace("DefaultCodec", "MissingCodec");
    folder.write("file", bytes.getBytes(ISO_8859_1));
    FileReader reader = reader("BLOCK", "0");
    assertThatThrownBy(reader::next)
        .isInstanceOf(FatalConnectorException.class)
        .hasStackTraceContaining("MissingCodec");
    reader.close();
  }

  @Test
  void refusesAFileSystemOnWhichLocksCannotWork() throws IOException {
    HdfsSpout spout = spout(TestFolder.On.LOCAL).setLockDir("gs://bucket/locks");
    assertThatThrownBy(() -> start(spout)).hasMessageContaining("locks cannot work on gs:");
  }
}
