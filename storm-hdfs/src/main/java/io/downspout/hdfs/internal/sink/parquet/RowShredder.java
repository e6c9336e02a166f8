package io.downspout.hdfs.internal.sink.parquet;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.downspout.record.internal.row.RowCursor;
import io.downspout.record.internal.type.LogicalType;
import io.downspout.record.internal.type.RowType;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.schema.GroupType;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;

/**
 * Cuts encoded rows into columns, with the repetition and definition levels by which Parquet stores
 * nesting. The constructor compiles the row type and its Parquet schema into a tree of nodes, each
 * of which reads one value from a row. It belongs to one {@link ParquetPageWriter}.
 */
final class RowShredder {
  private static final int NO_UNION = -1;

  /** Reads a value that is present, and adds it to its columns at a repetition level. */
  private interface Shred {
    void add(RowCursor row, int repetition);
  }

  /** One field of the Parquet schema, with the columns below it. */
  private static final class Node {
    private final Shred present;
    private final ColumnWriter[] columns;

    /** The definition level of the field's parent, which its columns get if it is null. */
    private final int parentLevel;

    /** The index of null in the union that the field is, or {@link #NO_UNION}. */
    private final int nullBranch;

    Node(Shred present, ColumnWriter[] columns, int parentLevel, int nullBranch) {
      this.present = present;
      this.columns = columns;
      this.parentLevel = parentLevel;
      this.nullBranch = nullBranch;
    }

    void add(RowCursor row, int repetition) {
      if (nullBranch != NO_UNION && row.readVarLong() == nullBranch) {
        addNull(repetition);
      } else {
        present.add(row, repetition);
      }
    }

    void addNull(int repetition) {
      for (ColumnWriter column : columns) {
        column.addLevels(repetition, parentLevel);
      }
    }
  }

  private final List<ColumnDescriptor> descriptors;
  private final List<ColumnWriter> columns = new ArrayList<>();
  private final Shred root;

  RowShredder(RowType type, MessageType schema) {
    descriptors = schema.getColumns();
    root = fields(type, schema, 0, 0);
  }

  List<ColumnWriter> columns() {
    return columns;
  }

  void add(RowCursor row) {
    root.add(row, 0);
  }

  private ColumnWriter[] columnsSince(int first) {
    return columns.subList(first, columns.size()).toArray(ColumnWriter[]::new);
  }

  /**
   * Compiles a field.
   *
   * @param parentLevel the definition level of its parent
   * @param depth the number of lists and maps around it, which is its highest repetition level
   */
  private Node node(LogicalType type, Type field, int parentLevel, int depth) {
    int first = columns.size();
    int level = parentLevel + (field.isRepetition(Type.Repetition.REQUIRED) ? 0 : 1);
    boolean isOptional = type.isNullable() && type.presentBranches().size() == 1;
    Shred present = value(isOptional ? type.presentBranches().get(0) : type, field, level, depth);
    return new Node(
        present,
        columnsSince(first),
        parentLevel,
        isOptional ? type.branches().indexOf(LogicalType.Primitive.NULL) : NO_UNION);
  }

  private Shred value(LogicalType type, Type field, int level, int depth) {
    return switch (type.kind()) {
      case ROW -> fields((RowType) type, field.asGroupType(), level, depth);
      case UNION -> members(type, field.asGroupType(), level, depth);
      case LIST -> repeated(List.of(((LogicalType.ListOf) type).item()), field, level, depth + 1);
      case MAP ->
          repeated(
              List.of(LogicalType.Primitive.TEXT, ((LogicalType.MapOf) type).item()),
              field,
              level,
              depth + 1);
      case BOOLEAN -> littleEndian(1);
      case FLOAT -> littleEndian(Float.BYTES);
      case DOUBLE -> littleEndian(Double.BYTES);
      case INT, LONG, DATE, TIME, TIMESTAMP -> {
        NumberColumnWriter column = nextColumn(NumberColumnWriter::new);
        yield (row, repetition) -> column.add(repetition, row.readVarLong());
      }
      case TEXT, UUID, BYTES -> withLength();
      case FIXED -> fixed((LogicalType.Fixed) type);
      case ENUM -> symbols((LogicalType.Symbols) type);
      case DECIMAL -> decimal((LogicalType.Decimal) type, field.asPrimitiveType());
      case NULL -> throw new IllegalArgumentException("Parquet has no column for null alone");
    };
  }

  /** A field that can only be null has no column, and no bytes in a row. */
  private Shred fields(RowType type, GroupType group, int level, int depth) {
    Node[] fields =
        type.fields().stream()
            .filter(field -> field.type().kind() != LogicalType.Kind.NULL)
            .map(field -> node(field.type(), group.getType(field.name()), level, depth))
            .toArray(Node[]::new);
    return (row, repetition) -> {
      for (Node field : fields) {
        field.add(row, repetition);
      }
    };
  }

  /** A union of more than null and one type is a group with an optional field for each branch. */
  private Shred members(LogicalType union, GroupType group, int level, int depth) {
    int first = columns.size();
    List<LogicalType> present = union.presentBranches();
    List<Node> members =
        IntStream.range(0, present.size())
            .mapToObj(i -> node(present.get(i), group.getType(i), level, depth))
            .toList();
    int[] memberOfBranch = union.branches().stream().mapToInt(present::indexOf).toArray();
    ColumnWriter[] all = columnsSince(first);
    return (row, repetition) -> {
      int chosen = memberOfBranch[(int) row.readVarLong()];
      for (int i = 0; i < members.size() && chosen >= 0; i++) {
        if (i == chosen) {
          members.get(i).add(row, repetition);
        } else {
          members.get(i).addNull(repetition);
        }
      }
      for (int i = 0; i < all.length && chosen < 0; i++) {
        all[i].addLevels(repetition, level - 1);
      }
    };
  }

  /** A list or a map is a group around a repeated group, whose fields are the item or the entry. */
  private Shred repeated(List<LogicalType> parts, Type field, int level, int depth) {
    int first = columns.size();
    GroupType entry = field.asGroupType().getType(0).asGroupType();
    Node[] nodes =
        IntStream.range(0, parts.size())
            .mapToObj(i -> node(parts.get(i), entry.getType(i), level + 1, depth))
            .toArray(Node[]::new);
    ColumnWriter[] all = columnsSince(first);
    return (row, firstRepetition) -> {
      long left = row.readBlockCount();
      for (int i = 0; i < all.length && left == 0; i++) {
        all[i].addLevels(firstRepetition, level);
      }
      for (int repetition = firstRepetition; left > 0; repetition = depth) {
        for (Node node : nodes) {
          node.add(row, repetition);
        }
        left = left == 1 ? row.readBlockCount() : left - 1;
      }
    };
  }

  private <C extends ColumnWriter> C nextColumn(Function<ColumnDescriptor, C> constructor) {
    C column = constructor.apply(descriptors.get(columns.size()));
    columns.add(column);
    return column;
  }

  private Shred littleEndian(int size) {
    NumberColumnWriter column = nextColumn(NumberColumnWriter::new);
    return (row, repetition) -> column.add(repetition, row.readLittleEndian(size));
  }

  private Shred withLength() {
    BinaryColumnWriter column = nextColumn(BinaryColumnWriter::new);
    return (row, repetition) -> {
      int length = (int) row.readVarLong();
      column.add(repetition, row.bytes(), row.skip(length), length);
    };
  }

  private Shred fixed(LogicalType.Fixed type) {
    BinaryColumnWriter column = nextColumn(BinaryColumnWriter::new);
    return (row, repetition) ->
        column.add(repetition, row.bytes(), row.skip(type.size()), type.size());
  }

  private Shred symbols(LogicalType.Symbols type) {
    BinaryColumnWriter column = nextColumn(BinaryColumnWriter::new);
    byte[][] symbols =
        type.symbols().stream().map(symbol -> symbol.getBytes(UTF_8)).toArray(byte[][]::new);
    return (row, repetition) -> {
      byte[] symbol = symbols[(int) row.readVarLong()];
      column.add(repetition, symbol, 0, symbol.length);
    };
  }

  /** A decimal of a varying length has a column of a fixed one only if its digits fit a long. */
  private Shred decimal(LogicalType.Decimal type, PrimitiveType field) {
    LogicalType.Fixed storage = type.storage();
    if (storage != null || field.getPrimitiveTypeName() == PrimitiveTypeName.BINARY) {
      return storage == null ? withLength() : fixed(storage);
    }
    NumberColumnWriter column = nextColumn(NumberColumnWriter::new);
    return (row, repetition) -> column.add(repetition, row.readUnscaled((int) row.readVarLong()));
  }
}
