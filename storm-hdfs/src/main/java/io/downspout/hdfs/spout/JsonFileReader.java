package io.downspout.hdfs.spout;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.downspout.connector.BadRecordException;
import io.downspout.connector.ConnectorConfig;
import io.downspout.connector.ExactValues;
import io.downspout.connector.internal.cause.Causes;
import io.downspout.connector.internal.rows.RawMessage;
import io.downspout.connector.internal.settings.Settings;
import io.downspout.connector.internal.value.JsonFieldReader;
import io.downspout.hdfs.spout.internal.DamagedFileException;
import io.downspout.hdfs.spout.internal.DamagedRecordException;
import io.downspout.hdfs.spout.internal.format.JsonBracketScanner;
import io.downspout.hdfs.spout.internal.format.JsonItemSplitter;
import io.downspout.hdfs.spout.internal.format.Line;
import io.downspout.hdfs.spout.internal.format.TextPosition;
import io.downspout.hdfs.spout.internal.lock.LockEntry;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * Reads JSON objects in any layout, for the reader type {@code json}. It runs on the source's
 * thread.
 *
 * <p>A file that is an array, or has no line ends between its documents, is streamed by {@link
 * JsonItemSplitter}, and its offset is a count of items. Any other file is read by lines, so that a
 * broken document does not affect the documents after it.
 */
final class JsonFileReader extends LineReader {
  private static final Pattern ITEM_OFFSET = Pattern.compile("\\{item=(\\d{1,18}):}");

  private static final int MAX_DOCUMENT_LINES = 250_000;

  /** The offset in a streamed file: how many items have been read. */
  private record ItemOffset(long items) implements FileOffset {
    @Override
    public int compareTo(FileOffset other) {
      return Long.compare(items, ((ItemOffset) other).items);
    }

    @Override
    public ItemOffset clone() {
      return this;
    }

    @Override
    public String toString() {
      return "{item=" + items + ":}";
    }
  }

  private final JsonFieldReader fields;
  private final @Nullable JsonLineFormat batchFormat;
  private final int maxBytes;
  private final long resumeAfter;

  /** Documents that were split from the lines read so far, and have not been returned yet. */
  private final Deque<String> pendingDocuments = new ArrayDeque<>();

  /** Splits the file if it is streamed; null if it is read by lines. */
  private @Nullable JsonItemSplitter items;

  private long count;

  public JsonFileReader(FileSystem fs, Path file, Map<String, Object> conf) {
    this(fs, file, conf, LockEntry.START);
  }

  public JsonFileReader(FileSystem fs, Path file, Map<String, Object> conf, String startOffset) {
    super(fs, file, conf, startOffset);
    fields =
        new JsonFieldReader(outputFields(), new Settings(conf).flag(ExactValues.ENABLED, false));
    batchFormat = JsonLineFormat.of(conf, fields, outputFields().size());
    maxBytes = ConnectorConfig.maxRecordBytes(conf);
    resumeAfter = ContainerReader.parseOffset(startOffset, ITEM_OFFSET, 1)[0];
  }

  /**
   * Decides whether to stream the file. With {@link HdfsSpout#setFollow} a file is always read by
   * lines, because it is resumed at a byte offset each time that it grows.
   */
  @Override
  void readHeader() {
    if (!isResumed()
        && !new Settings(conf).flag(Configs.FOLLOW, false)
        && (resumeAfter > 0 || JsonItemSplitter.isNeededFor(scanner().sample()))) {
      items = new JsonItemSplitter(scanner().characters(), maxBytes);
    }
  }

  @Override
  FileOffset offsetFor(TextPosition betweenLines) {
    return items == null
        ? super.offsetFor(betweenLines)
        : new ItemOffset(Math.max(count, resumeAfter));
  }

  @Override
  boolean isBetweenLines() {
    return pendingDocuments.isEmpty();
  }

  @Override
  @Nullable List<Object> readRecord() throws IOException, ParseException {
    if (items != null) {
      String item = nextItem(items);
      return item == null ? null : parse(item);
    }
    if (!pendingDocuments.isEmpty()) {
      return parse(pendingDocuments.remove());
    }
    RawMessage raw = readRawObject(batchFormat, true);
    if (raw != null) {
      return raw;
    }
    Line line = readFirstNonBlankLine();
    if (line == null) {
      return null;
    }
    String text = textOf(line);
    text = text.startsWith("\uFEFF") ? text.substring(1) : text;
    try {
      return parse(text);
    } catch (RecordParseException firstLineError) {
      return readDocuments(line, text, firstLineError);
    }
  }

  /** Returns the next item of a streamed file, skipping those before the resume offset. */
  private @Nullable String nextItem(JsonItemSplitter from) throws IOException, ParseException {
    while (true) {
      try {
        String item = from.next();
        if (item == null || ++count > resumeAfter) {
          return item;
        }
      } catch (DamagedRecordException e) {
        if (++count > resumeAfter) {
          throw new RecordParseException(Causes.describe(e), e.payload());
        }
      } catch (DamagedFileException e) {
        throw new ParseException(Causes.describe(e), null);
      } finally {
        setLineNumber(from.line());
      }
    }
  }

  /**
   * Handles a line that is not exactly one object: it starts a document of several lines, or holds
   * several documents. Returns the first document, and queues the others.
   *
   * @param firstLineError the error from parsing the first line by itself
   */
  private @Nullable List<Object> readDocuments(
      Line first, String start, RecordParseException firstLineError)
      throws IOException, ParseException {
    JsonBracketScanner brackets = new JsonBracketScanner();
    start.chars().forEach(c -> brackets.consume((char) c));
    if (brackets.isOpen() && start.startsWith("[") && JsonItemSplitter.isNeededFor(start + "\n")) {
      throw new ParseException(
          "a JSON array begins here, and can be read only if the file begins with it and is not"
              + " followed",
          null);
    }
    if (!start.stripLeading().startsWith("{") || brackets.isInString()) {
      throw firstLineError;
    }
    List<Line> further = new ArrayList<>();
    StringBuilder text = new StringBuilder(start);
    while (brackets.isOpen()
        && !brackets.isInString()
        && position().bytes() - first.end().bytes() <= maxBytes
        && further.size() < MAX_DOCUMENT_LINES) {
      Line line = readNextLine();
      if (line == null && !acceptUnterminatedRecord()) {
        return null;
      }
      if (line == null || startsNewDocument(line, text)) {
        further.addAll(Stream.ofNullable(line).toList());
        break;
      }
      further.add(line);
      text.append('\n').append(line.text());
      line.text().chars().forEach(c -> brackets.consume((char) c));
    }
    if (brackets.isOpen() || further.stream().anyMatch(line -> line.problem() != null)) {
      throw skipBrokenDocument(first, further, firstLineError);
    }
    pendingDocuments.addAll(JsonBracketScanner.split(text.toString()));
    return parse(pendingDocuments.remove());
  }

  /**
   * Whether a line starts a new document: it has an opening brace in its first column, and the text
   * before it does not expect a value.
   */
  private static boolean startsNewDocument(Line line, CharSequence before) {
    int last = before.length() - 1;
    while (last > 0 && Character.isWhitespace(before.charAt(last))) {
      last--;
    }
    return line.text().startsWith("{") && ":[,".indexOf(before.charAt(last)) < 0;
  }

  /**
   * Consumes a broken document, and returns its exception. The document extends to the next object
   * that starts in the first column, so that none of its nested objects is emitted as a record.
   */
  private RecordParseException skipBrokenDocument(
      Line first, List<Line> read, RecordParseException firstLineError)
      throws IOException, ParseException {
    rewind(first, read);
    ByteArrayOutputStream payload = new ByteArrayOutputStream();
    payload.writeBytes(firstLineError.payload());
    String reason = null;
    Line last = first;
    Line line = readNextLine();
    // If the opening brace is alone on its line, the document is spread over lines. An object in
    // the first column can then be an item of a list, and not the next document.
    boolean isMultiLine = first.text().strip().equals("{");
    for (;
        line != null
            && !((isMultiLine && !last.isBlank())
                ? startsNewDocument(line, last.text())
                : line.text().startsWith("{"));
        line = readNextLine()) {
      DamagedRecordException problem = line.problem();
      reason =
          reason == null && problem != null
              ? "on line " + line.number() + ", " + problem.getMessage()
              : reason;
      if (payload.size() <= maxBytes && !line.isBlank()) {
        payload.write('\n');
        payload.writeBytes(problem == null ? line.text().getBytes(UTF_8) : problem.payload());
      }
      last = line;
    }
    if (line != null) {
      rewind(last, List.of(line));
    }
    long size = last.end().bytes() - first.end().bytes();
    if (size > maxBytes || read.size() >= MAX_DOCUMENT_LINES) {
      return new RecordParseException(
          "the document is over the limit of "
              + MAX_DOCUMENT_LINES
              + " lines, or of "
              + maxBytes
              + " bytes ("
              + ConnectorConfig.MAX_RECORD_BYTES
              + "); the payload is its start",
          Arrays.copyOf(payload.toByteArray(), Math.min(payload.size(), 1024)));
    }
    return payload.size() == firstLineError.payload().length
        ? firstLineError
        : new RecordParseException(
            requireNonNullElse(reason, "invalid JSON: the object that begins here is not closed"),
            payload.toByteArray());
  }

  private List<Object> parse(String text) throws RecordParseException {
    try {
      return fields.parse(text);
    } catch (BadRecordException e) {
      throw new RecordParseException(Causes.describe(e), text.getBytes(UTF_8));
    }
  }
}
