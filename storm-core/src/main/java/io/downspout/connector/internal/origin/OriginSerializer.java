package io.downspout.connector.internal.origin;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.Serializer;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;

/**
 * The Kryo serializer with which an {@link Origin}, a record's source position, crosses workers.
 */
public final class OriginSerializer extends Serializer<Origin> {
  /** For Kryo. */
  public OriginSerializer() {}

  @Override
  public void write(Kryo kryo, Output out, Origin origin) {
    out.writeLong(origin.lane().scope());
    out.writeVarLong(origin.lane().epoch(), true);
    out.writeLong(origin.lane().nonce());
    out.writeVarLong(origin.position(), true);
    out.writeVarLong(origin.part(), true);
    out.writeVarLong(origin.ackedBefore(), true);
    out.writeVarLong(origin.endedBefore(), true);
    out.writeVarLong(origin.spool1Part() ^ origin.part(), true);
    Origin replayed = origin.replayed();
    out.writeBoolean(replayed != null);
    if (replayed != null) {
      write(kryo, out, replayed);
    }
  }

  @Override
  public Origin read(Kryo kryo, Input in, Class<? extends Origin> type) {
    LaneName lane = new LaneName(in.readLong(), in.readVarLong(true), in.readLong());
    long position = in.readVarLong(true);
    long part = in.readVarLong(true);
    return new Origin(
        lane,
        position,
        part,
        in.readVarLong(true),
        in.readVarLong(true),
        part ^ in.readVarLong(true),
        in.readBoolean() ? read(kryo, in, type) : null);
  }
}
