package io.downspout.hdfs.internal.sink.parquet;

import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.statistics.Statistics;
import org.apache.parquet.internal.column.columnindex.BinaryTruncator;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.jspecify.annotations.Nullable;

/** The writer of a column of text, bytes or long decimals. */
final class BinaryColumnWriter extends ColumnWriter {
  /** A longer bound is shortened, so that the statistics do not keep copies of huge values. */
  private static final int MAX_BOUND_BYTES = 2000;

  private final boolean hasLengths;
  private final boolean isDecimal;
  private final PlainValues page;
  private PlainValues entries;

  /**
   * An open-addressed hash table. A slot holds an entry's hash above its id plus one, or 0 if it is
   * free.
   */
  private long[] slots = new long[8];

  BinaryColumnWriter(ColumnDescriptor column) {
    super(column);
    hasLengths = type.getPrimitiveTypeName() == PrimitiveTypeName.BINARY;
    isDecimal =
        type.getLogicalTypeAnnotation()
            instanceof LogicalTypeAnnotation.DecimalLogicalTypeAnnotation;
    page = new PlainValues(hasLengths);
    entries = new PlainValues(hasLengths);
  }

  void add(int repetition, byte[] bytes, int offset, int length) {
    addPresent(repetition);
    page.add(bytes, offset, length);
    valueCount++;
  }

  @Override
  int plainBytes() {
    return page.sizeOf(valueCount);
  }

  @Override
  BytesInput plainValues() {
    return page.first(valueCount);
  }

  @Override
  boolean lookUp(int[] ids) {
    for (int i = 0; i < valueCount; i++) {
      int hash = page.hash(i);
      int slot = firstSlot(hash);
      while (slots[slot] != 0
          && (hashIn(slots[slot]) != hash || page.compare(i, entries, idIn(slots[slot])) != 0)) {
        slot = (slot + 1) & (slots.length - 1);
      }
      if (slots[slot] != 0) {
        ids[i] = idIn(slots[slot]);
      } else if (dictionaryBytes() + page.length(i) > MAX_DICTIONARY_BYTES) {
        return false;
      } else {
        ids[i] = addEntry(i, hash, slot);
      }
    }
    return true;
  }

  private static int hashIn(long slot) {
    return (int) (slot >> Integer.SIZE);
  }

  private static int idIn(long slot) {
    return (int) slot - 1;
  }

  private int firstSlot(int hash) {
    return hash >>> Integer.numberOfLeadingZeros(slots.length - 1);
  }

  private int addEntry(int index, int hash, int slot) {
    entries.add(page, index);
    slots[slot] = (long) hash << Integer.SIZE | entries.count();
    if (2 * entries.count() > slots.length) {
      long[] old = slots;
      slots = new long[2 * old.length];
      for (long entry : old) {
        if (entry != 0) {
          int free = firstSlot(hashIn(entry));
          while (slots[free] != 0) {
            free = (free + 1) & (slots.length - 1);
          }
          slots[free] = entry;
        }
      }
    }
    return entries.count() - 1;
  }

  @Override
  int dictionaryEntries() {
    return entries.count();
  }

  @Override
  int dictionaryBytes() {
    return entries.sizeOf(entries.count());
  }

  @Override
  BytesInput dictionary(int count) {
    return entries.first(count);
  }

  @Override
  void clearDictionary() {
    entries = new PlainValues(hasLengths);
    slots = new long[8];
  }

  /** With ids, each distinct value is compared only once. */
  @Override
  void addBounds(Statistics<?> statistics, int @Nullable [] ids) {
    boolean[] isSeen = new boolean[ids == null ? 0 : entries.count()];
    int least = 0;
    int greatest = 0;
    for (int i = 1; i < valueCount; i++) {
      if (ids == null || !isSeen[ids[i]]) {
        least = compare(i, least) < 0 ? i : least;
        greatest = compare(i, greatest) > 0 ? i : greatest;
        if (ids != null) {
          isSeen[ids[i]] = true;
        }
      }
    }
    BinaryTruncator truncator = BinaryTruncator.getTruncator(type);
    int limit = hasLengths ? MAX_BOUND_BYTES : Integer.MAX_VALUE;
    statistics.updateStats(truncator.truncateMin(page.binary(least), limit));
    statistics.updateStats(truncator.truncateMax(page.binary(greatest), limit));
  }

  private int compare(int one, int other) {
    return isDecimal
        ? type.<Binary>comparator().compare(page.binary(one), page.binary(other))
        : page.compare(one, page, other);
  }

  @Override
  void clearValues() {
    page.clear();
  }
}
