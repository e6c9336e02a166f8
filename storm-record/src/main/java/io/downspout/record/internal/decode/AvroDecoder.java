package io.downspout.record.internal.decode;

import io.downspout.record.internal.row.RowCursor;
import io.downspout.record.internal.row.RowOutput;
import io.downspout.record.internal.row.ValueEncoder;
import io.downspout.record.internal.type.LogicalType;
import io.downspout.record.internal.type.LogicalType.Kind;
import io.downspout.record.internal.type.RowType;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Turns Avro messages of one writer's type into rows. The constructor compiles both types into a
 * tree of actions. A value whose column has its own type is checked and copied. Any other scalar is
 * read by its logical type, and given to the general {@link ValueEncoder}.
 */
final class AvroDecoder implements RecordDecoder {
  private final AvroInput in = new AvroInput();
  private final RowCursor cursor = in.cursor;
  private final DecoderContext context;
  private final RowOutput out;
  private final Runnable record;

  AvroDecoder(RowType source, KeyPlan plan, RowTarget target, DecoderContext context) {
    this.context = context;
    out = context.out;
    record = fields(source, plan, target);
  }

  @Override
  public void decode(byte[] bytes, int from, int to) {
    in.reset(bytes, from, to);
    record.run();
    Declined.unless(in.position() == to);
  }

  @Override
  public void release() {
    in.reset(new byte[0], 0, 0);
  }

  private Runnable fields(RowType source, KeyPlan plan, RowTarget target) {
    Runnable[] fields =
        source.fields().stream().map(field -> field(field, plan, target)).toArray(Runnable[]::new);
    return () -> {
      for (Runnable field : fields) {
        field.run();
      }
    };
  }

  /** Each use of a field reads its value again. */
  private Runnable field(RowType.Field field, KeyPlan parent, RowTarget target) {
    Declined.unless(!parent.hasPathLike(field.name()));
    KeyPlan plan = parent.children.getOrDefault(field.name(), new KeyPlan());
    LogicalType type = field.type();
    List<Runnable> uses = new ArrayList<>();
    plan.columns.forEach(column -> uses.add(column(type, column, target)));
    plan.partitionFields.forEach(
        index ->
            uses.add(
                byBranch(
                    type, branch -> () -> context.partitionValues[index] = in.readValue(branch))));
    if (!plan.children.isEmpty()) {
      uses.add(byBranch(type, branch -> descent(branch, plan, target.withChosenKeys())));
    }
    for (String path : target.leftOutPaths(field.name(), plan)) {
      Runnable counter = context.counterOf(path);
      uses.add(
          byBranch(
              type, branch -> branch.kind() == Kind.NULL ? () -> {} : both(counter, skip(branch))));
    }
    if (uses.size() <= 1) {
      return uses.isEmpty() ? skip(type) : uses.get(0);
    }
    return () -> {
      int start = in.position();
      for (int i = 0; i < uses.size(); i++) {
        in.moveTo(start);
        uses.get(i).run();
      }
    };
  }

  private static Runnable both(Runnable first, Runnable second) {
    return () -> {
      first.run();
      second.run();
    };
  }

  private Runnable column(LogicalType source, int column, RowTarget target) {
    Runnable value = value(source, target.typeOf(column), target.pathOf(column));
    RowAssembler row = target.assembler();
    return () -> {
      row.startField(column);
      value.run();
      row.endField(column);
    };
  }

  private Runnable descent(LogicalType source, KeyPlan plan, RowTarget target) {
    Declined.unless(source.kind() != Kind.MAP);
    return source instanceof RowType row ? fields(row, plan, target) : skip(source);
  }

  /** Checks a value by copying it, and drops the copy. */
  private Runnable skip(LogicalType type) {
    Runnable copy = value(type, type, "");
    return () -> {
      int size = out.size();
      copy.run();
      out.truncate(size);
    };
  }

  private Runnable byBranch(LogicalType type, Function<LogicalType, Runnable> actionOf) {
    Runnable[] actions = type.branches().stream().map(actionOf).toArray(Runnable[]::new);
    return type.kind() == Kind.UNION ? () -> actions[in.readInt()].run() : actions[0];
  }

  private Runnable value(LogicalType source, LogicalType target, String path) {
    List<LogicalType> from = source.branches();
    int[] indexes = from.stream().mapToInt(branch -> branchFor(branch, source, target)).toArray();
    Runnable[] branches =
        IntStream.range(0, indexes.length)
            .<Runnable>mapToObj(
                i ->
                    indexes[i] < 0
                        ? () -> Declined.unless(false)
                        : present(from.get(i), target.branches().get(indexes[i]), path))
            .toArray(Runnable[]::new);
    boolean readsIndex = source.kind() == Kind.UNION;
    boolean writesIndex = target.kind() == Kind.UNION;
    if (!readsIndex && !writesIndex) {
      return branches[0];
    }
    return () -> {
      int branch = readsIndex ? in.readInt() : 0;
      if (writesIndex) {
        out.writeLong(indexes[branch]);
      }
      branches[branch].run();
    };
  }

  /**
   * Returns the index of the target's branch for a source's, or -1 if that depends on the value.
   */
  private static int branchFor(LogicalType branch, LogicalType source, LogicalType target) {
    if (branch.kind() == Kind.NULL || target.presentBranches().size() == 1) {
      return target
          .branches()
          .indexOf(branch.kind() == Kind.NULL ? branch : target.presentBranches().get(0));
    }
    return source.typeName().equals(target.typeName()) ? source.branches().indexOf(branch) : -1;
  }

  /** Returns the action for two types that are no unions. */
  private Runnable present(LogicalType source, LogicalType target, String path) {
    if (source.kind() != target.kind()) {
      return converted(source, target, path);
    }
    return switch (source.kind()) {
      case NULL -> () -> {};
      case BOOLEAN -> () -> out.writeBoolean(cursor.readLittleEndian(1) == 1);
      case INT, DATE -> () -> out.writeLong(in.readInt());
      case LONG -> () -> out.writeLong(in.readLong());
      case FLOAT -> () -> out.writeLittleEndian(cursor.readLittleEndian(Float.BYTES), Float.BYTES);
      case DOUBLE ->
          () -> out.writeLittleEndian(cursor.readLittleEndian(Double.BYTES), Double.BYTES);
      case TEXT -> this::copyText;
      case UUID -> () -> Declined.unless(copyText() > 0);
      case BYTES -> this::copyBytes;
      case TIMESTAMP ->
          source.typeName().equals(target.typeName())
              ? () -> out.writeLong(in.readLong())
              : converted(source, target, path);
      case DECIMAL -> decimal((LogicalType.Decimal) source, (LogicalType.Decimal) target, path);
      case LIST ->
          items(
              () -> {},
              value(
                  ((LogicalType.ListOf) source).item(),
                  ((LogicalType.ListOf) target).item(),
                  path));
      case MAP ->
          map(
              value(
                  ((LogicalType.MapOf) source).item(), ((LogicalType.MapOf) target).item(), path));
      case ROW -> row((RowType) source, (RowType) target, path);
      case FIXED, ENUM, TIME, UNION -> converted(source, target, path);
    };
  }

  private Runnable converted(LogicalType source, LogicalType target, String path) {
    ValueEncoder encoder = context.encoders.of(target, path);
    return () -> encoder.encode(in.readValue(source), out);
  }

  private int copyBytes() {
    int length = in.readLength();
    out.writeBytes(cursor.bytes(), cursor.skip(length), length);
    return length;
  }

  private int copyText() {
    int length = copyBytes();
    Utf8Validator.check(cursor.bytes(), cursor.position() - length, cursor.position());
    return length;
  }

  private Runnable decimal(LogicalType.Decimal source, LogicalType.Decimal target, String path) {
    if (source.storage() != null
        || target.storage() != null
        || source.scale() != target.scale()
        || target.precision() > LogicalType.Decimal.MAX_LONG_DIGITS) {
      return converted(source, target, path);
    }
    long limit = BigInteger.TEN.pow(target.precision()).longValueExact();
    return () -> {
      int length = in.readLength();
      long digits = cursor.readUnscaled(length);
      Declined.unless(length > 0 && digits < limit && digits > -limit);
      out.writeUnscaled(digits);
    };
  }

  private Runnable items(Runnable start, Runnable item) {
    return () -> {
      start.run();
      int mark = out.startItems();
      int count = 0;
      for (int block = in.readBlockCount(); block > 0; block = in.readBlockCount()) {
        count += block;
        for (int i = 0; i < block; i++) {
          item.run();
        }
      }
      out.endItems(mark, count);
    };
  }

  private Runnable map(Runnable value) {
    KeyTable<Boolean> keys = new KeyTable<>(key -> true);
    return items(
        keys::startObject,
        () -> {
          int length = copyText();
          keys.add(cursor.bytes(), cursor.position() - length, length);
          value.run();
        });
  }

  private Runnable row(RowType source, RowType target, String path) {
    RowAssembler row = new RowAssembler(target, context.encoders, out);
    Runnable fields = fields(source, KeyPlan.of(target), new RowTarget(target, path, row, true));
    return () -> {
      row.startRow();
      fields.run();
      row.endRow();
    };
  }
}
