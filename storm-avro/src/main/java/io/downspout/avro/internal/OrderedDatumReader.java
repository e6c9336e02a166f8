package io.downspout.avro.internal;

import java.util.LinkedHashMap;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericDatumReader;
import org.jspecify.annotations.Nullable;

/** Avro's reader of generic records, changed so that a map keeps the order of its keys. */
public final class OrderedDatumReader extends GenericDatumReader<Object> {
  /** Creates a reader for a file, which gives the schema. */
  public OrderedDatumReader() {
    super(null, null, new GenericData());
  }

  OrderedDatumReader(Schema writer, Schema reader) {
    this();
    setExpected(reader);
    setSchema(writer);
  }

  /** Avro's fast reader makes its own maps, so it is left for the schemas that have none. */
  @Override
  public void setSchema(Schema writer) {
    super.setSchema(writer);
    if (writer.toString().contains("\"type\":\"map\"")) {
      getData().setFastReaderEnabled(false);
    }
  }

  @Override
  protected Object newMap(@Nullable Object old, int size) {
    return new LinkedHashMap<>();
  }
}
