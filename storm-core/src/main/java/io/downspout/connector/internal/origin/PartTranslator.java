package io.downspout.connector.internal.origin;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Computes the {@linkplain Origin#part part} that a record had under an earlier {@link Lineage}. A
 * part is a hash, so this first finds the path and the item that give it, by trying them all. That
 * work is done at the first call. One thread uses an instance.
 */
public final class PartTranslator {
  /** Only so many items of one split record can be recognized. */
  private static final int MAX_ITEMS = 10_000;

  private record Item(List<List<Lineage.Step>> earlierPaths, int index) {}

  private final Lineage current;
  private final Lineage earlier;
  private @Nullable Map<Long, Item> items;

  public PartTranslator(Lineage current, Lineage earlier) {
    this.current = current;
    this.earlier = earlier;
  }

  /**
   * Returns the parts that the record may have had, one for each spout that it may have come from.
   * The list is empty if they cannot be computed.
   */
  public List<Long> earlierParts(long part) {
    if (earlier.paths().containsAll(current.paths())
        || current.paths().containsAll(earlier.paths())) {
      return List.of(part);
    }
    if (items == null) {
      items = enumerate();
    }
    Item item = items.get(part);
    return item == null
        ? List.of()
        : item.earlierPaths.stream().map(path -> partOf(path, item.index)).toList();
  }

  /**
   * Maps each {@linkplain RecordId#part part} that a bolt's dead letters had under the earlier
   * lineage to its present value, as far as that can be known.
   *
   * @param newId gives the present id of a spout that the earlier lineage names
   */
  public Map<Long, Long> deadLetterParts(UnaryOperator<String> newId) {
    Map<Long, Long> parts = new HashMap<>();
    for (List<Lineage.Step> path : current.paths()) {
      List<List<Lineage.Step>> counterparts =
          counterpartsOf(path).stream()
              .filter(other -> newId.apply(other.get(0).source()).equals(path.get(0).source()))
              .toList();
      for (int index = 0; counterparts.size() == 1 && index < itemsOf(path); index++) {
        parts.put(deadLetterPartOf(counterparts.get(0), index), deadLetterPartOf(path, index));
      }
    }
    return parts;
  }

  private static long deadLetterPartOf(List<Lineage.Step> path, int index) {
    Lineage.Step last = path.get(path.size() - 1);
    return partOf(path.subList(0, path.size() - 1), index)
        + Origin.streamHash(last.source(), last.stream());
  }

  /** Returns how many items of one record can be recognized at the end of a path. */
  private static int itemsOf(List<Lineage.Step> path) {
    int splits = splitsOf(path).size();
    return splits == 0 ? 1 : splits == 1 ? MAX_ITEMS : 0;
  }

  private Map<Long, Item> enumerate() {
    Map<Long, Item> all = new HashMap<>();
    for (List<Lineage.Step> path : current.paths()) {
      List<List<Lineage.Step>> counterparts = counterpartsOf(path);
      int count = itemsOf(path);
      for (int index = 0; index < count; index++) {
        all.put(partOf(path, index), new Item(counterparts, index));
      }
    }
    return all;
  }

  /** Returns the earlier paths that a record of the given path may have taken. */
  private List<List<Lineage.Step>> counterpartsOf(List<Lineage.Step> path) {
    if (earlier.paths().contains(path)) {
      return List.of(path);
    }
    if (hasOnePathForEachSpout(current) && hasOnePathForEachSpout(earlier)) {
      // Steps that make one tuple of one may have been added or removed.
      return earlier.paths().stream()
          .filter(other -> splitsOf(other).equals(splitsOf(path)))
          .toList();
    }
    List<List<Lineage.Step>> renamed = withSameShape(path, earlier);
    return renamed.size() == 1 && withSameShape(path, current).size() == 1 ? renamed : List.of();
  }

  private static boolean hasOnePathForEachSpout(Lineage lineage) {
    return lineage.paths().stream().map(path -> path.get(0).source()).distinct().count()
        == lineage.paths().size();
  }

  /** Returns the paths that differ from the given one only in the ids of their components. */
  private static List<List<Lineage.Step>> withSameShape(List<Lineage.Step> path, Lineage among) {
    Function<List<Lineage.Step>, Object> shape =
        steps -> steps.stream().map(step -> List.of(step.stream(), step.split())).toList();
    return among.paths().stream()
        .filter(other -> shape.apply(other).equals(shape.apply(path)))
        .toList();
  }

  private static List<String> splitsOf(List<Lineage.Step> path) {
    return path.stream().map(Lineage.Step::split).filter(split -> !split.isEmpty()).toList();
  }

  private static long partOf(List<Lineage.Step> path, int index) {
    long part = 0;
    for (Lineage.Step step : path) {
      part =
          Origin.partAfter(
              part,
              Origin.streamHash(step.source(), step.stream()),
              step.split().isEmpty() ? 0 : index);
    }
    return part;
  }
}
