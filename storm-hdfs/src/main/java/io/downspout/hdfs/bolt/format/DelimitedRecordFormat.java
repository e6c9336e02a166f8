package io.downspout.hdfs.bolt.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.downspout.connector.internal.model.Missing;
import io.downspout.connector.internal.model.ValueKind;
import io.downspout.connector.internal.text.CsvQuoting;
import io.downspout.connector.internal.value.JsonWriter;
import io.downspout.connector.internal.value.Utf8;
import java.util.List;
import java.util.StringJoiner;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Tuple;
import org.jspecify.annotations.Nullable;

/**
 * Writes values with a delimiter between them, in UTF-8. A byte array is written as it is, and maps
 * and lists are written as JSON.
 *
 * <p>A value is quoted, as RFC 4180 describes, only if it would otherwise break the record: if it
 * contains a delimiter or starts with a quote. A record with a single field has no field
 * delimiters, so only a record delimiter in its value causes quoting. If that value is JSON that
 * spans lines, it is put on one line instead.
 */
public class DelimitedRecordFormat implements RecordFormat {
  /** A comma. */
  public static final String DEFAULT_FIELD_DELIMITER = ",";

  /** A line feed. */
  public static final String DEFAULT_RECORD_DELIMITER = "\n";

  private static final long serialVersionUID = 1L;

  private @Nullable Fields fields;
  private String fieldDelimiter = DEFAULT_FIELD_DELIMITER;
  private String recordDelimiter = DEFAULT_RECORD_DELIMITER;
  private String nullValue = "";
  private boolean strict;
  private boolean spreadsheetSafe;

  /** Creates the format with its defaults. */
  public DelimitedRecordFormat() {}

  /** Sets the fields to write, in order. Default: all of the tuple's. */
  public DelimitedRecordFormat withFields(Fields fields) {
    this.fields = fields;
    return this;
  }

  /** Sets what goes between values. Default: a comma. */
  public DelimitedRecordFormat withFieldDelimiter(String delimiter) {
    this.fieldDelimiter = delimiter;
    return this;
  }

  /** Sets what ends a record. Default: a line feed. */
  public DelimitedRecordFormat withRecordDelimiter(String delimiter) {
    this.recordDelimiter = delimiter;
    return this;
  }

  /** Sets what is written for null. Default: nothing. */
  public DelimitedRecordFormat withNullValue(String text) {
    this.nullValue = text;
    return this;
  }

  /**
   * Also quotes a value that has a quote anywhere in it, and quotes a record with a single field
   * like any other. Default false.
   */
  public DelimitedRecordFormat withStrictQuoting(boolean enabled) {
    this.strict = enabled;
    return this;
  }

  /**
   * Puts an apostrophe before a value that a spreadsheet would run as a formula, and quotes
   * strictly. Numbers are left alone. Default false.
   */
  public DelimitedRecordFormat withSpreadsheetSafe(boolean enabled) {
    this.spreadsheetSafe = enabled;
    return this;
  }

  @Override
  public byte[] format(Tuple tuple) {
    List<Object> values = fields == null ? tuple.getValues() : tuple.select(fields);
    CsvQuoting quoting =
        new CsvQuoting(
            fieldDelimiter,
            recordDelimiter,
            values.size() == 1,
            strict || spreadsheetSafe,
            spreadsheetSafe);
    for (int i = 0; i < values.size(); i++) {
      if (ValueKind.of(values.get(i)) == ValueKind.BYTES) {
        return formatWithBytes(values, quoting);
      }
    }
    if (values.size() == 1) {
      String cell = cell(values.get(0), quoting);
      if (values.get(0) instanceof String text && cell.length() != text.length()) {
        cell = cell(joinJsonLines(text, quoting), quoting);
      }
      return Utf8.encode(cell.concat(recordDelimiter));
    }
    StringBuilder record = new StringBuilder(128);
    for (int i = 0; i < values.size(); i++) {
      record.append(i == 0 ? "" : fieldDelimiter).append(cell(values.get(i), quoting));
    }
    return Utf8.encode(record.append(recordDelimiter).toString());
  }

  private String cell(@Nullable Object value, CsvQuoting quoting) {
    return value == null || value instanceof Missing
        ? nullValue
        : quoting.apply(Utf8.textOf(value));
  }

  /**
   * Formats a record that has a byte array among its values. It works on ISO-8859-1 text, which has
   * one character for each byte, so that the quoting of text also serves for bytes.
   */
  private byte[] formatWithBytes(List<Object> values, CsvQuoting forText) {
    CsvQuoting quoting =
        new CsvQuoting(
            bytesAsChars(fieldDelimiter),
            bytesAsChars(recordDelimiter),
            forText.isOnlyValue(),
            forText.strict(),
            spreadsheetSafe);
    StringJoiner record = new StringJoiner(quoting.fieldDelimiter(), "", quoting.recordDelimiter());
    for (Object value : values) {
      byte[] bytes = ValueKind.bytesOrNull(value);
      record.add(
          bytes != null
              ? quoting.apply(joinJsonLines(new String(bytes, ISO_8859_1), forText))
              : bytesAsChars(cell(value, forText)));
    }
    return record.toString().getBytes(ISO_8859_1);
  }

  /** Puts JSON on one line if it is a record's only field, so that it needs no quotes. */
  private static String joinJsonLines(String text, CsvQuoting quoting) {
    return quoting.isOnlyValue() && !quoting.strict() && quoting.recordDelimiter().endsWith("\n")
        ? JsonWriter.onOneLine(text)
        : text;
  }

  /** Returns the UTF-8 bytes of a text, with one character for each byte. */
  private static String bytesAsChars(String text) {
    return new String(Utf8.encode(text), ISO_8859_1);
  }

  @Override
  public byte[] terminator() {
    return Utf8.encode(recordDelimiter);
  }
}
