package io.downspout.bench;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The output formats of the lake benchmarks, which write JSON records into partitioned files. Each
 * format can check such an output with DuckDB.
 */
enum LakeFormat {
  PARQUET("read_parquet('%s')"),
  JSON(
      "read_json('%s', format = 'newline_delimited', columns = {id: 'BIGINT', total:"
          + " 'DECIMAL(12,2)'})");

  /** Matches the files that a reader sees: those in a partition's folder that are not hidden. */
  private static final String VISIBLE = "*=*/[!._]*";

  private final String reader;

  LakeFormat(String reader) {
    this.reader = reader;
  }

  /** Reads an output with DuckDB, and fails unless it holds each record once. */
  void check(Path lake, LakeInput input) throws SQLException {
    try (Connection database = DuckDbMain.open(requireNonNull(lake.getParent()));
        Statement statement = database.createStatement()) {
      statement.execute("SET memory_limit = '2GB'");
      try (ResultSet row =
          statement.executeQuery(
              "SELECT count(*), count(DISTINCT id), sum(total) FROM "
                  + reader.formatted(lake.resolve(VISIBLE)))) {
        row.next();
        LakeInput.Totals found =
            new LakeInput.Totals(row.getLong(1), row.getLong(2), row.getBigDecimal(3));
        LakeInput.Totals expected = input.totals();
        if (!found.equals(expected)) {
          throw new IllegalStateException(
              "the output has " + found + ", but the input had " + expected);
        }
      }
    }
  }

  /** Returns the number and the total size of the files that a reader sees. */
  static Map<Measurement, Double> size(Path lake) throws IOException {
    try (Stream<Path> files = Files.walk(lake)) {
      LongSummaryStatistics sizes =
          files
              .map(lake::relativize)
              .filter(lake.getFileSystem().getPathMatcher("glob:" + VISIBLE)::matches)
              .mapToLong(file -> lake.resolve(file).toFile().length())
              .summaryStatistics();
      return Map.of(
          Measurement.FILES, (double) sizes.getCount(), Measurement.BYTES, (double) sizes.getSum());
    }
  }
}
