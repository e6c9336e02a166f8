package io.downspout.record.internal.row;

import io.downspout.connector.internal.value.JsonWriter;
import io.downspout.record.internal.type.RowType;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.LongConsumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Counts the values that a bolt's columns leave out, and names each of their keys once in the log.
 * The executor's thread calls it.
 */
public final class LeftOutKeyLog implements LeftOutKeys {
  /** Only so many keys are named, as a producer may use ids as keys. */
  public static final int MAX_NAMED = 100;

  private static final int MAX_PATH_LENGTH = 200;
  private static final Logger LOG = LoggerFactory.getLogger(LeftOutKeyLog.class);

  private final String owner;
  private final LongConsumer counter;
  private final Set<String> storedElsewhere;
  private final Set<String> named = new HashSet<>();

  /**
   * Creates a log.
   *
   * @param owner starts each line, such as a bolt's id
   * @param storedElsewhere the paths that need no column, as they are in a folder's name
   */
  public LeftOutKeyLog(String owner, LongConsumer counter, Collection<String> storedElsewhere) {
    this.owner = owner;
    this.counter = counter;
    this.storedElsewhere = Set.copyOf(storedElsewhere);
  }

  /** Returns a log for a writer that has no metrics. */
  public static LeftOutKeyLog uncounted(String owner) {
    return new LeftOutKeyLog(owner, count -> {}, List.of());
  }

  @Override
  public void add(String parent, String key) {
    String path = RowType.join(parent, key);
    if (!storedElsewhere.contains(path)) {
      counter.accept(1);
      name(path);
    }
  }

  /**
   * Reports the values that a decoder has left out of a batch, with the paths that were new to it.
   */
  public void addAll(long count, List<String> paths) {
    counter.accept(count);
    paths.forEach(this::name);
  }

  private void name(String path) {
    if (named.size() < MAX_NAMED && named.add(path)) {
      LOG.warn(
          "{}: the key {} is not among the columns, so its values are not written. Add a column for"
              + " it{}",
          owner,
          JsonWriter.text(path.substring(0, Math.min(path.length(), MAX_PATH_LENGTH))),
          named.size() == MAX_NAMED
              ? ". Further keys are not named; if they are ids, use a map column"
              : "");
    }
  }
}
