package io.downspout.bench;

import io.downspout.connector.internal.value.JsonWriter;
import io.downspout.testing.Checkout;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The lake benchmark's job (JSON records into partitioned files, exactly once) on Downspout. It is
 * run as a user runs it: with a YAML file and {@code bin/downspout}.
 *
 * @param source the spout's type and its own options, as lines of YAML
 * @param partition the template of the partition folders
 */
record DownspoutLakeJob(RecordShape shape, String source, LakeFormat format, String partition)
    implements LakeJob {
  static final String BY_DAY = "day={created:yyyy-MM-dd}";

  /**
   * Partitions by the milliseconds of the time, which spreads the orders at random over 1,000
   * folders.
   */
  static final String BY_MILLISECOND = "ms={created:SSS}";

  private static final String TOPOLOGY =
      """
      name: %s
      spouts:
        - id: orders
      %s
            fields: "*"
      bolts:
        - id: lake
          type: hdfs
          from: orders
          with:
            url: %s
      %s
            partition: "%s"
            rotate: {size: 128MB, every: 30s}
            exactly-once: true
      """;

  /** Returns a Kafka spout that reads JSON, or Avro if it is given a registry. */
  static String kafka(String bootstrap, String topic, @Nullable String registry) {
    return """
    type: kafka
    with:
      bootstrap: %s
      topics: [%s]
      format: %s
    """
        .formatted(bootstrap, topic, registry == null ? "json" : "avro\n  registry: " + registry);
  }

  static String files(Path folder) {
    return """
    type: hdfs
    with:
      url: %s
      format: jsonl
      settle: 0
    """
        .formatted(folder);
  }

  @Override
  public ProcessBuilder prepare(Path workDir, Path lake, List<String> options) throws Exception {
    String output = format == LakeFormat.PARQUET ? "format: parquet" : "format: jsonl";
    // Avro brings its own columns.
    if (format == LakeFormat.PARQUET && !source.contains("registry:")) {
      output += "\ncolumns: " + JsonWriter.text(shape.columns());
    }
    // The topology is named after its new folder, so each run has a new consumer group.
    Files.writeString(
        workDir.resolve("lake.yaml"),
        TOPOLOGY.formatted(
            workDir.getFileName(),
            source.indent(4).stripTrailing(),
            lake,
            output.indent(6).stripTrailing(),
            partition));
    // The script first rebuilds whatever has changed, which must not be timed.
    LakeJob.run(downspout("", "--version"), workDir);
    String all = String.join(" ", options) + " " + System.getenv().getOrDefault("JAVA_OPTS", "");
    return downspout(all, "run", "lake.yaml", "--until-idle");
  }

  static ProcessBuilder downspout(String options, String... arguments) {
    ProcessBuilder command =
        new ProcessBuilder(Checkout.root().resolve("bin/downspout").toString());
    command.command().addAll(List.of(arguments));
    command.environment().put("JAVA_OPTS", options);
    return command;
  }
}
