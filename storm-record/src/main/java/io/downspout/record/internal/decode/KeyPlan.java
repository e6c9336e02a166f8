package io.downspout.record.internal.decode;

import io.downspout.record.internal.type.RowType;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * What a decoder has to do with the value of one key, and with the keys inside that value. The plan
 * of a whole record is a tree of these. It is filled once, and then only read.
 */
final class KeyPlan {
  /** The indexes of the columns that take the value. */
  final List<Integer> columns = new ArrayList<>();

  /** The indexes of the partitioner's fields that take the value. */
  final List<Integer> partitionFields = new ArrayList<>();

  /** The fields of the tuple that take the value, and that no column takes. */
  final List<String> leftOutFields = new ArrayList<>();

  final Map<String, KeyPlan> children = new HashMap<>();

  /** Returns the plan of a nested row, each of whose fields takes the key of its name. */
  static KeyPlan of(RowType row) {
    KeyPlan plan = new KeyPlan();
    row.fields().forEach(field -> plan.child(field.name()).columns.add(row.indexOf(field.name())));
    return plan;
  }

  KeyPlan child(String key) {
    return children.computeIfAbsent(key, unused -> new KeyPlan());
  }

  /**
   * Returns the plan at a path of keys. A path with a list's index, or to the whole record, is
   * declined.
   */
  KeyPlan at(String path) {
    Declined.unless(path.matches("[^.\\[*]+(\\.[^.\\[*]+)*"));
    KeyPlan plan = this;
    for (String key : path.split("\\.", -1)) {
      plan = plan.child(key);
    }
    return plan;
  }

  /** Whether a key with a dot could be meant by a path that passes through this object. */
  boolean hasPathLike(String key) {
    int dot = key.indexOf('.');
    KeyPlan first = dot < 0 ? null : children.get(key.substring(0, dot));
    return first != null && !first.children.isEmpty();
  }
}
