package io.downspout.hdfs.internal.sink.layout;

import static java.util.Objects.requireNonNull;

import io.downspout.connector.FatalConnectorException;
import io.downspout.connector.TimeSettings;
import io.downspout.connector.internal.error.OptionalLibrary;
import io.downspout.hadoopfs.internal.ShortDigest;
import io.downspout.hdfs.bolt.format.SequenceFormat;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.io.SequenceFile;
import org.apache.storm.tuple.Tuple;

/**
 * Creates a file format again from the id and the {@linkplain OutputFormat#settings settings} that
 * a write-ahead log has stored. A bolt thus publishes the rows that a bolt with another format has
 * left. The result only writes files, and encodes no tuples. The methods are stateless.
 */
public final class StoredFormats {
  static final String CODEC = "codec";
  static final String COMPRESSION_TYPE = "compression-type";

  private static final String PARQUET_PREFIX = "parquet.";

  /** Matches the Parquet settings that are safe to store. Others may hold keys, or name classes. */
  private static final Pattern STORED_PARQUET_SETTING =
      Pattern.compile(
          "(avro\\.(write|add)-|block\\.|page\\.|bloom\\.|dictionary\\.|enable\\.|writer\\.|statistics\\.|column\\.?(index|statistics)|compression\\.).*");

  /** Holds a digest of the other Parquet settings, if there are any. */
  private static final String OTHER_PARQUET_SETTINGS = "other-parquet-settings";

  private StoredFormats() {}

  /** Returns the user's Parquet settings as a log stores them. */
  static Map<String, String> parquetSettingsIn(Configuration hadoop) {
    Map<String, String> stored = new TreeMap<>();
    Map<String, String> others = new TreeMap<>();
    hadoop
        .getPropsWithPrefix(PARQUET_PREFIX)
        .forEach(
            (key, value) ->
                (STORED_PARQUET_SETTING.matcher(key).matches() ? stored : others)
                    .put(PARQUET_PREFIX + key, value));
    if (!others.isEmpty()) {
      stored.put(OTHER_PARQUET_SETTINGS, ShortDigest.of(others.keySet().toString()));
    }
    return stored;
  }

  /**
   * Returns the format, or throws a {@link FatalConnectorException} that says what it lacks.
   *
   * @param hadoop the configuration of the bolt that is to publish the rows
   * @param isSameBolt whether that bolt wrote them, so that its new settings may stand in for those
   *     that were not stored
   */
  public static OutputFormat create(
      String id, Map<String, String> settings, Configuration hadoop, boolean isSameBolt) {
    String codec = settings.get(CODEC);
    String[] words = id.split(" ", -1);
    Layout layout =
        switch (words[0]) {
          case "text" -> {
            Layout lines = Layout.text(tuple -> new byte[0], codec, hadoop);
            yield words.length > 1 ? HeaderLayout.withHeader(lines) : lines;
          }
          case "avro" ->
              AvroLayout.of(new Columns(null, TimeSettings.DEFAULT), requireNonNull(codec));
          case "parquet" -> {
            OptionalLibrary.PARQUET.require();
            yield ParquetLayout.of(
                new Columns(null, TimeSettings.DEFAULT),
                requireNonNull(codec),
                withParquetSettings(hadoop, settings, isSameBolt));
          }
          case "sequence" ->
              SequenceLayout.of(
                  new ClassesOnly(classNamed(words[1], hadoop), classNamed(words[2], hadoop)),
                  SequenceFile.CompressionType.valueOf(
                      requireNonNull(settings.get(COMPRESSION_TYPE))),
                  requireNonNull(codec),
                  hadoop);
          default -> throw new FatalConnectorException("this version has no format " + id);
        };
    return layout.format();
  }

  private static Configuration withParquetSettings(
      Configuration own, Map<String, String> stored, boolean isSameBolt) {
    String others = stored.get(OTHER_PARQUET_SETTINGS);
    if (others != null && !isSameBolt) {
      throw new FatalConnectorException("they need Parquet settings that only their own job has");
    }
    Configuration hadoop = new Configuration(own);
    own.getPropsWithPrefix(PARQUET_PREFIX).keySet().stream()
        .filter(key -> others == null || STORED_PARQUET_SETTING.matcher(key).matches())
        .forEach(key -> hadoop.unset(PARQUET_PREFIX + key));
    stored.forEach(
        (key, value) -> {
          if (key.startsWith(PARQUET_PREFIX)
              && STORED_PARQUET_SETTING.matcher(key.substring(PARQUET_PREFIX.length())).matches()) {
            hadoop.set(key, value);
          }
        });
    return hadoop;
  }

  private static Class<?> classNamed(String name, Configuration hadoop) {
    try {
      return Class.forName(name, false, hadoop.getClassLoader());
    } catch (ClassNotFoundException e) {
      throw new FatalConnectorException("the class " + name + " is not on the class path", e);
    }
  }

  /** Gives the classes for a SequenceFile's header. The rows are already encoded. */
  private record ClassesOnly(Class<?> keyClass, Class<?> valueClass) implements SequenceFormat {
    @Override
    public Object key(Tuple tuple) {
      throw new UnsupportedOperationException("the rows are already encoded");
    }

    @Override
    public Object value(Tuple tuple) {
      return key(tuple);
    }
  }
}
