package io.downspout.record.internal.decode;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.downspout.connector.internal.model.Numeral;
import io.downspout.connector.internal.value.JsonFieldReader;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Skips any JSON value while checking it, or builds it as the general path would. One thread uses
 * an instance.
 */
final class JsonValues {
  private static final int MAX_DEPTH = 100;

  final JsonScanner in = new JsonScanner();

  /**
   * The objects at one depth follow each other, so they can share the table that finds a repeated
   * key.
   */
  private final List<KeyTable<Boolean>> keysByDepth = new ArrayList<>();

  void skip() {
    skip(0);
  }

  private void skip(int depth) {
    switch (in.peek()) {
      case '"' -> in.readText();
      case 'n' -> in.readNull();
      case 't', 'f' -> in.readBoolean();
      case '[' -> {
        Declined.unless(depth < MAX_DEPTH);
        for (boolean hasItem = in.open(']'); hasItem; hasItem = in.hasMore(']')) {
          in.countValue();
          skip(depth + 1);
        }
      }
      case '{' -> {
        Declined.unless(depth < MAX_DEPTH);
        while (keysByDepth.size() <= depth) {
          keysByDepth.add(new KeyTable<>(key -> true));
        }
        KeyTable<Boolean> keys = keysByDepth.get(depth);
        keys.startObject();
        for (boolean hasKey = in.open('}'); hasKey; hasKey = in.hasMore('}')) {
          keys.read(in);
          skip(depth + 1);
        }
      }
      default -> Declined.unless(in.readNumber());
    }
  }

  /** Returns the exact value that is next. */
  @Nullable Object read() {
    byte first = in.peek();
    int start = in.at;
    skip();
    return switch (first) {
      case '"' -> in.textAsString();
      case 'n' -> null;
      case 't', 'f' -> first == 't';
      case '[', '{' -> requireNonNull(JsonFieldReader.documentIn(since(start)));
      default -> in.isInteger ? integer(start) : new Numeral(since(start));
    };
  }

  private Object integer(int start) {
    if (in.hasAllDigits) {
      return in.digits;
    }
    BigInteger number = new BigInteger(since(start));
    return number.bitLength() < Long.SIZE ? (Object) number.longValue() : number;
  }

  private String since(int start) {
    return new String(in.bytes, start, in.at - start, UTF_8);
  }
}
