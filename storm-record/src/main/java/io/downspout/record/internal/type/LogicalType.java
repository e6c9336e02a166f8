package io.downspout.record.internal.type;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The type of a value, apart from any format: a decimal has its scale, and a timestamp its unit.
 * Each format maps its own types to these once, in a switch over {@link #kind}. A type that may be
 * null is a {@link Union} with the branch {@link Primitive#NULL}. Types are immutable.
 */
public sealed interface LogicalType
    permits LogicalType.Primitive,
        LogicalType.Fixed,
        LogicalType.Symbols,
        LogicalType.Decimal,
        LogicalType.Day,
        LogicalType.Time,
        LogicalType.Timestamp,
        LogicalType.ListOf,
        LogicalType.MapOf,
        LogicalType.Union,
        RowType {
  /** One constant for each {@link Primitive}, and one for each other class of type. */
  enum Kind {
    NULL,
    BOOLEAN,
    INT,
    LONG,
    FLOAT,
    DOUBLE,
    TEXT,
    BYTES,
    UUID,
    FIXED,
    ENUM,
    DECIMAL,
    DATE,
    TIME,
    TIMESTAMP,
    LIST,
    MAP,
    UNION,
    ROW
  }

  Kind kind();

  /** Returns the type's name in messages. A row, an enum or a fixed type has its own full name. */
  String typeName();

  /** Returns this type with null as a further value. */
  default LogicalType orNull() {
    return isNullable()
        ? this
        : new Union(Stream.concat(Stream.of(Primitive.NULL), branches().stream()).toList());
  }

  default boolean isNullable() {
    return branches().contains(Primitive.NULL);
  }

  /** Returns a union's branches, and for any other type the type itself. */
  default List<LogicalType> branches() {
    return List.of(this);
  }

  /** Returns the branches other than null. */
  default List<LogicalType> presentBranches() {
    return branches().stream().filter(branch -> branch.kind() != Kind.NULL).toList();
  }

  /** The types that have no parameters. A UUID is stored as its text. */
  enum Primitive implements LogicalType {
    NULL,
    BOOLEAN,
    INT,
    LONG,
    FLOAT,
    DOUBLE,
    TEXT,
    BYTES,
    UUID;

    private final Kind kind = Kind.valueOf(name());

    @Override
    public Kind kind() {
      return kind;
    }

    @Override
    public String typeName() {
      return this == TEXT ? "string" : name().toLowerCase(Locale.ROOT);
    }
  }

  /** What a time or a timestamp counts. */
  enum Unit {
    MILLIS(1_000_000),
    MICROS(1000),
    NANOS(1);

    public final long nanos;

    Unit(long nanos) {
      this.nanos = nanos;
    }

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** Bytes of one length. */
  record Fixed(String typeName, int size) implements LogicalType {
    @Override
    public Kind kind() {
      return Kind.FIXED;
    }
  }

  /** An enum: text that is one of some symbols. */
  record Symbols(String typeName, List<String> symbols) implements LogicalType {
    @Override
    public Kind kind() {
      return Kind.ENUM;
    }
  }

  /**
   * An exact number.
   *
   * @param storage the fixed length in which it is stored, or null if it takes the fewest bytes
   */
  record Decimal(int precision, int scale, @Nullable Fixed storage) implements LogicalType {
    /** So many digits always fit a long. */
    public static final int MAX_LONG_DIGITS = 18;

    @Override
    public Kind kind() {
      return Kind.DECIMAL;
    }

    @Override
    public String typeName() {
      return "decimal(" + precision + ", " + scale + ")";
    }
  }

  /**
   * A date, stored as days since 1970.
   *
   * @param isUnitStated whether a schema or the user has chosen that unit. Only then is a bare
   *     integer taken as a count of it
   */
  record Day(boolean isUnitStated) implements LogicalType {
    @Override
    public Kind kind() {
      return Kind.DATE;
    }

    @Override
    public String typeName() {
      return "date";
    }
  }

  /** A time of day with no zone. For {@code isUnitStated}, see {@link Day}. */
  record Time(Unit unit, boolean isUnitStated) implements LogicalType {
    @Override
    public Kind kind() {
      return Kind.TIME;
    }

    @Override
    public String typeName() {
      return "time-" + unit;
    }
  }

  /**
   * An instant, or else a date and a time with no zone. For {@code isUnitStated}, see {@link Day}.
   */
  record Timestamp(Unit unit, boolean isInstant, boolean isUnitStated) implements LogicalType {
    @Override
    public Kind kind() {
      return Kind.TIMESTAMP;
    }

    @Override
    public String typeName() {
      return (isInstant ? "" : "local-") + "timestamp-" + unit;
    }
  }

  /** A list. */
  record ListOf(LogicalType item) implements LogicalType {
    @Override
    public Kind kind() {
      return Kind.LIST;
    }

    @Override
    public String typeName() {
      return "array";
    }
  }

  /** A map whose keys are text. */
  record MapOf(LogicalType item) implements LogicalType {
    @Override
    public Kind kind() {
      return Kind.MAP;
    }

    @Override
    public String typeName() {
      return "map";
    }
  }

  /** A value of one of several types, none of which is a union. A row stores the branch's index. */
  record Union(List<LogicalType> branches) implements LogicalType {
    @Override
    public Kind kind() {
      return Kind.UNION;
    }

    @Override
    public String typeName() {
      return branches.stream().map(LogicalType::typeName).collect(joining(" or "));
    }
  }
}
