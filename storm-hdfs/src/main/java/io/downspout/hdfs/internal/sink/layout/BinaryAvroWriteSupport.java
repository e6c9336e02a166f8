package io.downspout.hdfs.internal.sink.layout;

import static java.util.Objects.requireNonNull;

import io.downspout.connector.BadRecordException;
import io.downspout.record.internal.row.RowCursor;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.UUID;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.parquet.avro.AvroWriteSupport;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.io.api.RecordConsumer;
import org.apache.parquet.schema.GroupType;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.Type;
import org.jspecify.annotations.Nullable;

/**
 * Feeds rows in Avro's binary encoding to the Parquet library's writer, without decoding a row or a
 * value into an object. The constructor compiles the schema into a tree of functions, each of which
 * copies one value. The footer is that of Parquet's own Avro support.
 *
 * <p>{@link ParquetWriterBuilder} makes one for each file, and one thread uses it.
 */
final class BinaryAvroWriteSupport extends AvroWriteSupport<Object> {

  /** Reads one value from a row, and passes it to Parquet. */
  private interface ValueCopier {
    void copy(RowCursor row, RecordConsumer out);
  }

  private static final ValueCopier NOTHING = (row, out) -> {};

  private final ValueCopier fields;
  private @Nullable RecordConsumer consumer;

  BinaryAvroWriteSupport(MessageType type, Schema schema) {
    super(type, schema, GenericData.get());
    fields = fieldsOf(schema, type);
  }

  @Override
  public void prepareForWrite(RecordConsumer recordConsumer) {
    consumer = recordConsumer;
  }

  @Override
  public void write(Object row) {
    RecordConsumer out = requireNonNull(consumer);
    out.startMessage();
    fields.copy((RowCursor) row, out);
    out.endMessage();
  }

  /** Returns the copier of a record's fields. A field that can only be null has no column. */
  private static ValueCopier fieldsOf(Schema record, GroupType group) {
    ValueCopier[] copiers =
        record.getFields().stream()
            .filter(field -> field.schema().getType() != Schema.Type.NULL)
            .map(field -> field(field.schema(), group, group.getFieldIndex(field.name())))
            .toArray(ValueCopier[]::new);
    return (row, out) -> {
      for (ValueCopier copier : copiers) {
        copier.copy(row, out);
      }
    };
  }

  /**
   * Returns the copier of one field. Parquet stores null by leaving the field out. Any union other
   * than null and one type becomes a group with a field for each branch.
   */
  private static ValueCopier field(Schema schema, GroupType parent, int index) {
    Type type = parent.getType(index);
    if (!schema.isUnion()) {
      return named(parent, index, value(schema, type));
    }
    List<Schema> nonNullBranches =
        schema.getTypes().stream().filter(branch -> branch.getType() != Schema.Type.NULL).toList();
    ValueCopier[] branches =
        schema.getTypes().stream()
            .map(
                branch ->
                    !nonNullBranches.contains(branch)
                        ? NOTHING
                        : nonNullBranches.size() == 1 && schema.isNullable()
                            ? field(branch, parent, index)
                            : named(
                                parent,
                                index,
                                group(
                                    field(
                                        branch,
                                        type.asGroupType(),
                                        nonNullBranches.indexOf(branch)))))
            .toArray(ValueCopier[]::new);
    return (row, out) -> branches[(int) row.readVarLong()].copy(row, out);
  }

  private static ValueCopier named(GroupType parent, int index, ValueCopier value) {
    String name = parent.getFieldName(index);
    return (row, out) -> {
      out.startField(name, index);
      value.copy(row, out);
      out.endField(name, index);
    };
  }

  private static ValueCopier group(ValueCopier content) {
    return (row, out) -> {
      out.startGroup();
      content.copy(row, out);
      out.endGroup();
    };
  }

  private static ValueCopier value(Schema schema, Type type) {
    return switch (schema.getType()) {
      case BOOLEAN -> (row, out) -> out.addBoolean(row.readLittleEndian(1) != 0);
      case INT -> (row, out) -> out.addInteger((int) row.readVarLong());
      case LONG -> (row, out) -> out.addLong(row.readVarLong());
      case FLOAT ->
          (row, out) -> out.addFloat(Float.intBitsToFloat((int) row.readLittleEndian(Float.BYTES)));
      case DOUBLE ->
          (row, out) -> out.addDouble(Double.longBitsToDouble(row.readLittleEndian(Double.BYTES)));
      case BYTES -> bytes(type.asPrimitiveType());
      case STRING ->
          type.getLogicalTypeAnnotation() instanceof LogicalTypeAnnotation.UUIDLogicalTypeAnnotation
              ? BinaryAvroWriteSupport::uuid
              : (row, out) -> out.addBinary(readBinary(row, (int) row.readVarLong()));
      case FIXED -> (row, out) -> out.addBinary(readBinary(row, schema.getFixedSize()));
      case ENUM -> {
        List<Binary> symbols = schema.getEnumSymbols().stream().map(Binary::fromString).toList();
        yield (row, out) -> out.addBinary(symbols.get((int) row.readVarLong()));
      }
      case RECORD -> group(fieldsOf(schema, type.asGroupType()));
      case ARRAY ->
          repeated(
              type.asGroupType(), item(schema.getElementType(), type.asGroupType().getType(0)));
      case MAP -> {
        GroupType pair = type.asGroupType().getType(0).asGroupType();
        ValueCopier key = field(Schema.create(Schema.Type.STRING), pair, 0);
        ValueCopier item = field(schema.getValueType(), pair, 1);
        yield repeated(
            type.asGroupType(),
            group(
                (row, out) -> {
                  key.copy(row, out);
                  item.copy(row, out);
                }));
      }
      default -> throw new IllegalArgumentException("Parquet has no column for " + schema);
    };
  }

  /** Returns the copier of Avro bytes. Only a decimal among them has a fixed-length column. */
  private static ValueCopier bytes(PrimitiveType type) {
    if (type.getPrimitiveTypeName() == PrimitiveType.PrimitiveTypeName.BINARY) {
      return (row, out) -> out.addBinary(readBinary(row, (int) row.readVarLong()));
    }
    byte[] fixed = new byte[type.getTypeLength()];
    return (row, out) -> out.addBinary(Binary.fromReusedByteArray(FixedDecimals.read(row, fixed)));
  }

  /**
   * Returns the copier of a list's item. The old list structure, which a Hadoop setting selects,
   * repeats the item itself, and so cannot hold null.
   */
  private static ValueCopier item(Schema schema, Type repeated) {
    if (repeated.getName().equals("list")) {
      return group(field(schema, repeated.asGroupType(), 0));
    }
    if (schema.isUnion()) {
      ValueCopier[] branches =
          schema.getTypes().stream()
              .<ValueCopier>map(
                  branch ->
                      branch.getType() == Schema.Type.NULL
                          ? BinaryAvroWriteSupport::refuseNull
                          : value(branch, repeated))
              .toArray(ValueCopier[]::new);
      return (row, out) -> branches[(int) row.readVarLong()].copy(row, out);
    }
    return value(schema, repeated);
  }

  private static ValueCopier repeated(GroupType list, ValueCopier item) {
    String name = list.getFieldName(0);
    return group(
        (row, out) -> {
          long count = row.readBlockCount();
          if (count > 0) {
            out.startField(name, 0);
            for (; count > 0; count = row.readBlockCount()) {
              for (long i = 0; i < count; i++) {
                item.copy(row, out);
              }
            }
            out.endField(name, 0);
          }
        });
  }

  private static void uuid(RowCursor row, RecordConsumer out) {
    UUID id = UUID.fromString(readBinary(row, (int) row.readVarLong()).toStringUsingUTF8());
    out.addBinary(
        Binary.fromConstantByteArray(
            ByteBuffer.allocate(2 * Long.BYTES)
                .putLong(id.getMostSignificantBits())
                .putLong(id.getLeastSignificantBits())
                .array()));
  }

  private static void refuseNull(RowCursor row, RecordConsumer out) {
    throw new BadRecordException(
        "a list cannot hold null under parquet.avro.write-old-list-structure");
  }

  private static Binary readBinary(RowCursor row, int length) {
    return Binary.fromReusedByteArray(row.bytes(), row.skip(length), length);
  }
}
