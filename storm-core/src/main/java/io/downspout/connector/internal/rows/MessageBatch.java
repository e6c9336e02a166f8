package io.downspout.connector.internal.rows;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * The payloads of consecutive messages of one lane, in one array. The source's thread fills it, a
 * decoder's thread then reads it, and the executor's thread keeps it until its records are
 * finished, so that any of them can be emitted singly.
 *
 * <p>A zero byte follows each payload, and {@link #PADDING} more follow the last. A parser
 * therefore stops at a payload's end without checking its position, and may read several bytes at
 * once.
 */
public final class MessageBatch {
  public static final int PADDING = 32;

  /** A batch stays below half a megabyte, from which the G1 collector treats an array as huge. */
  private static final int MAX_BYTES = 256 << 10;

  private final @Nullable LongFunction<String> place;
  private final List<List<Object>> metadata = new ArrayList<>();
  private byte[] bytes;
  private int[] starts;
  private long[] positions;
  private long[] lines;
  private RawMessage.Format[] formats;
  private int size;

  /** Creates an empty batch with room for some messages that are like the given one. */
  public MessageBatch(RawMessage first, int expected) {
    place = first.place;
    bytes =
        new byte
            [(int)
                    Math.max(
                        first.length + 1,
                        Math.min(MAX_BYTES, (first.length + first.length / 4 + 1L) * expected))
                + PADDING];
    starts = new int[expected + 1];
    positions = new long[expected];
    lines = new long[place == null ? 0 : expected];
    formats = new RawMessage.Format[expected];
  }

  public boolean hasRoomFor(RawMessage message) {
    return starts[size] + message.length < MAX_BYTES;
  }

  public void add(long position, RawMessage message) {
    int end = starts[size] + message.length + 1;
    if (end + PADDING > bytes.length) {
      bytes = Arrays.copyOf(bytes, Math.max(end, Math.min(MAX_BYTES, 2 * bytes.length)) + PADDING);
    }
    if (size == positions.length) {
      starts = Arrays.copyOf(starts, 2 * size + 1);
      positions = Arrays.copyOf(positions, 2 * size);
      lines = Arrays.copyOf(lines, 2 * lines.length);
      formats = Arrays.copyOf(formats, 2 * size);
    }
    System.arraycopy(message.bytes, message.offset, bytes, starts[size], message.length);
    if (place != null) {
      lines[size] = message.line;
    }
    if (!message.metadata.isEmpty()) {
      metadata.add(message.metadata);
    }
    positions[size] = position;
    formats[size] = message.format;
    starts[++size] = end;
  }

  public int size() {
    return size;
  }

  public byte[] bytes() {
    return bytes;
  }

  /** Returns the offset of a payload, or for the index {@link #size} the bytes in use. */
  public int start(int index) {
    return starts[index];
  }

  public int end(int index) {
    return starts[index + 1] - 1;
  }

  public long position(int index) {
    return positions[index];
  }

  public long[] positions(int from, int to) {
    return Arrays.copyOfRange(positions, from, to);
  }

  public RawMessage.Format format(int index) {
    return formats[index];
  }

  /** Returns a message's metadata. Either all messages of a batch have some, or none has. */
  public List<Object> metadata(int index) {
    return metadata.isEmpty() ? List.of() : metadata.get(index);
  }

  public RawMessage message(int index) {
    RawMessage message =
        new RawMessage(formats[index], bytes, start(index), end(index) - start(index));
    message.metadata = metadata(index);
    if (place != null) {
      message.setLine(lines[index], place);
    }
    return message;
  }
}
