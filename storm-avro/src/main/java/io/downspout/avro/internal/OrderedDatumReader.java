package io.downspout.avro.internal;

import java.util.LinkedHashMap;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericDatumReader;
import org.jspecify.annotations.Nullable;

/** Avro's reader of generic records, changed so that a map keeps the order of its keys. */
public final class OrderedDatumReader extends GenericDatumReader<Object> {
  /** Creates a reader. A file's reader needs neither schema, as the file gives them. */
  public OrderedDatumReader(@Nullable Schema writer, @Nullable Schema reader) {
    super(writer, reader);
  }

  @Override
  protected Object newMap(@Nullable Object old, int size) {
    return new LinkedHashMap<>();
  }
}
