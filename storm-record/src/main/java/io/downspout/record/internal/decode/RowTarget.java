package io.downspout.record.internal.decode;

import io.downspout.record.internal.type.LogicalType;
import io.downspout.record.internal.type.RowType;
import java.util.List;
import java.util.stream.Stream;

/**
 * The row that the keys of an object are decoded into.
 *
 * @param path the path of the row's column, which is empty for the record itself
 * @param takesAllKeys whether the object is meant to be stored whole, so that a key with no column
 *     is left out
 */
record RowTarget(RowType type, String path, RowAssembler assembler, boolean takesAllKeys) {
  /** Returns this target for an object that a path passes through. */
  RowTarget withChosenKeys() {
    return new RowTarget(type, path, assembler, false);
  }

  LogicalType typeOf(int column) {
    return type.fields().get(column).type();
  }

  String pathOf(int column) {
    return RowType.join(path, type.fields().get(column).name());
  }

  /** Returns the paths under which a key's value counts as left out. */
  List<String> leftOutPaths(String key, KeyPlan plan) {
    return Stream.concat(
            plan.leftOutFields.stream(),
            takesAllKeys && type.indexOf(key) < 0
                ? Stream.of(RowType.join(path, key))
                : Stream.empty())
        .toList();
  }
}
