package io.downspout.record.internal.row;

/** Is told of each key of a record that has a value, but no column to hold it. */
public interface LeftOutKeys {
  LeftOutKeys IGNORED = (parent, key) -> {};

  /**
   * Reports one value.
   *
   * @param parent the path of the object that has the key, which is empty for the record itself
   */
  void add(String parent, String key);
}
