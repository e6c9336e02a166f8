package io.downspout.hdfs.internal.sink.parquet;

import java.io.IOException;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.Encoding;
import org.apache.parquet.column.page.DictionaryPage;
import org.apache.parquet.column.page.PageWriteStore;
import org.apache.parquet.column.page.PageWriter;
import org.apache.parquet.column.statistics.Statistics;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.jspecify.annotations.Nullable;

/**
 * Writes one column of a {@link ParquetPageWriter}, on that writer's thread. A subclass collects a
 * page's values, and then computes their dictionary ids and statistics in tight loops. This class
 * has the levels, and decides when the dictionary is given up. Like Parquet's own writer, it does
 * so if the dictionary saves nothing on the first page with values, or outgrows a megabyte.
 *
 * <p>It writes version 1 pages, with the deprecated name of the dictionary encoding that the oldest
 * readers expect.
 */
@SuppressWarnings("deprecation")
abstract sealed class ColumnWriter permits NumberColumnWriter, BinaryColumnWriter {
  static final int MAX_DICTIONARY_BYTES = 1 << 20;

  /** Spreads the bits of a hash, so that its highest ones choose a slot well. */
  static final long HASH_MULTIPLIER = 0x9E3779B97F4A7C15L;

  final PrimitiveType type;

  /** The page's values that are not null. */
  int valueCount;

  private final ColumnDescriptor column;
  private final int presentLevel;
  private final @Nullable HybridEncoder repetitions;
  private final HybridEncoder definitions;
  private int levelCount;
  private long pageFirstRow;
  private long writtenBytes;

  /** How many of the dictionary's entries the written pages may refer to. */
  private int usedEntries;

  private boolean usesDictionary;

  ColumnWriter(ColumnDescriptor column) {
    this.column = column;
    type = column.getPrimitiveType();
    presentLevel = column.getMaxDefinitionLevel();
    repetitions =
        column.getMaxRepetitionLevel() == 0
            ? null
            : new HybridEncoder(column.getMaxRepetitionLevel());
    definitions = new HybridEncoder(presentLevel);
    usesDictionary = type.getPrimitiveTypeName() != PrimitiveTypeName.BOOLEAN;
  }

  /** Returns the size of the page's values in plain encoding. */
  abstract int plainBytes();

  abstract BytesInput plainValues();

  /**
   * Fills in the id of each of the page's values, and returns false if the dictionary outgrows its
   * limit.
   */
  abstract boolean lookUp(int[] ids);

  abstract int dictionaryEntries();

  abstract int dictionaryBytes();

  /** Returns the first entries of the dictionary in plain encoding. */
  abstract BytesInput dictionary(int entries);

  abstract void clearDictionary();

  /**
   * Adds the least and the greatest of the page's values, of which there is at least one.
   *
   * @param ids the values' dictionary ids, or null
   */
  abstract void addBounds(Statistics<?> statistics, int @Nullable [] ids);

  abstract void clearValues();

  /** Adds a null or an empty list, or the levels of a value. */
  final void addLevels(int repetition, int definition) {
    levelCount++;
    definitions.add(definition);
    if (repetitions != null) {
      repetitions.add(repetition);
    }
  }

  final void addPresent(int repetition) {
    addLevels(repetition, presentLevel);
  }

  final int pageBytes() {
    return plainBytes() + definitions.size() + (repetitions == null ? 0 : repetitions.size());
  }

  /** Returns about how much memory the column's part of the row group takes. */
  final long chunkBytes() {
    return writtenBytes + pageBytes() + dictionaryBytes();
  }

  /**
   * Writes the page, unless it is empty.
   *
   * @param groupRows the rows that the row group has so far
   */
  final void endPage(PageWriteStore store, long groupRows) throws IOException {
    if (levelCount == 0) {
      return;
    }
    int[] ids = usesDictionary && valueCount > 0 ? new int[valueCount] : null;
    BytesInput encodedIds = ids == null ? null : encodeIds(ids);
    Statistics<?> statistics = Statistics.createStats(type);
    statistics.incrementNumNulls(levelCount - valueCount);
    if (valueCount > 0) {
      addBounds(statistics, encodedIds == null ? null : ids);
    }
    BytesInput definitionLevels = withLength(definitions);
    PageWriter out = store.getPageWriter(column);
    out.writePage(
        BytesInput.concat(
            repetitions == null ? BytesInput.empty() : withLength(repetitions),
            presentLevel == 0 ? BytesInput.empty() : definitionLevels,
            encodedIds == null ? plainValues() : encodedIds),
        levelCount,
        (int) (groupRows - pageFirstRow),
        statistics,
        Encoding.RLE,
        Encoding.RLE,
        encodedIds == null ? Encoding.PLAIN : Encoding.PLAIN_DICTIONARY);
    writtenBytes = out.getMemSize();
    pageFirstRow = groupRows;
    levelCount = 0;
    valueCount = 0;
    clearValues();
  }

  private static BytesInput withLength(HybridEncoder levels) {
    byte[] bytes = levels.take();
    return BytesInput.concat(BytesInput.fromInt(bytes.length), BytesInput.from(bytes));
  }

  /** Returns the page's dictionary ids after their width, or null if the dictionary is given up. */
  private @Nullable BytesInput encodeIds(int[] ids) {
    usesDictionary = lookUp(ids);
    HybridEncoder encoder = new HybridEncoder(Math.max(0, dictionaryEntries() - 1));
    usesDictionary &=
        usedEntries > 0
            || dictionaryBytes() + (long) valueCount * encoder.width() / Byte.SIZE < plainBytes();
    if (!usesDictionary) {
      if (usedEntries == 0) {
        clearDictionary();
      }
      return null;
    }
    usedEntries = dictionaryEntries();
    encoder.addAll(ids, valueCount);
    return BytesInput.concat(
        BytesInput.from(new byte[] {(byte) encoder.width()}), BytesInput.from(encoder.take()));
  }

  /** Writes the last page and the dictionary page, and starts over for the next row group. */
  final void endChunk(PageWriteStore store, long groupRows) throws IOException {
    endPage(store, groupRows);
    if (usedEntries > 0) {
      store
          .getPageWriter(column)
          .writeDictionaryPage(
              new DictionaryPage(dictionary(usedEntries), usedEntries, Encoding.PLAIN_DICTIONARY));
    }
    clearDictionary();
    usesDictionary = type.getPrimitiveTypeName() != PrimitiveTypeName.BOOLEAN;
    usedEntries = 0;
    pageFirstRow = 0;
    writtenBytes = 0;
  }
}
