package io.downspout.hdfs.internal.sink.layout;

import io.downspout.avro.internal.AvroTypes;
import java.util.stream.IntStream;
import org.apache.avro.Schema;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.avro.AvroSchemaConverter;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.api.WriteSupport;
import org.apache.parquet.io.OutputFile;
import org.apache.parquet.schema.GroupType;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.Type;

/**
 * Builds the Parquet library's writer for rows in Avro's binary encoding, and converts their
 * schema. {@link ParquetLayout} makes one for each file. The library's own Avro builder would write
 * timestamps in nanoseconds as bare integers.
 */
final class ParquetWriterBuilder extends ParquetWriter.Builder<Object, ParquetWriterBuilder> {
  private final Schema schema;
  private final boolean hasFixedDecimals;

  ParquetWriterBuilder(OutputFile file, Schema schema, boolean hasFixedDecimals) {
    super(file);
    this.schema = schema;
    this.hasFixedDecimals = hasFixedDecimals;
  }

  @Override
  protected ParquetWriterBuilder self() {
    return this;
  }

  @Override
  @SuppressWarnings("deprecation")
  protected WriteSupport<Object> getWriteSupport(Configuration settings) {
    AvroSchemaConverter converter = new AvroSchemaConverter(settings);
    MessageType converted = converter.convert(schema);
    MessageType type =
        new MessageType(converted.getName(), withLocalTimes(converted).asGroupType().getFields());
    String text = schema.toString();
    // The converter does not know nanoseconds. Converting again with microseconds shows which
    // columns are timestamps.
    if (text.contains("timestamp-nanos")) {
      Schema inMicros = AvroTypes.parse(text.replace("timestamp-nanos", "timestamp-micros"));
      type =
          new MessageType(
              type.getName(),
              withNanos(type, converter.convert(inMicros)).asGroupType().getFields());
    }
    return new BinaryAvroWriteSupport(
        hasFixedDecimals ? FixedDecimals.applyTo(type) : type, schema);
  }

  /**
   * Annotates the columns that are timestamps in nanoseconds. Those are the columns that have no
   * logical type in {@code type}, but are timestamps in the same schema converted with
   * microseconds.
   */
  private static Type withNanos(Type type, Type inMicros) {
    if (!type.isPrimitive()) {
      GroupType group = type.asGroupType();
      return group.withNewFields(
          IntStream.range(0, group.getFieldCount())
              .mapToObj(i -> withNanos(group.getType(i), inMicros.asGroupType().getType(i)))
              .toList());
    }
    return type.getLogicalTypeAnnotation() == null
            && inMicros.getLogicalTypeAnnotation()
                instanceof LogicalTypeAnnotation.TimestampLogicalTypeAnnotation time
        ? type.asPrimitiveType()
            .withLogicalTypeAnnotation(
                LogicalTypeAnnotation.timestampType(
                    time.isAdjustedToUTC(), LogicalTypeAnnotation.TimeUnit.NANOS))
        : type;
  }

  /** Marks each time of day as having no zone. The converter says that it is in UTC. */
  private static Type withLocalTimes(Type type) {
    if (!type.isPrimitive()) {
      return type.asGroupType()
          .withNewFields(
              type.asGroupType().getFields().stream()
                  .map(ParquetWriterBuilder::withLocalTimes)
                  .toList());
    }
    return type.getLogicalTypeAnnotation()
            instanceof LogicalTypeAnnotation.TimeLogicalTypeAnnotation time
        ? type.asPrimitiveType()
            .withLogicalTypeAnnotation(LogicalTypeAnnotation.timeType(false, time.getUnit()))
        : type;
  }
}
