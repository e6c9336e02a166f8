package io.downspout.hdfs.bolt;

import io.downspout.hdfs.internal.sink.layout.AvroLayout;
import io.downspout.hdfs.internal.sink.layout.Layout;
import org.apache.avro.Schema;
import org.apache.hadoop.conf.Configuration;
import org.jspecify.annotations.Nullable;

/** Writes the Avro record in each tuple's first field, to a file for each schema. */
public class AvroGenericRecordBolt extends FileBolt<AvroGenericRecordBolt> {
  private static final long serialVersionUID = 1L;

  private @Nullable Schema schema;
  private String codec = "null";

  /** Creates a bolt. It needs at least {@link #withFsUrl}. */
  public AvroGenericRecordBolt() {}

  /**
   * Writes the tuple's named fields as a record of this schema instead. A value that does not fit
   * makes a dead letter.
   */
  public AvroGenericRecordBolt withSchema(Schema schema) {
    this.schema = schema;
    return this;
  }

  /**
   * Names an Avro codec: deflate, bzip2, or with its library snappy, zstandard or xz. Default:
   * none.
   */
  public AvroGenericRecordBolt withCompressionCodec(String codec) {
    this.codec = codec;
    return this;
  }

  @Override
  Layout layout(Configuration hadoop) {
    return AvroLayout.of(schema, times, codec);
  }
}
