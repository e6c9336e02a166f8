package io.downspout.bench;

import io.downspout.testing.Checkout;
import io.downspout.testing.ChildProcess;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The lake benchmark's job (JSON records from Kafka into partitioned files, exactly once) in Flink
 * SQL. It runs on a Flink cluster inside one child JVM, which listens only on loopback.
 */
record FlinkLakeJob(RecordShape shape, String bootstrap, String topic, Output output)
    implements LakeJob {
  private static final String SETTINGS =
      """
      parallelism.default=%d
      table.exec.iceberg.use-v2-sink=true
      pipeline.object-reuse=true
      execution.checkpointing.interval=30s
      execution.checkpointing.dir=%s
      restart-strategy.type=none
      table.local-time-zone=UTC
      jobmanager.bind-host=127.0.0.1
      jobmanager.rpc.address=127.0.0.1
      taskmanager.bind-host=127.0.0.1
      taskmanager.host=127.0.0.1
      rest.bind-address=127.0.0.1
      rest.address=127.0.0.1
      rest.bind-port=0
      """;

  /** Flink's sinks. */
  enum Output {
    PARQUET_FILES,
    JSON_FILES,
    ICEBERG
  }

  private static final String SOURCE =
      """
      CREATE TABLE source (%s) WITH (
        'connector' = 'kafka', 'properties.bootstrap.servers' = '%s', 'topic' = '%s',
        'properties.group.id' = '%s', 'properties.max.poll.records' = '10000',
        'scan.startup.mode' = 'earliest-offset', 'scan.bounded.mode' = 'latest-offset',
        'format' = 'json', 'json.timestamp-format.standard' = 'ISO-8601');
      """;

  /** The day is text, because Flink names the folder of a DATE by its number of days since 1970. */
  private static final String TO_FILES =
      """
      CREATE TABLE lake (%s, `day` STRING) PARTITIONED BY (`day`) WITH (
        'connector' = 'filesystem', 'path' = '%s',
        'sink.rolling-policy.file-size' = '128MB', 'sink.rolling-policy.rollover-interval' = '30s',
        %s);
      INSERT INTO lake SELECT *, CAST(CAST(created AS DATE) AS STRING) FROM source
      """;

  /**
   * Flink's SQL cannot declare Iceberg's day transform, so the day is a column. No shuffle comes
   * before the writers.
   */
  private static final String TO_ICEBERG =
      """
      CREATE CATALOG ice WITH ('type' = 'iceberg', 'catalog-type' = 'hadoop', 'warehouse' = '%3$s');
      CREATE DATABASE ice.db;
      CREATE TABLE ice.db.lake (%1$s, `day` DATE) PARTITIONED BY (`day`) WITH (
        'write.data.path' = '%2$s', 'write.parquet.compression-codec' = 'snappy',
        'write.target-file-size-bytes' = '134217728', 'write.distribution-mode' = 'none');
      INSERT INTO ice.db.lake SELECT *, CAST(created AS DATE) FROM source
      """;

  /** The Parquet options. Flink's default for a timestamp is the larger and deprecated INT96. */
  private static final String AS_PARQUET =
      """
      'format' = 'parquet',
      'parquet.compression' = 'SNAPPY',
      'parquet.write.int64.timestamp' = 'true',
      'parquet.timestamp.time.unit' = 'micros',
      'parquet.utc-timezone' = 'true'
      """;

  private static final String AS_JSON =
      """
      'format' = 'json',
      'json.timestamp-format.standard' = 'ISO-8601',
      'json.encode.decimal-as-plain-number' = 'true'
      """;

  private static final Map<String, String> CLASS_PATHS = new HashMap<>();

  @Override
  public LakeFormat format() {
    return output == Output.JSON_FILES ? LakeFormat.JSON : LakeFormat.PARQUET;
  }

  @Override
  public ProcessBuilder prepare(Path workDir, Path lake, List<String> options) throws Exception {
    Files.writeString(
        workDir.resolve("flink.properties"),
        SETTINGS.formatted(
            Math.min(LakeInput.PARTITIONS, Runtime.getRuntime().availableProcessors()),
            workDir.resolve("checkpoints").toUri()));
    String columns = SqlDialect.FLINK.columns(shape.columns());
    Files.writeString(
        workDir.resolve("lake.sql"),
        SOURCE.formatted(columns, bootstrap, topic, workDir.getFileName())
            + (output == Output.ICEBERG
                ? TO_ICEBERG.formatted(columns, lake.toUri(), workDir.resolve("warehouse").toUri())
                : TO_FILES.formatted(
                    columns, lake.toUri(), output == Output.JSON_FILES ? AS_JSON : AS_PARQUET)));
    List<String> arguments = new ArrayList<>(options);
    Stream.of("java.lang", "java.nio", "java.util")
        .forEach(opened -> arguments.add("--add-opens=java.base/" + opened + "=ALL-UNNAMED"));
    arguments.addAll(
        List.of("io.downspout.bench.flink.FlinkScript", "flink.properties", "lake.sql"));
    return ChildProcess.java(
        classPath(output == Output.ICEBERG ? "flink-iceberg" : "flink", workDir), arguments);
  }

  /**
   * Returns Flink's class path. The first call builds Flink's module, so that no other build has to
   * fetch its jars.
   */
  private static synchronized String classPath(String name, Path workDir) throws Exception {
    if (!CLASS_PATHS.containsKey(name)) {
      Path module = Checkout.root().resolve("benchmarks").resolve(name);
      System.err.println("  building Flink's job; the first time, this also downloads Flink...");
      LakeJob.run(
          new ProcessBuilder("mvn", "--batch-mode", "-Dquick", "--file=" + module, "package"),
          workDir);
      Path target = module.resolve("target/quick");
      CLASS_PATHS.put(
          name,
          target.resolve("classes")
              + File.pathSeparator
              + Files.readString(target.resolve("classpath.txt")).strip());
    }
    return CLASS_PATHS.get(name);
  }
}
