package io.downspout.hdfs.bolt;

import io.downspout.connector.FatalConnectorException;
import io.downspout.hdfs.bolt.format.DefaultFileNameFormat;
import io.downspout.hdfs.internal.sink.layout.Layout;
import io.downspout.hdfs.internal.sink.layout.ParquetLayout;
import org.apache.avro.Schema;
import org.apache.hadoop.conf.Configuration;
import org.jspecify.annotations.Nullable;

/**
 * Writes the Avro record in each tuple's first field to Parquet files, each of which appears whole
 * when it rotates. A tuple is acked once it is in the spool. It needs {@code
 * org.apache.parquet:parquet-avro} on the class path.
 */
public class ParquetBolt extends FileBolt<ParquetBolt> {
  private static final long serialVersionUID = 1L;

  private @Nullable Schema schema;
  private String codec = "snappy";

  /** Creates a bolt. It needs at least {@link #withFsUrl}. */
  public ParquetBolt() {
    fileNameFormat = new DefaultFileNameFormat().withExtension(".parquet");
  }

  /**
   * Writes the tuple's named fields as the columns of this schema instead. A value that does not
   * fit makes a dead letter.
   */
  public ParquetBolt withSchema(Schema schema) {
    this.schema = schema;
    return this;
  }

  /** Names the compression: none, snappy, gzip or zstd. Default: snappy. */
  public ParquetBolt withCompressionCodec(String codec) {
    this.codec = codec;
    return this;
  }

  @Override
  Layout layout(Configuration hadoop) {
    try {
      return ParquetLayout.of(schema, times, codec, hadoop);
    } catch (NoClassDefFoundError e) {
      throw new FatalConnectorException(
          "writing Parquet needs the dependency org.apache.parquet:parquet-avro", e);
    }
  }
}
