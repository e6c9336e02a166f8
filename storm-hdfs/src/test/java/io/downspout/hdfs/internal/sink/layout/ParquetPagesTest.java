package io.downspout.hdfs.internal.sink.layout;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.downspout.avro.internal.AvroBinaryCodec;
import io.downspout.connector.TimeSettings;
import io.downspout.lake.internal.format.ByteArrayBuilder;
import io.downspout.lake.internal.format.WrittenFile;
import io.downspout.testing.DuckDb;
import java.io.IOException;
import java.io.OutputStream;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericRecord;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.avro.AvroParquetReader;
import org.apache.parquet.hadoop.ParquetReader;
import org.apache.parquet.io.LocalInputFile;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Compares the files of the page writer with those of the library writer, which is Parquet's own.
 * Both are read with Parquet's reader and with DuckDB. Any Parquet setting other than the block
 * size selects the library writer.
 */
class ParquetPagesTest {
  private static final Schema FLAT =
      new Schema.Parser()
          .parse(
              """
              {"type": "record", "name": "Flat", "fields": [
                {"name": "flag", "type": ["null", "boolean"]},
                {"name": "small", "type": ["int", "null"]},
                {"name": "large", "type": "long"},
                {"name": "single", "type": "float"},
                {"name": "wide", "type": ["null", "double"]},
                {"name": "text", "type": ["null", "string"]},
                {"name": "raw", "type": "bytes"},
                {"name": "total", "type": ["null", {"type": "bytes", "logicalType": "decimal", "precision": 30, "scale": 2}]},
                {"name": "price", "type": ["null", {"type": "bytes", "logicalType": "decimal", "precision": 12, "scale": 2}]}]}
              """);

  /**
   * Returns rows whose values grow more varied, so that dictionaries overflow in the middle of the
   * file.
   *
   * @param variety how many different values a column can have
   * @param nulls the share of nulls in the nullable columns
   */
  private static ByteArrayBuilder rows(Random random, int count, int variety, double nulls) {
    AvroBinaryCodec encoder = new AvroBinaryCodec(null);
    ByteArrayBuilder encodedRows = new ByteArrayBuilder(0);
    for (int row = 0; row < count; row++) {
      long n = random.nextInt(row < 25_000 ? Math.min(variety, 3000) : variety) - 7;
      List<Object> values =
          List.of(
              n % 2 == 0,
              (int) n,
              n << 33,
              n / 3f,
              n == 5 && variety == 100 ? Double.NaN : n / 7.0,
              (n % 3 == 0 ? "é" : "z").repeat(40) + n,
              ByteBuffer.wrap(Long.toString(n).getBytes(UTF_8)),
              ByteBuffer.wrap(
                  BigInteger.valueOf(n * 131)
                      .shiftLeft(n % 50 == 1 ? 60 : 0)
                      .multiply(BigInteger.valueOf(n % 2 == 0 ? 1 : -1))
                      .toByteArray()),
              ByteBuffer.wrap(BigInteger.valueOf(n * (n % 2 == 0 ? 131 : -131)).toByteArray()));
      GenericRecord record = new GenericData.Record(FLAT);
      FLAT.getFields()
          .forEach(
              field ->
                  record.put(
                      field.pos(),
                      field.schema().isNullable() && random.nextDouble() < nulls
                          ? null
                          : values.get(field.pos())));
      encodedRows.addRecord(encoder.encode(new byte[0], FLAT, record));
    }
    return encodedRows;
  }

  private static Path writeFile(ByteArrayBuilder encodedRows, Map<String, String> settings)
      throws IOException {
    Configuration hadoop = new Configuration(false);
    settings.forEach(hadoop::set);
    Path file = Files.createTempFile("flat", ".parquet");
    file.toFile().deleteOnExit();
    try (OutputStream out = Files.newOutputStream(file)) {
      ParquetLayout.of(new Columns(null, TimeSettings.DEFAULT), "snappy", hadoop)
          .format()
          .write(FLAT, reader -> reader.accept(encodedRows.array(), 0, encodedRows.size()), out);
    }
    return file;
  }

  @ParameterizedTest
  @CsvSource({"parquet.block.size, 10000", "parquet.any.setting, selects the library writer"})
  void eachWriterReturnsTheSizeAndTheRowsThatItWrote(String key, String value) throws IOException {
    ByteArrayBuilder encodedRows = rows(new Random(1), 900, 100, 0);
    Configuration hadoop = new Configuration(false);
    hadoop.set(key, value);
    ByteArrayBuilder file = new ByteArrayBuilder(0);

    WrittenFile written =
        ParquetLayout.of(new Columns(null, TimeSettings.DEFAULT), "snappy", hadoop)
            .format()
            .write(FLAT, reader -> reader.accept(encodedRows.array(), 0, encodedRows.size()), file);

    assertThat(written).isEqualTo(new WrittenFile(file.size(), 900));
  }

  private static List<String> readWithParquet(Path file) throws IOException {
    List<String> rows = new ArrayList<>();
    try (ParquetReader<GenericRecord> reader =
        AvroParquetReader.genericRecordReader(new LocalInputFile(file))) {
      for (GenericRecord record = reader.read(); record != null; record = reader.read()) {
        rows.add(record.toString());
      }
    }
    return rows;
  }

  private static List<String> statistics(Path file) {
    return DuckDb.query(
        "select path_in_schema, num_values, stats_min_value, stats_max_value, stats_null_count from"
            + " parquet_metadata('"
            + file
            + "')");
  }

  @ParameterizedTest
  @CsvSource({
    "0, 1, 0",
    "1, 1, 0",
    "9, 2, 0.5",
    "504, 100, 0",
    "505, 9, 1",
    "4033, 1000000, 0.1",
    "70000, 1000000, 0.01"
  })
  void thePageWriterGivesTheSameRowsAndStatisticsAsTheLibraryWriter(
      int count, int variety, double nulls) throws IOException {
    ByteArrayBuilder encodedRows = rows(new Random(count), count, variety, nulls);
    Path libraryFile =
        writeFile(encodedRows, Map.of("parquet.any.setting", "selects the library writer"));
    Path ownFile = writeFile(encodedRows, Map.of());
    Path ownFileInGroups = writeFile(encodedRows, Map.of("parquet.block.size", "100000"));
    List<String> expected = readWithParquet(libraryFile);
    List<String> queried =
        DuckDb.query("select count(*), sum(hash(t)) from '" + libraryFile + "' t");
    for (Path file : List.of(ownFile, ownFileInGroups)) {
      assertThat(readWithParquet(file)).hasSize(count).isEqualTo(expected);
      assertThat(DuckDb.query("select count(*), sum(hash(t)) from '" + file + "' t"))
          .isEqualTo(queried);
    }
    assertThat(statistics(ownFile)).isEqualTo(statistics(libraryFile));
    assertThat(statistics(ownFileInGroups).size() > statistics(ownFile).size())
        .isEqualTo(count > 1000);
    // The page writer's file is at most about a tenth larger.
    assertThat(Files.size(ownFile)).isLessThan(Files.size(libraryFile) * 11 / 10 + 200);
  }
}
