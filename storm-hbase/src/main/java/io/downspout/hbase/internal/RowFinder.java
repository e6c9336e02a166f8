package io.downspout.hbase.internal;

import io.downspout.connector.Lookup;
import io.downspout.connector.SinkSetup;
import io.downspout.hbase.bolt.mapper.HBaseProjectionCriteria;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.hadoop.hbase.client.Get;
import org.apache.hadoop.hbase.client.Result;
import org.apache.storm.tuple.Tuple;
import org.jspecify.annotations.Nullable;

/** Fetches rows for a lookup. */
public record RowFinder(HBaseTable table, @Nullable HBaseProjectionCriteria projection)
    implements Lookup.Finder<ByteBuffer, Result> {
  /** Returns the parts of a lookup task. */
  public SinkSetup<ByteBuffer> setup(
      Function<Tuple, byte[]> row, Lookup.Answers<Result> answers, Map<String, Object> conf) {
    return Lookup.setup(
        tuple -> Change.key(row.apply(tuple)), ByteBuffer::remaining, this, answers, conf, "hbase");
  }

  @Override
  @SuppressWarnings("ByteBufferBackingArray")
  public List<Result> find(List<ByteBuffer> rows) throws IOException {
    List<Get> gets = new ArrayList<>(rows.size());
    for (ByteBuffer row : rows) {
      gets.add(request(row.array(), projection));
    }
    return table.get(gets);
  }

  @Override
  public String describe() {
    return table.describe();
  }

  @Override
  public void connect() throws IOException {
    table.connect();
  }

  @Override
  public void disconnect() {
    table.disconnect();
  }

  @Override
  public void close() {
    table.close();
  }

  /** Returns the request for a row, or for a part of it. */
  public static Get request(byte[] row, @Nullable HBaseProjectionCriteria projection) {
    Get get = new Get(row);
    if (projection
        != null) { // A whole family goes last, as a column that followed it would narrow it.
      projection
          .getColumns()
          .forEach(column -> get.addColumn(column.getColumnFamily(), column.getQualifier()));
      projection.getColumnFamilies().forEach(get::addFamily);
    }
    return get;
  }
}
