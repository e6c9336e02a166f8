package io.downspout.hdfs.spout;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.downspout.connector.BadRecordException;
import io.downspout.connector.ExactValues;
import io.downspout.connector.internal.cause.Causes;
import io.downspout.connector.internal.rows.RawMessage;
import io.downspout.connector.internal.settings.Settings;
import io.downspout.connector.internal.value.JsonFieldReader;
import io.downspout.hdfs.spout.internal.format.Line;
import io.downspout.hdfs.spout.internal.lock.LockEntry;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * Reads one JSON object from each line for {@link HdfsSpout}, and returns the values that the
 * spout's output fields name. A missing value is null, and blank lines are skipped. Encodings and
 * compression are as in {@link TextFileReader}. Only one thread may use a reader.
 */
public class JsonLinesFileReader extends LineReader {
  private final JsonFieldReader fields;
  private final @Nullable JsonLineFormat batchFormat;

  /** Reads from the start. */
  public JsonLinesFileReader(FileSystem fs, Path file, Map<String, Object> conf) {
    this(fs, file, conf, LockEntry.START);
  }

  /** Resumes at an offset. */
  public JsonLinesFileReader(
      FileSystem fs, Path file, Map<String, Object> conf, String startOffset) {
    super(fs, file, conf, startOffset);
    fields =
        new JsonFieldReader(outputFields(), new Settings(conf).flag(ExactValues.ENABLED, false));
    batchFormat = JsonLineFormat.of(conf, fields, outputFields().size());
  }

  @Override
  @Nullable List<Object> readRecord() throws IOException, ParseException {
    RawMessage raw = readRawObject(batchFormat, false);
    if (raw != null) {
      return raw;
    }
    Line line = readFirstNonBlankLine();
    if (line == null) {
      return null;
    }
    String text = textOf(line);
    try {
      return fields.parse(text.startsWith("\uFEFF") ? text.substring(1) : text);
    } catch (BadRecordException e) {
      throw new RecordParseException(Causes.describe(e), text.getBytes(UTF_8));
    }
  }
}
