package io.downspout.record.internal.decode;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The keys that have been seen at one place in the records, each with what is to be done with its
 * value. It finds a key by its bytes, first tries the key that followed last time, and declines an
 * object that has a key twice, as the general path refuses that. One thread uses an instance.
 *
 * @param <A> the type of what is known about a key
 */
final class KeyTable<A> {
  /** With more keys the table starts over, as a producer may use ids as keys. */
  private static final int MAX_KEYS = 20_000;

  private static final int MAX_KEY_BYTES = 1000;

  /** A key. */
  static final class Key<A> {
    final A action;
    private final byte[] name;

    /** The name and a closing quote, if that is how JSON spells it, and otherwise null. */
    private final byte @Nullable [] spelling;

    private final long firstWord;
    private final long firstMask;
    private @Nullable Key<A> successor;
    private @Nullable Key<A> sameSlot;
    private long seenIn;

    private Key(byte[] name, A action) {
      this.name = name;
      this.action = action;
      boolean isPlain =
          IntStream.range(0, name.length)
              .noneMatch(i -> name[i] == '"' || name[i] == '\\' || (name[i] >= 0 && name[i] < ' '));
      byte[] padded = Arrays.copyOf(name, name.length + 1 + Long.BYTES);
      padded[name.length] = '"';
      spelling = isPlain ? padded : null;
      firstMask = maskOf(name.length + 1);
      firstWord = (long) Utf8Validator.LONGS.get(padded, 0);
    }

    private boolean isSpelledAt(byte[] input, int at) {
      if (spelling == null
          || ((long) Utf8Validator.LONGS.get(input, at) & firstMask) != firstWord) {
        return false;
      }
      for (int i = Long.BYTES; i <= name.length; i += Long.BYTES) {
        if (((long) Utf8Validator.LONGS.get(input, at + i) & maskOf(name.length + 1 - i))
            != (long) Utf8Validator.LONGS.get(spelling, i)) {
          return false;
        }
      }
      return true;
    }
  }

  private final Function<String, A> actionOf;
  private final List<@Nullable Key<A>> slots = new ArrayList<>(Collections.nCopies(16, null));
  private @Nullable Key<A> first;
  private @Nullable Key<A> previous;
  private int count;
  private long objects;

  /** Creates an empty table. The function is asked about each new key. */
  KeyTable(Function<String, A> actionOf) {
    this.actionOf = actionOf;
  }

  private static long maskOf(int bytes) {
    return bytes >= Long.BYTES ? -1L : ~(-1L << (Byte.SIZE * bytes));
  }

  /** Starts an object or a map. */
  void startObject() {
    objects++;
    previous = null;
    if (count > MAX_KEYS) {
      Collections.fill(slots, null);
      first = null;
      count = 0;
    }
  }

  /** Reads the next key of a JSON object and the colon after it, and returns the key's action. */
  A read(JsonScanner in) {
    Declined.unless(in.peek() == '"');
    Key<A> key = previous == null ? first : previous.successor;
    if (key != null && key.isSpelledAt(in.bytes, in.at + 1)) {
      in.at += key.name.length + 2;
    } else {
      in.readText();
      key = find(in.text, in.textStart, in.textLength);
      if (previous == null) {
        first = key;
      } else {
        previous.successor = key;
      }
    }
    in.expect(':');
    in.countValue();
    previous = key;
    return markSeen(key).action;
  }

  /** Notes a key of the current map. */
  void add(byte[] bytes, int from, int length) {
    markSeen(find(bytes, from, length));
  }

  private Key<A> markSeen(Key<A> key) {
    Declined.unless(key.seenIn != objects);
    key.seenIn = objects;
    return key;
  }

  private Key<A> find(byte[] bytes, int from, int length) {
    for (Key<A> key = slots.get(slotOf(bytes, from, length)); key != null; key = key.sameSlot) {
      if (Arrays.equals(key.name, 0, key.name.length, bytes, from, from + length)) {
        return key;
      }
    }
    Declined.unless(length <= MAX_KEY_BYTES && count <= 2 * MAX_KEYS);
    if (++count > slots.size() / 2) {
      List<Key<A>> all =
          slots.stream()
              .flatMap(head -> Stream.iterate(head, Objects::nonNull, key -> key.sameSlot))
              .toList();
      Collections.fill(slots, null);
      slots.addAll(Collections.nCopies(slots.size(), null));
      all.forEach(this::insert);
    }
    return insert(
        new Key<>(
            Arrays.copyOfRange(bytes, from, from + length),
            actionOf.apply(new String(bytes, from, length, UTF_8))));
  }

  private Key<A> insert(Key<A> key) {
    key.sameSlot = slots.set(slotOf(key.name, 0, key.name.length), key);
    return key;
  }

  private int slotOf(byte[] bytes, int from, int length) {
    int hash = 0;
    for (int i = from; i < from + length; i++) {
      hash = 31 * hash + bytes[i];
    }
    return (hash * 0x9E3779B9) >>> Integer.numberOfLeadingZeros(slots.size() - 1);
  }
}
