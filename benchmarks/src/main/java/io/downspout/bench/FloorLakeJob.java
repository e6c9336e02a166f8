package io.downspout.bench;

import static java.util.Objects.requireNonNull;

import io.downspout.avro.internal.AvroTypes;
import io.downspout.avro.internal.ColumnTypes;
import io.downspout.connector.TimeSettings;
import io.downspout.connector.internal.rows.MessageBatch;
import io.downspout.connector.internal.rows.MessageDecoder;
import io.downspout.connector.internal.rows.RawMessage;
import io.downspout.connector.internal.rows.RowBatch;
import io.downspout.connector.internal.value.FieldSelection;
import io.downspout.connector.internal.value.SourceRecords;
import io.downspout.hdfs.internal.sink.layout.Columns;
import io.downspout.hdfs.internal.sink.layout.OutputFormat;
import io.downspout.hdfs.internal.sink.layout.ParquetLayout;
import io.downspout.lake.internal.format.ByteArrayBuilder;
import io.downspout.record.internal.decode.RowBatchDecoder;
import io.downspout.record.internal.row.FieldMapping;
import io.downspout.testing.ChildProcess;
import java.io.BufferedOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.IntStream;
import org.apache.avro.Schema;
import org.apache.hadoop.conf.Configuration;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.jspecify.annotations.Nullable;

/**
 * What the lake benchmark's job costs with no runtime, no write-ahead log and no acks. Each core
 * has a bare Kafka consumer, Downspout's decoder and its page writer. It stores no offsets and
 * syncs nothing, so no job that survives a crash could be as fast.
 */
record FloorLakeJob(RecordShape shape, String bootstrap, String topic) implements LakeJob {
  /** A day's rows are kept in memory, and become a file at this size. */
  private static final int FILE_ROW_BYTES = 24 << 20;

  @Override
  public LakeFormat format() {
    return LakeFormat.PARQUET;
  }

  @Override
  public ProcessBuilder prepare(Path workDir, Path lake, List<String> options) throws Exception {
    LakeJob.run(DownspoutLakeJob.downspout("", "classpath"), workDir);
    String classPath =
        Files.readAllLines(workDir.resolve("log")).stream()
                .reduce((earlier, last) -> last)
                .orElseThrow()
            + File.pathSeparator
            + Path.of(
                FloorLakeJob.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    List<String> arguments = new ArrayList<>(options);
    arguments.addAll(
        List.of(FloorLakeJob.class.getName(), shape.name(), bootstrap, topic, lake.toString()));
    return ChildProcess.java(classPath, arguments);
  }

  /** Runs the job. The arguments are the shape, the brokers, the topic and the output folder. */
  public static void main(String[] args) {
    int threads = Math.min(LakeInput.PARTITIONS, Runtime.getRuntime().availableProcessors());
    FloorLakeJob job = new FloorLakeJob(RecordShape.valueOf(args[0]), args[1], args[2]);
    IntStream.range(0, threads)
        .parallel()
        .forEach(
            thread ->
                job.new Copier(Path.of(args[3]))
                    .copy(
                        IntStream.range(0, LakeInput.PARTITIONS)
                            .filter(number -> number % threads == thread)
                            .mapToObj(number -> new TopicPartition(job.topic, number))
                            .toList()));
  }

  /** One thread's work. */
  private final class Copier implements RowBatchDecoder.Partitioning, RawMessage.Format {
    private final Path lake;
    private final Schema schema = ColumnTypes.TYPE.parse(shape.columns());
    private final OutputFormat parquet =
        ParquetLayout.of(
                new Columns(schema, TimeSettings.DEFAULT), "snappy", new Configuration(false))
            .format();
    private final Map<Long, String> days = new HashMap<>();
    private final Map<String, ByteArrayBuilder> rowsByDay = new HashMap<>();
    private final MessageDecoder decoder;

    Copier(Path lake) {
      this.lake = lake;
      SourceRecords records =
          new SourceRecords(
              SourceRecords.Encoding.JSON,
              FieldSelection.of(List.of("*")),
              FieldSelection.of(List.of()));
      decoder =
          new RowBatchDecoder(
              new FieldMapping(records, null),
              source -> new RowBatchDecoder.Types(null, AvroTypes.rowOf(schema), ""),
              TimeSettings.DEFAULT,
              this);
    }

    void copy(List<TopicPartition> partitions) {
      Map<String, Object> settings =
          Map.of(
              "bootstrap.servers", bootstrap, "max.poll.records", 400, "receive.buffer.bytes", -1);
      try (KafkaConsumer<byte[], byte[]> kafka =
          new KafkaConsumer<>(settings, new ByteArrayDeserializer(), new ByteArrayDeserializer())) {
        kafka.assign(partitions);
        kafka.seekToBeginning(partitions);
        for (long left =
                kafka.endOffsets(partitions).values().stream().mapToLong(Long::longValue).sum();
            left > 0; ) {
          ConsumerRecords<byte[], byte[]> records = kafka.poll(Duration.ofSeconds(1));
          left -= records.count();
          add(records);
        }
      }
      rowsByDay.forEach(this::write);
    }

    private void add(ConsumerRecords<byte[], byte[]> records) {
      MessageBatch batch = null;
      for (ConsumerRecord<byte[], byte[]> record : records) {
        RawMessage message = new RawMessage(this, record.value(), 0, record.value().length);
        batch = batch == null ? new MessageBatch(message, records.count()) : batch;
        batch.add(record.offset(), message);
      }
      RowBatch rows = batch == null ? null : decoder.decode(batch, 0);
      for (int row = 0; rows != null && row < rows.size(); row++) {
        String day = rows.files().get(rows.fileOfRow()[row]).partition();
        ByteArrayBuilder run =
            rowsByDay.computeIfAbsent(day, key -> new ByteArrayBuilder(FILE_ROW_BYTES + (1 << 16)));
        run.addRecord(rows.bytes(), rows.start(row), rows.length(row));
        if (run.size() >= FILE_ROW_BYTES) {
          write(day, run);
        }
      }
    }

    private void write(String day, ByteArrayBuilder run) {
      try (OutputStream out =
          new BufferedOutputStream(
              Files.newOutputStream(
                  Files.createDirectories(lake.resolve(day))
                      .resolve(UUID.randomUUID() + ".parquet")))) {
        parquet.write(schema, reader -> reader.accept(run.array(), 0, run.size()), out);
        run.clear();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    @Override
    public List<String> fields() {
      return List.of("created");
    }

    @Override
    public boolean takesParsedTime(int field) {
      return true;
    }

    @Override
    public String pathOf(@Nullable Object[] values) {
      return days.computeIfAbsent(
          ((Instant) requireNonNull(values[0])).getEpochSecond() / 86_400,
          day -> "day=" + LocalDate.ofEpochDay(day));
    }

    @Override
    public int width() {
      return 1;
    }

    @Override
    public @Nullable String schema() {
      return null;
    }

    @Override
    public int headerBytes() {
      return 0;
    }

    @Override
    public List<Object> decode(byte[] payload) {
      throw new UnsupportedOperationException("the floor has no general path");
    }
  }
}
