package io.downspout.hdfs.internal.sink.layout;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.downspout.avro.internal.AvroBinaryCodec;
import io.downspout.connector.BadRecordException;
import io.downspout.connector.TimeSettings;
import io.downspout.lake.internal.format.ByteArrayBuilder;
import io.downspout.testing.DuckDb;
import io.downspout.testing.contract.TestTask;
import java.io.IOException;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.avro.Conversions;
import org.apache.avro.LogicalTypes;
import org.apache.avro.Schema;
import org.apache.avro.SchemaBuilder;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericRecord;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.avro.AvroParquetReader;
import org.apache.parquet.avro.AvroReadSupport;
import org.apache.parquet.hadoop.ParquetReader;
import org.apache.parquet.io.LocalInputFile;
import org.apache.storm.tuple.Fields;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Tests how decimals are stored in Parquet files, and what happens to one that has too many digits.
 */
class FixedDecimalsTest {
  private static final Schema PRICE = schemaWithField(decimal(4));
  private static final Schema NESTED =
      new Schema.Parser()
          .parse(
              """
              {"type": "record", "name": "Order", "fields": [
                {"name": "flag", "type": "boolean"}, {"name": "single", "type": "float"}, {"name": "wide", "type": "double"},
                {"name": "id", "type": "long"}, {"name": "text", "type": "string"},
                {"name": "items", "type": {"type": "array", "items": {"type": "record", "name": "Item", "fields": [
                  {"name": "prices", "type": {"type": "map", "values": ["null", "string", %s]}}]}}}]}
              """
                  .formatted(decimal(4)));

  /** Who writes the file: the page writer, or the Parquet library's record writer. */
  private enum Writer {
    PAGES,
    LIBRARY
  }

  @TempDir Path folder;

  private static Schema decimal(int precision) {
    return LogicalTypes.decimal(precision, 1).addToSchema(Schema.create(Schema.Type.BYTES));
  }

  private static Schema schemaWithField(Schema value) {
    return SchemaBuilder.record("Row").fields().name("v").type(value).noDefault().endRecord();
  }

  private static GenericRecord recordOf(Schema schema, Object... values) {
    GenericRecord record = new GenericData.Record(schema);
    IntStream.range(0, values.length).forEach(i -> record.put(i, values[i]));
    return record;
  }

  private static ByteBuffer bytes(String hex) {
    return ByteBuffer.wrap(HexFormat.of().parseHex(hex));
  }

  private static GenericRecord nested(String hex) {
    Schema item = NESTED.getField("items").schema().getElementType();
    return recordOf(
        NESTED, true, 1f, 2d, 300L, "a", List.of(recordOf(item, Map.of("net", bytes(hex)))));
  }

  private static Layout layout(@Nullable Schema schema, Writer writer) {
    Configuration hadoop = new Configuration(false);
    if (writer == Writer.LIBRARY) {
      hadoop.set("parquet.any.setting", "selects the library writer");
    }
    return ParquetLayout.of(new Columns(schema, TimeSettings.DEFAULT), "none", hadoop);
  }

  /**
   * Writes records as they come from the write-ahead log, without the formatter's check of each
   * record.
   */
  private Path writeFile(Writer writer, List<GenericRecord> records) throws IOException {
    Schema schema = records.get(0).getSchema();
    ByteArrayBuilder rows = new ByteArrayBuilder(0);
    records.forEach(
        record -> rows.addRecord(new AvroBinaryCodec(null).encode(new byte[0], schema, record)));
    Path file = Files.createTempFile(folder, "", ".parquet");
    try (OutputStream out = Files.newOutputStream(file)) {
      layout(null, writer)
          .format()
          .write(schema, reader -> reader.accept(rows.array(), 0, rows.size()), out);
    }
    return file;
  }

  private static AvroParquetReader.Builder<GenericRecord> reader(Path file) {
    return AvroParquetReader.builder(new LocalInputFile(file));
  }

  private static List<Object> read(ParquetReader.Builder<GenericRecord> builder)
      throws IOException {
    List<Object> values = new ArrayList<>();
    try (ParquetReader<GenericRecord> reader = builder.build()) {
      for (GenericRecord record = reader.read(); record != null; record = reader.read()) {
        values.add(record.get("v"));
      }
    }
    return values;
  }

  private static List<String> decimalColumns(Path file) {
    return DuckDb.query("select type from parquet_schema('" + file + "') where precision > 0");
  }

  /**
   * Returns the limits of a precision, and the numbers around the limits of each count of bytes.
   */
  private static List<BigDecimal> edges(int precision) {
    BigInteger limit = BigInteger.TEN.pow(precision);
    return Stream.concat(
            IntStream.range(1, 16).mapToObj(bytes -> BigInteger.ONE.shiftLeft(8 * bytes - 1)),
            Stream.of(BigInteger.ONE, limit))
        .flatMap(number -> Stream.of(number, number.subtract(BigInteger.ONE)))
        .filter(number -> number.compareTo(limit) < 0)
        .flatMap(number -> Stream.of(number, number.negate()))
        .map(number -> new BigDecimal(number, 1))
        .toList();
  }

  private static List<GenericRecord> records(int precision, List<BigDecimal> values) {
    Schema schema = schemaWithField(decimal(precision));
    return values.stream()
        .map(value -> recordOf(schema, ByteBuffer.wrap(value.unscaledValue().toByteArray())))
        .toList();
  }

  @ParameterizedTest
  @EnumSource
  void everyPrecisionKeepsItsValues(Writer writer) throws IOException {
    GenericData model = new GenericData();
    model.addLogicalTypeConversion(new Conversions.DecimalConversion());
    for (int precision = 1; precision <= 38; precision++) {
      Path file = writeFile(writer, records(precision, edges(precision)));
      assertThat(read(reader(file).withDataModel(model))).isEqualTo(edges(precision));
    }
  }

  @ParameterizedTest
  @EnumSource
  void theStatisticsOfEveryPrecisionAreInSignedOrder(Writer writer) throws IOException {
    List<String> expected = new ArrayList<>();
    for (int precision = 1; precision <= 38; precision++) {
      Path file = writeFile(writer, records(precision, edges(precision)));
      Files.move(file, folder.resolve("%02d.parquet".formatted(precision)));
      String most = "9".repeat(precision - 1) + ".9";
      expected.add("-" + most + "|" + most);
    }
    assertThat(
            DuckDb.query(
                "select stats_min_value, stats_max_value from parquet_metadata('"
                    + folder
                    + "/*.parquet') order by file_name"))
        .isEqualTo(expected);
  }

  @ParameterizedTest
  @EnumSource
  void upToEighteenDigitsHaveAFixedLength(Writer writer) throws IOException {
    assertThat(decimalColumns(writeFile(writer, records(18, edges(18)))))
        .containsExactly("FIXED_LEN_BYTE_ARRAY");
    assertThat(decimalColumns(writeFile(writer, records(19, edges(19)))))
        .containsExactly("BYTE_ARRAY");
  }

  @ParameterizedTest
  @EnumSource
  void aNestedDecimalHasAFixedLength(Writer writer) throws IOException {
    Path file = writeFile(writer, List.of(nested("ff")));
    assertThat(decimalColumns(file)).containsExactly("FIXED_LEN_BYTE_ARRAY");
    assertThat(DuckDb.query("select items[1].prices['net'].member1 from '" + file + "'"))
        .containsExactly("-0.1");
  }

  @ParameterizedTest
  @EnumSource
  void theAvroReaderGetsFixedLengthBytesWhateverLengthWasWritten(Writer writer) throws IOException {
    Path file =
        writeFile(
            writer,
            Stream.of("", "7f", "80", "00000000000000000001", "ffffff00")
                .map(hex -> recordOf(PRICE, bytes(hex)))
                .toList());
    assertThat(read(reader(file)))
        .containsExactly(bytes("0000"), bytes("007f"), bytes("ff80"), bytes("0001"), bytes("ff00"));
  }

  @Test
  void aProjectionToAvroBytesWorksWithTheSettingThatTheManualNames() throws IOException {
    Path file = writeFile(Writer.PAGES, List.of(recordOf(PRICE, bytes("80"))));
    Configuration settings = new Configuration(false);
    AvroReadSupport.setRequestedProjection(settings, PRICE);
    assertThatThrownBy(() -> read(reader(file).withConf(settings)))
        .hasStackTraceContaining("incompatible types");
    assertThat(read(reader(file).withConf(settings).set("parquet.strict.typing", "false")))
        .containsExactly(bytes("ff80"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"2710", "d8f0", "010000", "010000000000000000"})
  void aRecordWithTooManyDigitsIsBadAndItsFieldIsNamed(String hex) {
    Layout.Formatter records = layout(null, Writer.PAGES).formatter();
    Fields fields = new Fields("record");
    records.format("", TestTask.tuple(fields, nested("270f")));
    assertThatThrownBy(() -> records.format("", TestTask.tuple(fields, nested(hex))))
        .isInstanceOf(BadRecordException.class)
        .hasMessage("field items.prices: the value has more digits than decimal(4, 1) holds");
  }

  @Test
  void aRecordThatTakesADefaultWithTooManyDigitsIsBad() {
    Schema schema =
        SchemaBuilder.record("Row")
            .fields()
            .name("v")
            .type(decimal(4))
            .withDefault("0.00")
            .endRecord();
    Layout.Formatter records = layout(schema, Writer.PAGES).formatter();
    assertThatThrownBy(() -> records.format("", TestTask.tuple(new Fields("other"), 1)))
        .isInstanceOf(BadRecordException.class)
        .hasMessageStartingWith("field v: ");
  }

  @ParameterizedTest
  @EnumSource
  void aSpooledRecordWithTooManyDigitsIsPublishedWhole(Writer writer) throws IOException {
    Path file =
        writeFile(writer, List.of(recordOf(PRICE, bytes("01")), recordOf(PRICE, bytes("010000"))));
    assertThat(read(reader(file))).containsExactly(bytes("01"), bytes("010000"));
  }
}
