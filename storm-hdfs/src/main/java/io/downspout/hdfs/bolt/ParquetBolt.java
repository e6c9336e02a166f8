package io.downspout.hdfs.bolt;

import io.downspout.connector.internal.error.OptionalLibrary;
import io.downspout.hdfs.bolt.format.DefaultFileNameFormat;
import io.downspout.hdfs.internal.sink.layout.Columns;
import io.downspout.hdfs.internal.sink.layout.FormatProbe;
import io.downspout.hdfs.internal.sink.layout.Layout;
import io.downspout.hdfs.internal.sink.layout.ParquetLayout;
import org.apache.avro.Schema;
import org.apache.hadoop.conf.Configuration;
import org.jspecify.annotations.Nullable;

/**
 * A bolt that writes Parquet files, by default of the Avro record in each tuple's first field. A
 * tuple is acked once it is in a write-ahead log in the output folder. Each file appears whole when
 * it rotates. The bolt needs the dependency {@code io.downspout:storm-parquet}.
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
   * Makes the bolt write each tuple's named fields as the columns of this schema, rather than take
   * a record from the first field. A tuple with a value that does not fit becomes a dead letter.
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
    OptionalLibrary.PARQUET.require();
    // The probe writes samples with schemas of its own, so its layout is made without the user's.
    FormatProbe.run(ParquetLayout.of(new Columns(null, times), codec, hadoop).format(), codec);
    return ParquetLayout.of(columns(schema), codec, hadoop);
  }
}
