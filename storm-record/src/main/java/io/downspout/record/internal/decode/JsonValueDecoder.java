package io.downspout.record.internal.decode;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.downspout.connector.internal.value.TimestampParser;
import io.downspout.record.internal.row.RowOutput;
import io.downspout.record.internal.row.ValueEncoder;
import io.downspout.record.internal.type.LogicalType;
import io.downspout.record.internal.type.RowType;
import java.time.temporal.Temporal;
import java.util.UUID;
import java.util.stream.LongStream;

/**
 * Turns the next JSON value into the bytes of one column. Each type has a direct way for its usual
 * spellings, which makes no object. Any other value is built as the general path would build it,
 * and given to the general {@link ValueEncoder}, so the record still stays in its batch.
 */
final class JsonValueDecoder {
  private static final long[] POWERS_OF_TEN =
      LongStream.iterate(1, power -> 10 * power)
          .limit(LogicalType.Decimal.MAX_LONG_DIGITS + 1)
          .toArray();

  /**
   * A double holds these digits and these powers of ten exactly, so their quotient is rounded
   * rightly.
   */
  private static final int DOUBLE_DIGITS = 15;

  private static final int FLOAT_DIGITS = 6;
  private static final int MAX_FLOAT_SCALE = 10;

  /**
   * Writes a value that is not null, or returns false. It may then have read and written anything.
   */
  private interface DirectWay {
    boolean decode(byte first);
  }

  private final JsonScanner in;
  private final JsonValues values;
  private final DecoderContext context;
  private final RowOutput out;
  private final ValueEncoder general;
  private final DirectWay direct;
  private final int nullBranch;

  /** The index of the union's only branch other than null, or -1. */
  private final int presentBranch;

  JsonValueDecoder(LogicalType type, String path, JsonValues values, DecoderContext context) {
    this.values = values;
    this.context = context;
    in = values.in;
    out = context.out;
    general = context.encoders.of(type, path);
    boolean isUnion = type.kind() == LogicalType.Kind.UNION;
    LogicalType present = type.presentBranches().size() == 1 ? type.presentBranches().get(0) : type;
    nullBranch = isUnion ? type.branches().indexOf(LogicalType.Primitive.NULL) : -1;
    presentBranch = isUnion ? type.branches().indexOf(present) : -1;
    direct = directWay(present, path);
  }

  void decode() {
    byte first = in.peek();
    if (first == 'n' && nullBranch >= 0) {
      in.readNull();
      out.writeLong(nullBranch);
      return;
    }
    int start = in.at;
    int size = out.size();
    if (presentBranch >= 0) {
      out.writeLong(presentBranch);
    }
    if (!direct.decode(first)) {
      in.at = start;
      out.truncate(size);
      general.encode(values.read(), out);
    }
  }

  private DirectWay directWay(LogicalType type, String path) {
    return switch (type.kind()) {
      case BOOLEAN -> this::flag;
      case INT -> first -> number(first) && in.isInteger && in.digits == (int) in.digits && whole();
      case LONG -> first -> number(first) && in.isInteger && whole();
      case FLOAT -> first -> number(first) && single();
      case DOUBLE -> first -> number(first) && wide();
      case TEXT, BYTES -> first -> first == '"' && text();
      case UUID -> first -> first == '"' && text() && in.textLength > 0;
      case DECIMAL -> decimal((LogicalType.Decimal) type);
      case DATE, TIMESTAMP -> time(type, path);
      case LIST ->
          list(new JsonValueDecoder(((LogicalType.ListOf) type).item(), path, values, context));
      case MAP ->
          map(new JsonValueDecoder(((LogicalType.MapOf) type).item(), path, values, context));
      case ROW -> row((RowType) type, path);
      case NULL, FIXED, ENUM, TIME, UNION -> first -> false;
    };
  }

  private boolean flag(byte first) {
    if (first != 't' && first != 'f') {
      return false;
    }
    out.writeBoolean(in.readBoolean());
    return true;
  }

  private boolean text() {
    in.readText();
    out.writeBytes(in.text, in.textStart, in.textLength);
    return true;
  }

  /** Reads a number that fits a long. Many producers put money and ids in quotes. */
  private boolean number(byte first) {
    boolean isQuoted = first == '"';
    in.at += isQuoted ? 1 : 0;
    return in.readNumber() && in.hasAllDigits && (!isQuoted || in.bytes[in.at++] == '"');
  }

  private boolean whole() {
    out.writeLong(in.digits);
    return true;
  }

  /** Zero is left to the general path, as its sign depends on its spelling. */
  private boolean fits(int digits, int maxScale) {
    return in.digits != 0
        && Math.abs(in.digits) < POWERS_OF_TEN[digits]
        && in.scale >= 0
        && in.scale <= maxScale;
  }

  private boolean wide() {
    if (!fits(DOUBLE_DIGITS, POWERS_OF_TEN.length - 1)) {
      return false;
    }
    out.writeDouble((double) in.digits / (double) POWERS_OF_TEN[in.scale]);
    return true;
  }

  private boolean single() {
    if (!fits(FLOAT_DIGITS, MAX_FLOAT_SCALE)) {
      return false;
    }
    out.writeFloat((float) in.digits / (float) POWERS_OF_TEN[in.scale]);
    return true;
  }

  private DirectWay decimal(LogicalType.Decimal type) {
    int precision = Math.min(type.precision(), LogicalType.Decimal.MAX_LONG_DIGITS);
    return first -> {
      if (type.storage() != null || !number(first)) {
        return false;
      }
      int zeros = type.scale() - in.scale;
      if (zeros < 0
          || zeros > precision
          || Math.abs(in.digits) >= POWERS_OF_TEN[precision - zeros]) {
        return false;
      }
      out.writeUnscaled(in.digits * POWERS_OF_TEN[zeros]);
      return true;
    };
  }

  private DirectWay time(LogicalType type, String path) {
    ValueEncoder encoder = context.encoders.of(type, path);
    boolean readsRfc3339 = TimestampParser.of(context.encoders.times(), path).startsWithRfc3339();
    return first -> {
      Temporal time = first == '"' && readsRfc3339 ? in.readTime() : null;
      if (time != null) {
        encoder.encode(time, out);
      }
      return time != null;
    };
  }

  private DirectWay list(JsonValueDecoder items) {
    return first -> {
      if (first != '[') {
        return false;
      }
      int mark = out.startItems();
      int count = 0;
      for (boolean hasItem = in.open(']'); hasItem; hasItem = in.hasMore(']')) {
        in.countValue();
        items.decode();
        count++;
      }
      out.endItems(mark, count);
      return true;
    };
  }

  private DirectWay map(JsonValueDecoder items) {
    KeyTable<byte[]> keys = new KeyTable<>(key -> key.getBytes(UTF_8));
    return first -> {
      if (first != '{') {
        return false;
      }
      int mark = out.startItems();
      int count = 0;
      keys.startObject();
      for (boolean hasEntry = in.open('}'); hasEntry; hasEntry = in.hasMore('}')) {
        out.writeBytes(keys.read(in));
        items.decode();
        count++;
      }
      out.endItems(mark, count);
      return true;
    };
  }

  private DirectWay row(RowType type, String path) {
    RowAssembler row = new RowAssembler(type, context.encoders, out);
    JsonObjectDecoder fields =
        new JsonObjectDecoder(
            KeyPlan.of(type), new RowTarget(type, path, row, true), values, context);
    return first -> {
      if (first != '{') {
        return false;
      }
      row.startRow();
      fields.decode();
      row.endRow();
      return true;
    };
  }
}
