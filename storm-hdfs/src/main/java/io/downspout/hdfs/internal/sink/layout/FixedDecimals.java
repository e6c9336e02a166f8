package io.downspout.hdfs.internal.sink.layout;

import io.downspout.record.internal.row.RowCursor;
import java.math.BigInteger;
import org.apache.parquet.schema.LogicalTypeAnnotation.DecimalLogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;
import org.apache.parquet.schema.Types;

/**
 * Functions that store decimals of up to 18 digits in Parquet as fixed-length byte arrays. That is
 * the only form which both Spark and {@code AvroParquetReader} can read. Spark cannot read them as
 * Avro has them, with a length for each value, and {@code AvroParquetReader} cannot read them as
 * integers. The Avro schema in the footer still says {@code bytes}, so that reader gives a {@code
 * ByteBuffer}.
 */
final class FixedDecimals {
  /**
   * The most digits of a fixed-length decimal. Spark can read longer decimals with a variable
   * length.
   */
  static final int MAX_DIGITS = 18;

  private FixedDecimals() {}

  /**
   * Returns a schema in which each decimal of up to 18 digits has a fixed length: the fewest bytes
   * that hold its precision.
   */
  static MessageType applyTo(MessageType schema) {
    return new MessageType(
        schema.getName(), schema.getFields().stream().map(FixedDecimals::fixed).toList());
  }

  private static Type fixed(Type type) {
    if (!type.isPrimitive()) {
      return type.asGroupType()
          .withNewFields(
              type.asGroupType().getFields().stream().map(FixedDecimals::fixed).toList());
    }
    return type.asPrimitiveType().getPrimitiveTypeName() == PrimitiveTypeName.BINARY
            && type.getLogicalTypeAnnotation() instanceof DecimalLogicalTypeAnnotation decimal
            && decimal.getPrecision() <= MAX_DIGITS
        ? Types.primitive(PrimitiveTypeName.FIXED_LEN_BYTE_ARRAY, type.getRepetition())
            .length(BigInteger.TEN.pow(decimal.getPrecision()).bitLength() / Byte.SIZE + 1)
            .as(decimal)
            .named(type.getName())
        : type;
  }

  /** Reads a decimal from a row, and fills an array with its big-endian two's complement. */
  static byte[] read(RowCursor row, byte[] into) {
    long unscaled = row.readUnscaled((int) row.readVarLong());
    for (int i = into.length - 1; i >= 0; i--, unscaled >>= Byte.SIZE) {
      into[i] = (byte) unscaled;
    }
    if (unscaled != (into[0] < 0 ? -1 : 0)) {
      throw new IllegalArgumentException("a decimal has more digits than its column holds");
    }
    return into;
  }
}
