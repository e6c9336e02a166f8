package io.downspout.hdfs.internal.sink.layout;

import static org.assertj.core.api.Assertions.assertThat;

import io.downspout.avro.internal.AvroBinaryCodec;
import io.downspout.connector.TimeSettings;
import io.downspout.lake.internal.format.ByteArrayBuilder;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.util.RandomData;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.avro.AvroParquetReader;
import org.apache.parquet.hadoop.ParquetReader;
import org.apache.parquet.io.LocalInputFile;

/**
 * Writes random Avro records of every type as Parquet, and reads them back with Parquet's own
 * reader.
 */
class BinaryAvroWriteSupportTest {
  private static final Schema EVERYTHING =
      new Schema.Parser()
          .parse(
              """
              {"type": "record", "name": "All", "fields": [
                {"name": "flag", "type": "boolean"}, {"name": "small", "type": ["int", "null"]}, {"name": "large", "type": "long"},
                {"name": "nothing", "type": "null"}, {"name": "single", "type": "float"}, {"name": "wide", "type": ["null", "double"]},
                {"name": "text", "type": "string"}, {"name": "lone", "type": ["string"]}, {"name": "raw", "type": "bytes"},
                {"name": "pair", "type": {"type": "fixed", "name": "Pair", "size": 2}},
                {"name": "colour", "type": {"type": "enum", "name": "Colour", "symbols": ["RED", "BLUE"]}},
                {"name": "either", "type": ["string", "null", "long", "Pair"]},
                {"name": "lists", "type": {"type": "array", "items": ["null", {"type": "array", "items": "int"}]}},
                {"name": "named", "type": ["null", {"type": "map", "values": ["null",
                  {"type": "record", "name": "Inner", "fields": [{"name": "tags", "type": {"type": "array", "items": "Colour"}}]}]}]}]}
              """);

  @Property(tries = 20, seed = "15")
  void theParquetReaderGetsBackWhatAvroEncoded(@ForAll long seed) throws IOException {
    AvroBinaryCodec codec = new AvroBinaryCodec(null);
    ByteArrayBuilder rows = new ByteArrayBuilder(0);
    List<String> sent = new ArrayList<>();
    for (Object record : new RandomData(EVERYTHING, 50, seed)) {
      rows.addRecord(codec.encode(new byte[0], EVERYTHING, record));
      sent.add(canonicalText(record));
    }
    Path file = Files.createTempFile("shredded", ".parquet");
    try {
      try (OutputStream out = Files.newOutputStream(file)) {
        ParquetLayout.of(
                new Columns(null, TimeSettings.DEFAULT), "snappy", new Configuration(false))
            .format()
            .write(EVERYTHING, reader -> reader.accept(rows.array(), 0, rows.size()), out);
      }
      List<String> read = new ArrayList<>();
      try (ParquetReader<GenericRecord> reader =
          AvroParquetReader.genericRecordReader(new LocalInputFile(file))) {
        for (GenericRecord record = reader.read(); record != null; record = reader.read()) {
          read.add(canonicalText(record));
        }
      }
      assertThat(read).isEqualTo(sent);
    } finally {
      Files.delete(file);
    }
  }

  /**
   * Returns a value as text that ignores the classes of strings and the order of map keys, in which
   * the readers differ.
   */
  private static String canonicalText(Object value) {
    if (value instanceof GenericRecord record) {
      return record.getSchema().getFields().stream()
          .map(field -> canonicalText(record.get(field.pos())))
          .toList()
          .toString();
    }
    if (value instanceof Map<?, ?> map) {
      return map.entrySet().stream()
          .map(entry -> entry.getKey() + "=" + canonicalText(entry.getValue()))
          .sorted()
          .toList()
          .toString();
    }
    return value instanceof Collection<?> items
        ? items.stream().map(BinaryAvroWriteSupportTest::canonicalText).toList().toString()
        : GenericData.get().toString(value);
  }
}
