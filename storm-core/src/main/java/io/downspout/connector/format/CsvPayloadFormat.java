package io.downspout.connector.format;

import static java.util.stream.Collectors.joining;

import io.downspout.connector.BadRecordException;
import io.downspout.connector.internal.model.Missing;
import io.downspout.connector.internal.model.ValueKind;
import io.downspout.connector.internal.text.CsvQuoting;
import io.downspout.connector.internal.text.CsvRow;
import io.downspout.connector.internal.value.Utf8;
import java.util.List;
import org.apache.storm.tuple.Values;

/** The format of a payload that is one CSV row. The row may be followed by a line end. */
record CsvPayloadFormat(List<String> fields, char delimiter) implements PayloadFormat {
  @Override
  public List<Object> decode(byte[] payload) {
    String text = Utf8.decodeDocument(payload);
    int end = text.length() - (text.endsWith("\n") ? 1 : 0);
    while (end > 0 && text.charAt(end - 1) == '\r') {
      end--;
    }
    CsvRow row = new CsvRow(delimiter, false);
    if (row.add(text.substring(0, end), "") != CsvRow.State.COMPLETE) {
      throw new BadRecordException("the CSV row has a stray quote");
    }
    if (row.width() != fields.size()) {
      throw new BadRecordException(
          "the CSV row has "
              + row.width()
              + " values between \""
              + delimiter
              + "\", but the fields are "
              + fields);
    }
    if (fields.size() > 1 && row.cells.equals(fields)) {
      throw new BadRecordException("the CSV row is a header, and not data");
    }
    return new Values(row.cells.toArray());
  }

  @Override
  public byte[] encode(List<Object> values) {
    CsvQuoting quoting =
        new CsvQuoting(String.valueOf(delimiter), "\n", values.size() == 1, true, false);
    return Utf8.encode(
        values.stream()
            .map(
                value ->
                    Missing.asNull(value) == null
                        ? ""
                        : quoting.apply(
                            ValueKind.of(value) == ValueKind.BYTES
                                ? Utf8.decode(ValueKind.bytes(value))
                                : Utf8.textOf(value)))
            .collect(joining(quoting.fieldDelimiter())));
  }
}
