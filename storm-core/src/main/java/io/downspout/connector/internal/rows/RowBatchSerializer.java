package io.downspout.connector.internal.rows;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.Serializer;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import java.util.ArrayList;
import java.util.List;

/** The Kryo serializer with which a {@link RowBatch} crosses workers. */
public final class RowBatchSerializer extends Serializer<RowBatch> {
  /** For Kryo. */
  public RowBatchSerializer() {}

  @Override
  public void write(Kryo kryo, Output out, RowBatch rows) {
    out.writeVarInt(rows.size(), true);
    for (int row = 0; row < rows.size(); row++) {
      out.writeVarLong(rows.positions()[row] - (row == 0 ? 0 : rows.positions()[row - 1]), true);
      out.writeVarInt(rows.length(row), true);
      out.writeVarInt(rows.fileOfRow()[row], true);
    }
    out.writeBytes(rows.bytes(), 0, rows.start(rows.size()));
    List<String> schemas = rows.files().stream().map(RowBatch.Target::schema).distinct().toList();
    writeTexts(out, schemas);
    writeTexts(out, rows.files().stream().map(RowBatch.Target::partition).toList());
    rows.files().forEach(file -> out.writeVarInt(schemas.indexOf(file.schema()), true));
    out.writeVarLong(rows.leftOutCount(), true);
    writeTexts(out, rows.leftOutPaths());
  }

  private static void writeTexts(Output out, List<String> texts) {
    out.writeVarInt(texts.size(), true);
    texts.forEach(out::writeString);
  }

  @Override
  public RowBatch read(Kryo kryo, Input in, Class<? extends RowBatch> type) {
    int size = in.readVarInt(true);
    long[] positions = new long[size];
    int[] ends = new int[size];
    int[] fileOfRow = new int[size];
    for (int row = 0; row < size; row++) {
      positions[row] = in.readVarLong(true) + (row == 0 ? 0 : positions[row - 1]);
      ends[row] = in.readVarInt(true) + (row == 0 ? 0 : ends[row - 1]);
      fileOfRow[row] = in.readVarInt(true);
    }
    byte[] bytes = in.readBytes(ends[size - 1]);
    List<String> schemas = readTexts(in);
    List<RowBatch.Target> files = new ArrayList<>();
    for (String partition : readTexts(in)) {
      files.add(new RowBatch.Target(partition, schemas.get(in.readVarInt(true))));
    }
    return new RowBatch(
        positions, bytes, ends, fileOfRow, files, in.readVarLong(true), readTexts(in));
  }

  private static List<String> readTexts(Input in) {
    List<String> texts = new ArrayList<>();
    for (int left = in.readVarInt(true); left > 0; left--) {
      texts.add(in.readString());
    }
    return texts;
  }
}
