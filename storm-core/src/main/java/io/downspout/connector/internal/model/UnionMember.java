package io.downspout.connector.internal.model;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.Serializer;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A value that names the branch of a union that it was read from. A source makes one only where the
 * value's kind does not tell the branch, as in a union of several records. A column of the same
 * union then stores it in that branch, and every other format sees an ordinary value.
 */
public sealed interface UnionMember {
  /** Returns the full name of the branch's type. */
  String branch();

  /** The fields of a record. */
  final class Row extends LinkedHashMap<String, @Nullable Object> implements UnionMember {
    private static final long serialVersionUID = 1L;

    private final String branch;

    public Row(String branch) {
      this.branch = branch;
    }

    @Override
    public String branch() {
      return branch;
    }
  }

  /** The symbol of an enum, in a union that can also hold other text. */
  record Symbol(String branch, String symbol) implements UnionMember {
    @Override
    public String toString() {
      return symbol;
    }
  }

  /** Bytes of a fixed length, in a union that can also hold other bytes. */
  @SuppressWarnings("ArrayRecordComponent")
  record Fixed(String branch, byte[] bytes) implements UnionMember {
    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Fixed fixed
          && branch.equals(fixed.branch)
          && Arrays.equals(bytes, fixed.bytes);
    }

    @Override
    public int hashCode() {
      return Arrays.hashCode(bytes);
    }
  }

  /** Carries a {@link Row} between workers. Kryo's own serializer of maps would drop its branch. */
  final class RowSerializer extends Serializer<Row> {
    /** For Kryo. */
    public RowSerializer() {}

    @Override
    public void write(Kryo kryo, Output out, Row row) {
      out.writeString(row.branch);
      kryo.writeObject(out, new LinkedHashMap<>(row));
    }

    @Override
    public Row read(Kryo kryo, Input in, Class<? extends Row> type) {
      Row row = new Row(in.readString());
      Map<?, ?> fields = kryo.readObject(in, LinkedHashMap.class);
      fields.forEach((name, value) -> row.put(name.toString(), value));
      return row;
    }
  }
}
