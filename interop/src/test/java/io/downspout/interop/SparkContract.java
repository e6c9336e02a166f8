package io.downspout.interop;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.downspout.avro.internal.ColumnTypes;
import io.downspout.hdfs.bolt.ParquetBolt;
import io.downspout.interop.ColumnFilter.Dialect;
import io.downspout.testing.contract.BoltDriver;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.storm.tuple.Fields;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Checks that Spark and DuckDB read Downspout's Parquet files with the values that were written. A
 * subclass for each version of Spark runs these tests.
 */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class SparkContract {
  /**
   * Matches the columns that the filter tests skip. Decimals are filtered only at the lowest and
   * highest precision of each of Spark's representations.
   */
  private static final String UNFILTERED = "c_decimal_(?!(1|9|10|18|19|38)_).*";

  private final String module;
  private Path tables;
  private SparkProcess spark;
  private DuckDbClient duckDb;

  SparkContract(String module) {
    this.module = module;
  }

  @BeforeAll
  void start(@TempDir Path folder) throws IOException, SQLException {
    spark = new SparkProcess(module, folder);
    duckDb = new DuckDbClient();
    tables = folder;
    for (TestTable table : TestTable.values()) {
      table.write(folder.resolve(table.name()));
    }
    for (TestTable table : TestTable.values()) {
      spark.query(
          "CREATE TEMPORARY VIEW %s USING parquet OPTIONS (path '%s')"
              .formatted(table, folder.resolve(table.name())));
      duckDb.execute("CREATE VIEW %s AS FROM %s".formatted(table, files(table)));
    }
  }

  @AfterAll
  void stop() throws SQLException {
    spark.close();
    duckDb.close();
  }

  private String files(TestTable table) {
    return "'" + tables.resolve(table.name()) + "/*.parquet'";
  }

  @ParameterizedTest
  @EnumSource
  void everyValueIsReadAsItWasWritten(TestTable table) throws SQLException {
    assertRows("Spark", table, spark.query("SELECT * FROM " + table).rows());
    assertRows("DuckDB", table, duckDb.query("SELECT * FROM " + table));
  }

  private static void assertRows(String engine, TestTable table, List<?> rows) {
    assertThat(rows).as(engine).hasSize(TestColumn.ROWS);
    for (int row = 0; row < TestColumn.ROWS; row++) {
      assertThat(rows.get(row)).as("%s, row %d", engine, row).isEqualTo(table.expected(row));
    }
  }

  static Stream<Arguments> pushedFilters() {
    return Arrays.stream(TestTable.values())
        .filter(TestTable::takesPushedFilters)
        .flatMap(table -> filteredColumns(table).map(column -> Arguments.of(table, column)));
  }

  private static Stream<TestColumn> filteredColumns(TestTable table) {
    return table.columns().stream().filter(column -> !column.name().matches(UNFILTERED));
  }

  @ParameterizedTest
  @MethodSource("pushedFilters")
  void aPushedDownFilterFindsTheRowsThatMatch(TestTable table, TestColumn column)
      throws SQLException {
    List<List<?>> expected = new ArrayList<>();
    for (ColumnFilter filter : ColumnFilter.values()) {
      IntStream.range(0, TestColumn.ROWS)
          .filter(row -> filter.accepts(column, table.firstValueIn(column, row)))
          .forEach(row -> expected.add(List.of(filter.name(), row)));
    }
    assertThat(expected).map(found -> found.get(0).toString()).contains("EQUAL", "NULL");
    assertThat(spark.query(eachFilter(table, column, Dialect.SPARK)).rows())
        .as("Spark")
        .isEqualTo(expected);
    assertThat(duckDb.query(eachFilter(table, column, Dialect.DUCKDB)))
        .as("DuckDB")
        .isEqualTo(expected);
  }

  /**
   * Returns a query that applies every filter. Each part of the union has a scan of its own, to
   * which its filter is pushed down.
   */
  private static String eachFilter(TestTable table, TestColumn column, Dialect dialect) {
    return Arrays.stream(ColumnFilter.values())
        .map(
            filter ->
                "SELECT '%s', id FROM %s WHERE %s"
                    .formatted(filter, table, condition(table, column, filter, dialect)))
        .collect(joining(" UNION ALL "));
  }

  private static String condition(
      TestTable table, TestColumn column, ColumnFilter filter, Dialect dialect) {
    return table.firstValue(column, dialect) + " " + filter.sql(column, dialect);
  }

  static Stream<TestTable> listsAndMaps() {
    return Arrays.stream(TestTable.values()).filter(table -> !table.takesPushedFilters());
  }

  /**
   * When a reader skips pages by the id, the repeated values of all columns have to stay aligned.
   */
  @ParameterizedTest
  @MethodSource("listsAndMaps")
  void aFilterOnAListOrAMapFindsWholeRows(TestTable table) throws SQLException {
    TestColumn price = column("c_decimal_18_6");
    List<?> expected =
        IntStream.range(650, TestColumn.ROWS)
            .filter(row -> ColumnFilter.BELOW.accepts(price, table.firstValueIn(price, row)))
            .mapToObj(table::expected)
            .toList();
    String query = "SELECT * FROM " + table + " WHERE id >= 650 AND ";
    assertThat(
            spark.query(query + condition(table, price, ColumnFilter.BELOW, Dialect.SPARK)).rows())
        .isNotEmpty()
        .isEqualTo(expected);
    assertThat(duckDb.query(query + condition(table, price, ColumnFilter.BELOW, Dialect.DUCKDB)))
        .isEqualTo(expected);
  }

  private static TestColumn column(String name) {
    return TestColumn.ALL.stream().filter(each -> each.name().equals(name)).findAny().orElseThrow();
  }

  @ParameterizedTest
  @EnumSource(names = {"FLAT_WRITER", "LIBRARY_WRITER", "IN_STRUCT"})
  void sparkSkipsRowGroupsByTheStatisticsOfADecimal(TestTable table) {
    TestColumn price = column("c_decimal_18_6");
    SparkProcess.Result result =
        spark.query(
            "SELECT id FROM %s WHERE id >= 600 AND %s"
                .formatted(table, condition(table, price, ColumnFilter.EQUAL, Dialect.SPARK)));
    assertThat(result.rows()).hasSize(1);
    assertThat(result.scanned()).isBetween(1L, TestColumn.ROWS / 4L);
  }

  @ParameterizedTest
  @EnumSource
  void eachTableHasSeveralRowGroups(TestTable table) throws SQLException {
    assertThat(
            duckDb.query(
                "SELECT DISTINCT row_group_id FROM parquet_metadata(" + files(table) + ")"))
        .hasSizeGreaterThan(4);
  }

  /**
   * Only Downspout's flat writer is checked, because the library writer (Parquet's own) makes no
   * dictionary for a column of a fixed length.
   */
  @Test
  void theFlatWriterWritesDecimalsInBothDictionaryAndPlainPages() throws SQLException {
    assertThat(
            duckDb.query(
                "SELECT DISTINCT encodings LIKE '%DICTIONARY%' FROM parquet_metadata("
                    + files(TestTable.FLAT_WRITER)
                    + ") WHERE path_in_schema = 'c_decimal_18_6' AND stats_null_count <"
                    + " num_values"))
        .hasSize(2);
  }

  /**
   * Writes a row for each value in the column "v", and returns the folder as a table in Spark's
   * SQL.
   */
  private String writeValues(Path folder, Schema schema, Object... values) {
    ParquetBolt bolt = TestTable.boltFor(schema, folder);
    try (BoltDriver driver = new BoltDriver(bolt, new Fields("v"), Map.of())) {
      Arrays.stream(values).forEach(driver::send);
      driver.awaitSettled();
    }
    return "parquet.`" + folder + "`";
  }

  @Test
  void aUnionIsAStructWithAFieldForEachBranch(@TempDir Path folder) throws SQLException {
    Schema schema =
        new Schema.Parser()
            .parse(
                """
                {"type": "record", "name": "Row", "fields": [{"name": "v", "type": ["string",
                  {"type": "bytes", "logicalType": "decimal", "precision": 4, "scale": 2}]}]}
                """);
    BigDecimal price = new BigDecimal("-0.01");
    assertThat(spark.query("SELECT v.* FROM " + writeValues(folder, schema, "free", price)).rows())
        .isEqualTo(List.of(Arrays.asList("free", null), Arrays.asList(null, price)))
        .isEqualTo(duckDb.query("SELECT v.* FROM '" + folder + "/*.parquet'"));
  }

  @ParameterizedTest
  @CsvSource({
    "time, 10:00",
    "time-millis, 10:00",
    "timestamp-nanos, 2026-03-14T10:00:00Z",
    "local-timestamp-nanos, 2026-03-14T10:00:00"
  })
  void sparkRefusesTheTypesThatTheCheckCommandWarnsAbout(
      String type, String value, @TempDir Path folder) {
    String table = writeValues(folder, ColumnTypes.TYPE.parse(Map.of("v", type)), value);
    assertThatThrownBy(() -> spark.query("SELECT * FROM " + table))
        .hasMessageFindingMatch("Illegal Parquet type|UNSUPPORTED_TIME_TYPE");
  }

  @ParameterizedTest
  @CsvSource({
    "date, 1582-10-04",
    "local-timestamp, 0001-01-01 00:00:00",
    "timestamp, 1899-12-31 23:59:59"
  })
  void earlyTimesAreReadWithTheSettingThatTheManualNames(
      String type, String value, @TempDir Path folder) {
    String table = writeValues(folder, ColumnTypes.TYPE.parse(Map.of("v", type)), value);
    String query = "SELECT CAST(v AS STRING) FROM " + table;
    String setting = "spark.sql.parquet.datetimeRebaseModeInRead";
    boolean needsSetting = module.equals("spark-3") && !type.startsWith("local");
    try {
      if (needsSetting) {
        assertThatThrownBy(() -> spark.query(query)).hasMessageContaining(setting);
        spark.query("SET " + setting + " = CORRECTED");
      }
      assertThat(spark.query(query).rows()).isEqualTo(List.of(List.of(value)));
    } finally {
      spark.query("RESET " + setting);
    }
  }

  /**
   * Earlier versions of Downspout stored decimals of up to 18 digits with a variable length. The
   * lake that {@link UpgradeRecipe} copies has such files.
   */
  @Test
  void sparkCannotReadTheDecimalsOfEarlierVersions(@TempDir Path folder) throws IOException {
    Path lake = new UpgradeRecipe(folder.resolve("job")).lake();
    assertThat(spark.query("SELECT id FROM parquet.`" + lake + "`").rows()).hasSize(4);
    assertThatThrownBy(() -> spark.query("SELECT total FROM parquet.`" + lake + "`"))
        .hasMessageContaining(lake + "/day=");
  }

  @Test
  void theUpgradeNotesMakeAFolderOfOldAndNewFilesReadable(@TempDir Path folder)
      throws IOException, SQLException {
    UpgradeRecipe job = new UpgradeRecipe(folder.resolve("job"));
    assertThat(job.load("{\"id\": 5, \"created\": \"2026-03-14T12:00:00Z\", \"total\": -1.28}"))
        .contains("has decimals that Spark cannot read")
        .doesNotContain("other columns");
    String query = "SELECT id, created, total, items, day FROM %s ORDER BY id";
    List<?> before = duckDb.query(query.formatted("'" + job.lake() + "/*/*.parquet'"));
    job.rewrite();
    assertThat(spark.query(query.formatted("parquet.`" + job.lake() + "`")).rows())
        .hasSize(5)
        .isEqualTo(before);
    assertThat(duckDb.query(job.comparison())).isEmpty();
  }
}
