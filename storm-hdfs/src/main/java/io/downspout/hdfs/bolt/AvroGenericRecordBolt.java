package io.downspout.hdfs.bolt;

import io.downspout.hdfs.internal.sink.layout.AvroLayout;
import io.downspout.hdfs.internal.sink.layout.Layout;
import org.apache.avro.Schema;
import org.apache.hadoop.conf.Configuration;
import org.jspecify.annotations.Nullable;

/**
 * A bolt that writes Avro container files. By default it writes the Avro record in each tuple's
 * first field, and records with different schemas go to different files.
 */
public class AvroGenericRecordBolt extends FileBolt<AvroGenericRecordBolt> {
  private static final long serialVersionUID = 1L;

  private @Nullable Schema schema;
  private String codec = "null";

  /** Creates a bolt. It needs at least {@link #withFsUrl}. */
  public AvroGenericRecordBolt() {}

  /**
   * Makes the bolt build a record of this schema from each tuple's named fields, rather than take a
   * record from the first field. A tuple with a value that does not fit becomes a dead letter.
   */
  public AvroGenericRecordBolt withSchema(Schema schema) {
    this.schema = schema;
    return this;
  }

  /**
   * Sets the Avro codec: deflate, bzip2, snappy, zstandard or xz. The last three need their
   * libraries on the class path. Default: none.
   */
  public AvroGenericRecordBolt withCompressionCodec(String codec) {
    this.codec = codec;
    return this;
  }

  @Override
  Layout layout(Configuration hadoop) {
    return AvroLayout.of(columns(schema), codec);
  }
}
