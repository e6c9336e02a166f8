package io.downspout.record.internal.row;

import io.downspout.connector.internal.model.Missing;
import io.downspout.connector.internal.model.UnionMember;
import io.downspout.connector.internal.model.ValueKind;
import io.downspout.record.internal.type.LogicalType;
import io.downspout.record.internal.type.RowType;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The encoder of a union. A value that names its branch goes there. Any other tries the branches of
 * its own kind first, and then the rest. An empty text is null, unless a branch is text or bytes.
 */
final class UnionEncoder implements ValueEncoder {
  /** How well a branch suits a value. Branches are tried in this order. */
  private enum Match {
    NAMED,
    SAME_KIND,
    SIMILAR_KIND,
    OTHER
  }

  private final LogicalType type;
  private final List<LogicalType> branches;
  private final ValueEncoder[] encoders;
  private final int nullIndex;

  /** The index of the only branch other than null, or -1. */
  private final int onlyIndex;

  private final boolean emptyIsNull;

  UnionEncoder(LogicalType type, Function<LogicalType, ValueEncoder> encoderOf) {
    this.type = type;
    branches = type.branches();
    encoders = branches.stream().map(encoderOf).toArray(ValueEncoder[]::new);
    nullIndex = branches.indexOf(LogicalType.Primitive.NULL);
    onlyIndex =
        type.presentBranches().size() == 1 ? branches.indexOf(type.presentBranches().get(0)) : -1;
    emptyIsNull =
        nullIndex >= 0
            && !branches.contains(LogicalType.Primitive.TEXT)
            && !branches.contains(LogicalType.Primitive.BYTES);
  }

  @Override
  public void encode(@Nullable Object value, RowOutput out) {
    if (value == null
        || value instanceof Missing
        || (emptyIsNull && value instanceof String text && text.isEmpty())) {
      if (nullIndex < 0) {
        throw ValueMismatchException.of(type, value);
      }
      out.writeLong(nullIndex);
    } else if (onlyIndex >= 0) {
      out.writeLong(onlyIndex);
      encoders[onlyIndex].encode(value, out);
    } else {
      encodeInBestBranch(value, out);
    }
  }

  private void encodeInBestBranch(Object value, RowOutput out) {
    int start = out.size();
    ValueMismatchException first = null;
    for (Match wanted : Match.values()) {
      for (int i = 0; i < encoders.length; i++) {
        if (i != nullIndex && match(value, branches.get(i)) == wanted) {
          try {
            out.writeLong(i);
            encoders[i].encode(value, out);
            return;
          } catch (ValueMismatchException e) {
            out.truncate(start);
            first = first == null ? e : first;
          }
        }
      }
      // A value must not become another member of its union, nor a number text.
      if (first != null
          && (wanted == Match.NAMED || (wanted == Match.SIMILAR_KIND && value instanceof Number))) {
        break;
      }
    }
    throw first == null ? ValueMismatchException.of(type, value) : first;
  }

  private static Match match(Object value, LogicalType branch) {
    if (value instanceof UnionMember member && member.branch().equals(branch.typeName())) {
      return Match.NAMED;
    }
    ValueKind kind = ValueKind.of(value);
    return switch (branch.kind()) {
      case BOOLEAN -> sameIf(kind == ValueKind.BOOLEAN);
      case INT -> sameIf(kind == ValueKind.INT);
      case LONG -> sameIf(kind == ValueKind.LONG);
      case FLOAT -> sameIf(kind == ValueKind.FLOAT);
      case DOUBLE -> sameIf(kind == ValueKind.DOUBLE || kind == ValueKind.NUMERAL);
      case DECIMAL -> sameIf(kind == ValueKind.DECIMAL || kind == ValueKind.NUMERAL);
      case TEXT, UUID -> sameIf(kind == ValueKind.TEXT);
      case BYTES -> sameIf(kind == ValueKind.BYTES);
      case FIXED -> kind == ValueKind.BYTES ? Match.SIMILAR_KIND : Match.OTHER;
      case DATE -> matchTime(kind, ValueKind.DATE);
      case TIME -> matchTime(kind, ValueKind.TIME);
      case TIMESTAMP ->
          matchTime(
              kind,
              ((LogicalType.Timestamp) branch).isInstant()
                  ? ValueKind.TIMESTAMP
                  : ValueKind.LOCAL_TIMESTAMP);
      case LIST -> sameIf(kind == ValueKind.LIST);
      case MAP -> sameIf(kind == ValueKind.MAP);
      case ROW -> value instanceof Map<?, ?> keys ? matchRow(keys, (RowType) branch) : Match.OTHER;
      case NULL, ENUM, UNION -> Match.OTHER;
    };
  }

  private static Match sameIf(boolean isSame) {
    return isSame ? Match.SAME_KIND : Match.OTHER;
  }

  private static Match matchTime(ValueKind kind, ValueKind own) {
    return switch (kind) {
      case DATE, TIME, TIMESTAMP, LOCAL_TIMESTAMP ->
          kind == own ? Match.SAME_KIND : Match.SIMILAR_KIND;
      default -> Match.OTHER;
    };
  }

  /** A row that has all of an object's keys is preferred to one that would leave some out. */
  private static Match matchRow(Map<?, ?> object, RowType row) {
    return object.keySet().stream().allMatch(key -> row.indexOf(String.valueOf(key)) >= 0)
        ? Match.SAME_KIND
        : Match.SIMILAR_KIND;
  }
}
