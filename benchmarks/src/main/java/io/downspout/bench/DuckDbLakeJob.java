package io.downspout.bench;

import static java.util.stream.Collectors.joining;

import io.downspout.testing.ChildProcess;
import java.io.File;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.duckdb.DuckDBDriver;

/**
 * The lake benchmark's job (JSON records into partitioned files) as one DuckDB {@code COPY} from a
 * file. It gives a lower bound for the time, because it stores no progress.
 */
record DuckDbLakeJob(RecordShape shape, Path file) implements LakeJob {
  private static final String COPY =
      """
      COPY (
        SELECT *, CAST(created AS DATE) AS day
        FROM read_json('%s', format = 'newline_delimited', columns = {%s})
      ) TO '%s' (FORMAT parquet, COMPRESSION snappy, PARTITION_BY (day))
      """;

  @Override
  public LakeFormat format() {
    return LakeFormat.PARQUET;
  }

  @Override
  public ProcessBuilder prepare(Path workDir, Path lake, List<String> options) {
    // The full class path would slow the JVM's start, as JDBC searches every jar for drivers.
    String classPath =
        Stream.of(DuckDbMain.class, DuckDBDriver.class)
            .map(type -> type.getProtectionDomain().getCodeSource().getLocation().toString())
            .map(url -> Path.of(URI.create(url)).toString())
            .collect(joining(File.pathSeparator));
    List<String> arguments = new ArrayList<>(options);
    arguments.addAll(
        List.of(
            DuckDbMain.class.getName(),
            "SET preserve_insertion_order = false",
            COPY.formatted(file, SqlDialect.DUCKDB.columns(shape.columns()), lake)));
    return ChildProcess.java(classPath, arguments);
  }
}
