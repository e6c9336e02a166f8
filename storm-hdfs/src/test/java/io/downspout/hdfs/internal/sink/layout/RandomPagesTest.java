package io.downspout.hdfs.internal.sink.layout;

import static org.assertj.core.api.Assertions.assertThat;

import io.downspout.avro.internal.AvroTypes;
import io.downspout.connector.TimeSettings;
import io.downspout.lake.internal.format.ByteArrayBuilder;
import io.downspout.record.internal.row.LeftOutKeys;
import io.downspout.record.internal.row.RowEncoder;
import io.downspout.testing.DuckDb;
import io.downspout.testing.RandomType;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.avro.Schema;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.hadoop.ParquetReader;
import org.apache.parquet.hadoop.example.GroupReadSupport;
import org.apache.storm.tuple.Fields;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Writes random rows of random types with the page writer and with the library's, and reads both
 * back with Parquet's reader and with DuckDB. The profile {@code fuzz} runs it for longer.
 */
class RandomPagesTest {
  @TempDir Path folder;

  static IntStream seeds() {
    return IntStream.range(0, Integer.getInteger("downspout.rounds", 60) / 10);
  }

  private Path write(String name, Schema schema, ByteArrayBuilder rows, String key, String value)
      throws IOException {
    Configuration hadoop = new Configuration(false);
    hadoop.set(key, value);
    try (OutputStream out = Files.newOutputStream(folder.resolve(name))) {
      ParquetLayout.of(new Columns(null, TimeSettings.DEFAULT), "snappy", hadoop)
          .format()
          .write(schema, reader -> reader.accept(rows.array(), 0, rows.size()), out);
    }
    return folder.resolve(name);
  }

  private static List<String> read(Path file) throws IOException {
    List<String> rows = new ArrayList<>();
    try (ParquetReader<Group> reader =
        ParquetReader.builder(new GroupReadSupport(), new org.apache.hadoop.fs.Path(file.toUri()))
            .build()) {
      for (Group row = reader.read(); row != null; row = reader.read()) {
        rows.add(row.toString());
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
  @MethodSource("seeds")
  void bothWritersGiveTheSameRowsAndStatistics(int seed) throws IOException {
    Random random = new Random(seed);
    RandomType type = RandomType.record(random, Set.of(RandomType.Extra.values()));
    Schema schema = AvroTypes.parse(type.schema());
    RowEncoder encoder =
        new RowEncoder(AvroTypes.rowOf(schema), TimeSettings.DEFAULT, LeftOutKeys.IGNORED);
    ByteArrayBuilder rows = new ByteArrayBuilder(0);
    // Repeated rows make runs of levels and of dictionary ids. One seed in thirty fills several
    // pages.
    for (int left = seed % 30 == 29 ? 45_000 : 600; left > 0; ) {
      byte[] row = encoder.encode(new Fields("*"), List.of(type.nextRecord(random)));
      for (int copies = random.nextInt(30) == 0 ? random.nextInt(60) : 1;
          copies > 0;
          copies--, left--) {
        rows.addRecord(row);
      }
    }

    Path library =
        write("library.parquet", schema, rows, "parquet.any.setting", "selects the library writer");
    Path own = write("own.parquet", schema, rows, "other", "");
    Path inGroups = write("groups.parquet", schema, rows, "parquet.block.size", "4000");

    assertThat(statistics(own)).isEqualTo(statistics(library));
    for (Path file : List.of(own, inGroups)) {
      assertThat(read(file)).isEqualTo(read(library));
      assertThat(DuckDb.query("select count(*), sum(hash(t)) from '" + file + "' t"))
          .isEqualTo(DuckDb.query("select count(*), sum(hash(t)) from '" + library + "' t"));
    }
  }
}
