package io.downspout.hdfs.spout;

import io.downspout.connector.FatalConnectorException;
import io.downspout.connector.internal.cause.Causes;
import io.downspout.connector.internal.error.OptionalLibrary;
import io.downspout.connector.internal.text.Spelling;
import io.downspout.hadoopfs.internal.ShortDigest;
import io.downspout.hdfs.spout.internal.DamagedFileException;
import io.downspout.hdfs.spout.internal.DamagedRecordException;
import io.downspout.hdfs.spout.internal.ReadableRange;
import io.downspout.hdfs.spout.internal.folder.FileRecords;
import io.downspout.hdfs.spout.internal.lock.LockEntry;
import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.storm.tuple.Fields;
import org.jspecify.annotations.Nullable;

/**
 * Creates a {@link FileReader} of the configured type for each file. It adapts the reader to {@link
 * FileRecords}, so that the internal packages need not depend on this one. {@link SpoutSettings}
 * creates the factory when a task opens, and the source's thread uses it.
 */
final class FileReaderFactory implements FileRecords.Opener {
  private static final Map<String, Class<? extends FileReader>> BUILT_IN =
      new TreeMap<>(
          Map.of(
              Configs.TEXT,
              TextFileReader.class,
              Configs.CSV,
              CsvFileReader.class,
              Configs.SEQ,
              SequenceFileReader.class,
              Configs.AVRO,
              AvroFileReader.class,
              Configs.JSON_LINES,
              JsonLinesFileReader.class,
              Configs.JSON,
              JsonFileReader.class,
              Configs.PARQUET,
              ParquetFileReader.class));

  private final Map<String, Object> conf;
  private final java.lang.reflect.Constructor<? extends FileReader> fromStart;
  private final java.lang.reflect.Constructor<? extends FileReader> fromOffset;

  FileReaderFactory(String type, Map<String, Object> conf, Fields fields) {
    this.conf = conf;
    try {
      Class<? extends FileReader> reader = BUILT_IN.get(type.toLowerCase(Locale.ROOT));
      if (reader == null) {
        reader =
            Class.forName(type, true, Thread.currentThread().getContextClassLoader())
                .asSubclass(FileReader.class);
      }
      if (reader == ParquetFileReader.class) {
        OptionalLibrary.PARQUET.require();
      }
      if (reader == TextFileReader.class && fields.size() != 1) {
        throw new FatalConnectorException(
            "the text reader gives one field, but the output fields are " + fields);
      }
      fromStart = reader.getConstructor(FileSystem.class, Path.class, Map.class);
      fromOffset = reader.getConstructor(FileSystem.class, Path.class, Map.class, String.class);
    } catch (ClassNotFoundException e) {
      throw new FatalConnectorException(
          "the reader type \""
              + type
              + "\" is neither built in nor a class"
              + Spelling.suggest(type, BUILT_IN.keySet()));
    } catch (NoSuchMethodException | ClassCastException e) {
      throw new FatalConnectorException(
          type
              + " must implement "
              + FileReader.class.getName()
              + ", with public constructors (FileSystem, Path, Map) and (FileSystem, Path, Map,"
              + " String)");
    }
    // This throws for an unknown charset now, and not at the first file.
    LineReader.charset(conf);
  }

  @Override
  public boolean readsLines() {
    return LineReader.class.isAssignableFrom(fromStart.getDeclaringClass());
  }

  @Override
  public String numbering() {
    return ShortDigest.of(
        fromStart.getName()
            + " "
            + conf.getOrDefault(CsvFileReader.HEADER, true)
            + " "
            + conf.getOrDefault(CsvFileReader.SKIP_LINES, 0));
  }

  @Override
  public FileRecords open(FileSystem fs, Path file, String offset, ReadableRange range)
      throws IOException, DamagedFileException {
    try {
      FileReader reader =
          offset.equals(LockEntry.START)
              ? fromStart.newInstance(fs, file, conf)
              : fromOffset.newInstance(fs, file, conf, offset);
      if (reader instanceof LineReader lines) {
        lines.limitTo(range);
      }
      return new ReaderAdapter(reader);
    } catch (InvocationTargetException e) {
      if (e.getCause() instanceof IOException cause) {
        throw cause;
      }
      if (e.getCause() instanceof FatalConnectorException cause) {
        throw cause;
      }
      if (Causes.isOutOfDescriptors(e)) {
        throw new IOException(e);
      }
      throw new DamagedFileException(Causes.describe(e));
    } catch (ReflectiveOperationException e) {
      throw new FatalConnectorException("cannot create a " + fromStart.getName(), e);
    }
  }

  /**
   * Presents a reader as {@link FileRecords}, and translates its exceptions to the internal ones.
   */
  private record ReaderAdapter(FileReader reader) implements FileRecords {
    @Override
    public @Nullable List<Object> next()
        throws IOException, DamagedFileException, DamagedRecordException {
      try {
        return reader.next();
      } catch (RecordParseException e) {
        throw new DamagedRecordException(Causes.describe(e), e.payload());
      } catch (ParseException e) {
        throw new DamagedFileException(Causes.describe(e));
      }
    }

    @Override
    public Object offset() {
      return reader.getFileOffset().clone();
    }

    @Override
    public @Nullable String type() {
      return reader instanceof ContainerReader container ? container.type() : null;
    }

    @Override
    public long lineNumber() {
      return reader.getLineNumber();
    }

    @Override
    public void close() {
      reader.close();
    }
  }
}
