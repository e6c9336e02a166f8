package io.downspout.hdfs.internal.sink.spool;

import io.downspout.hdfs.internal.sink.pile.Bytes;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.zip.CRC32C;
import java.util.zip.Checksum;
import org.jspecify.annotations.Nullable;

/**
 * The unit of every write: its length, a checksum of that length and the content, and the content.
 */
final class Frames {
  private static final int HEADER = 2 * Integer.BYTES;

  private Frames() {}

  /** Empties a buffer, and leaves room in it for the header. */
  static DataOutputStream begin(Bytes frame) {
    frame.clear();
    frame.write(new byte[HEADER], 0, HEADER);
    return new DataOutputStream(frame);
  }

  /** Fills in the header, and returns the content. */
  static ByteBuffer end(Bytes frame) {
    int length = frame.size() - HEADER;
    ByteBuffer whole = ByteBuffer.wrap(frame.array(), 0, frame.size());
    whole.putInt(length).putInt(checksum(frame.array(), HEADER, length));
    return whole;
  }

  /** Returns the content of the next frame, or null if it is not there whole. */
  static @Nullable ByteBuffer read(InputStream in) throws IOException {
    ByteBuffer header = ByteBuffer.wrap(in.readNBytes(HEADER));
    if (header.limit() < HEADER || header.getInt(0) < 0) {
      return null;
    }
    byte[] content = in.readNBytes(header.getInt(0));
    return content.length == header.getInt(0)
            && checksum(content, 0, content.length) == header.getInt(Integer.BYTES)
        ? ByteBuffer.wrap(content)
        : null;
  }

  /** Returns the content of a file of one frame, or null if it is not there whole. */
  static @Nullable DataInputStream readFile(Shelf shelf, String name) throws IOException {
    try (InputStream in = shelf.open(name)) {
      ByteBuffer content = read(in);
      return content == null ? null : input(content);
    } catch (FileNotFoundException e) {
      return null;
    }
  }

  @SuppressWarnings("ByteBufferBackingArray")
  static DataInputStream input(ByteBuffer content) {
    return new DataInputStream(
        new ByteArrayInputStream(content.array(), content.position(), content.remaining()));
  }

  private static int checksum(byte[] bytes, int offset, int length) {
    Checksum sum = new CRC32C();
    sum.update(ByteBuffer.allocate(Integer.BYTES).putInt(length).flip());
    sum.update(bytes, offset, length);
    return (int) sum.getValue();
  }
}
