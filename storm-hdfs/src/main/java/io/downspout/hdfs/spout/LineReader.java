package io.downspout.hdfs.spout;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.downspout.connector.ConnectorConfig;
import io.downspout.connector.FatalConnectorException;
import io.downspout.connector.internal.cause.Causes;
import io.downspout.connector.internal.rows.RawMessage;
import io.downspout.connector.internal.settings.Settings;
import io.downspout.hadoopfs.internal.FileSystems;
import io.downspout.hdfs.spout.internal.DamagedFileException;
import io.downspout.hdfs.spout.internal.DamagedRecordException;
import io.downspout.hdfs.spout.internal.ReadableRange;
import io.downspout.hdfs.spout.internal.format.DecompressingInput;
import io.downspout.hdfs.spout.internal.format.Line;
import io.downspout.hdfs.spout.internal.format.LineScanner;
import io.downspout.hdfs.spout.internal.format.TextPosition;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The base class of the readers of text, CSV and JSON files. It opens the file on the first call of
 * {@link #next}, takes lines from a {@link LineScanner}, and keeps the offset at which to resume. A
 * subclass turns the lines into records in {@link #readRecord}, and may push back lines that it
 * read ahead. It runs on the source's thread.
 */
abstract class LineReader implements FileReader {
  private static final Logger LOG = LoggerFactory.getLogger(LineReader.class);

  final Map<String, Object> conf;

  private final FileSystem fs;
  private final Path path;
  private final TextPosition resumeAt;
  private final Deque<Line> pushedBack = new ArrayDeque<>();
  private @Nullable FSDataInputStream stream;
  private @Nullable DecompressingInput content;
  private @Nullable LineScanner scanner;

  /** The position after the last line that was read. */
  private TextPosition offset;

  private long lineNumber;

  /** The stream and length that the spout set, or null if this reader opens the file itself. */
  private @Nullable ReadableRange range;

  /**
   * The position at which a later read resumes. It stays before a last record that has no line end,
   * because the file may grow.
   */
  private TextPosition checkpoint;

  /** Where the current CSV header begins, or null if it is the file's first header. */
  private @Nullable TextPosition laterHeader;

  /** The value of {@link #laterHeader} at the checkpoint. */
  private @Nullable TextPosition checkpointHeader;

  /** Whether reading has reached a last record that lacks its end. */
  private boolean atUnterminatedRecord;

  LineReader(FileSystem fs, Path path, Map<String, Object> conf, String startOffset) {
    this.fs = fs;
    this.path = path;
    this.conf = conf;
    this.resumeAt = TextPosition.parse(startOffset);
    this.offset = resumeAt;
    this.checkpoint = resumeAt;
    this.laterHeader = TextPosition.headerIn(startOffset);
    this.checkpointHeader = laterHeader;
  }

  static Charset charset(Map<String, Object> conf) {
    String name = requireNonNullElse(new Settings(conf).text(TextFileReader.CHARSET), "UTF-8");
    try {
      return Charset.forName(name);
    } catch (IllegalArgumentException e) {
      throw new FatalConnectorException(
          "there is no charset \"" + name + "\"; try UTF-8, windows-1252 or ISO-8859-1");
    }
  }

  /** Returns the names that the spout passes under {@link Configs#OUTPUT_FIELDS}. */
  final List<String> outputFields() {
    if (!(conf.get(Configs.OUTPUT_FIELDS) instanceof List<?> names)) {
      throw new FatalConnectorException(
          getClass().getSimpleName()
              + " needs a list of field names under "
              + Configs.OUTPUT_FIELDS);
    }
    return names.stream().map(String::valueOf).toList();
  }

  /** Makes the reader use the spout's open stream, and stop at the length that the spout saw. */
  final void limitTo(ReadableRange readable) {
    range = readable;
  }

  final boolean isResumed() {
    return resumeAt.chars() > 0 || resumeAt.bytes() > 0;
  }

  /** Returns the scanner. The file must be open. */
  final LineScanner scanner() {
    return requireNonNull(scanner);
  }

  /** Whether the file starts with a header, which is then read even when resuming. */
  boolean hasHeader() {
    return false;
  }

  /** Called once when the file is open, before the reader skips to its resume offset. */
  void readHeader() throws IOException, ParseException {}

  /** Reads the header that {@link #recordLaterHeader} recorded, when resuming below that header. */
  void readLaterHeader() throws IOException, ParseException {}

  /** Records that a new header begins at a position. All later offsets include that position. */
  final void recordLaterHeader(TextPosition start) {
    laterHeader = start;
  }

  /** Returns the next record's values, or null at the end. */
  abstract @Nullable List<Object> readRecord() throws IOException, ParseException;

  @Override
  public @Nullable List<Object> next() throws IOException, ParseException {
    if (scanner == null) {
      open();
    }
    try {
      return readRecord();
    } finally {
      if (!atUnterminatedRecord && isBetweenLines()) {
        checkpoint = offset;
        checkpointHeader = laterHeader;
      }
    }
  }

  /**
   * Whether every record in the lines read so far has been returned, so that the checkpoint may
   * advance.
   */
  boolean isBetweenLines() {
    return true;
  }

  /**
   * Notes that the file's last record lacks its end, and returns whether the record counts as
   * complete anyway. If not, the caller must leave it unread.
   */
  final boolean acceptUnterminatedRecord() throws IOException {
    atUnterminatedRecord = true;
    return range == null || range.endCheck().isLastRecordComplete();
  }

  private void open() throws IOException, ParseException {
    try {
      stream = range == null ? FileSystems.read(fs, path) : null;
      content =
          range == null
              ? new DecompressingInput(requireNonNull(stream), path.getName(), Long.MAX_VALUE)
              : new DecompressingInput(range.stream(), path.getName(), range.length());
      LineScanner opened =
          new LineScanner(
              content, charset(conf), ConnectorConfig.maxRecordBytes(conf), hasHeader());
      if (opened.isBinary()) {
        throw new DamagedFileException("the file is binary data, not text");
      }
      scanner = opened;
      if (new Settings(conf).flag(Configs.FOLLOW, false)) {
        opened.skipLeadingNuls();
      }
      readHeader();
      if (laterHeader != null) {
        skipTo(laterHeader);
        readLaterHeader();
      }
      if (isResumed()) {
        skipTo(resumeAt);
      }
    } catch (DamagedFileException e) {
      throw new ParseException(Causes.describe(e), null);
    }
  }

  private void skipTo(TextPosition target) throws IOException, DamagedFileException {
    pushedBack.removeIf(line -> line.end().bytes() <= target.bytes());
    scanner().skipTo(target);
    offset = target.bytes() > offset.bytes() ? target : offset;
  }

  /**
   * Reads the first line of a record, and takes its number as the record's. Returns null at the
   * end.
   */
  final @Nullable Line readFirstLine() throws IOException, ParseException {
    lineNumber = offset.lines() + 1;
    Line line = readNextLine();
    if (line != null) {
      lineNumber = line.number();
    }
    return line;
  }

  /**
   * Reads a record as {@link LineScanner#nextObject} does. It returns null if there is no format.
   */
  final @Nullable RawMessage readRawObject(@Nullable JsonLineFormat format, boolean checksBrackets)
      throws IOException {
    RawMessage message =
        format == null || !pushedBack.isEmpty()
            ? null
            : scanner().nextObject(format, checksBrackets);
    if (message != null) {
      offset = scanner().offset();
      lineNumber = offset.lines();
    }
    return message;
  }

  /** As {@link #readFirstLine}, but skips blank lines. */
  final @Nullable Line readFirstNonBlankLine() throws IOException, ParseException {
    Line line = readFirstLine();
    while (line != null && line.isBlank()) {
      line = readFirstLine();
    }
    return line;
  }

  /** Reads a line without changing the record's line number. Returns null at the end. */
  final @Nullable Line readNextLine() throws IOException, ParseException {
    try {
      Line line = pushedBack.isEmpty() ? requireNonNull(scanner).next() : pushedBack.remove();
      if (line == null || (line.ending().isEmpty() && !acceptUnterminatedRecord())) {
        return null;
      }
      offset = line.end();
      return line;
    } catch (DamagedFileException e) {
      throw new ParseException(Causes.describe(e), null);
    }
  }

  /** Returns a line's text, or throws if it could not be decoded. */
  static String textOf(Line line) throws RecordParseException {
    DamagedRecordException problem = line.problem();
    if (problem != null) {
      throw new RecordParseException(Causes.describe(problem), problem.payload());
    }
    return line.text();
  }

  /** Returns the position after the last line that was read. */
  final TextPosition position() {
    return offset;
  }

  /** Moves back to the end of {@code last}, and pushes back the lines that were read after it. */
  final void rewind(Line last, List<Line> after) {
    for (int i = after.size() - 1; i >= 0; i--) {
      pushedBack.push(after.get(i));
    }
    offset = last.end();
    atUnterminatedRecord = false;
  }

  /** Sets the line number that is reported for the current record or error. */
  final void setLineNumber(long line) {
    lineNumber = line;
  }

  @Override
  public Path getFilePath() {
    return path;
  }

  @Override
  public FileOffset getFileOffset() {
    return offsetFor(checkpoint);
  }

  FileOffset offsetFor(TextPosition betweenLines) {
    return new TextOffset(betweenLines, checkpointHeader);
  }

  @Override
  public long getLineNumber() {
    return lineNumber;
  }

  @Override
  public void close() {
    try {
      if (content != null) {
        content.close();
      }
      if (stream != null) {
        stream.close();
      }
    } catch (IOException e) {
      LOG.debug("Closing {} failed", path, e);
    }
  }
}
