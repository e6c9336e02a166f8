package io.downspout.connector.internal.rows;

import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * The values of a message that has not been decoded yet. A source whose spout {@linkplain
 * MessageDecoder#SETTING has a decoder} gives one to its lane in place of decoded values, and the
 * lane copies its bytes into a {@link MessageBatch}. As a list, it decodes the message when a value
 * is first read. The values that are added to it are the message's metadata.
 */
public final class RawMessage extends AbstractList<Object> {
  /** How messages of one format and one schema are decoded singly. */
  public interface Format {
    /** Returns the number of values in a payload. */
    int width();

    /** Returns the Avro schema of the payloads as JSON, or null if they are JSON themselves. */
    @Nullable String schema();

    /** Returns how many bytes of a payload come before the record. */
    int headerBytes();

    /**
     * Returns a payload's values, in a list that the caller may add to, or throws if it is a bad
     * record. It is called on the executor's thread, and must need no other service.
     */
    List<Object> decode(byte[] payload);
  }

  /** A payload format or a reader's format whose messages can be decoded in batches. */
  public interface Deferring {
    /**
     * Returns a payload as a raw message, or null if it has to be decoded by itself. It throws as
     * decoding would if the payload's schema cannot be fetched.
     */
    @Nullable RawMessage defer(byte[] payload);
  }

  final Format format;
  final byte[] bytes;
  final int offset;
  final int length;
  List<Object> metadata = List.of();

  /** Describes {@link #line} for a dead letter. It is null if the lane describes the position. */
  @Nullable LongFunction<String> place;

  long line;
  private @Nullable List<Object> decoded;

  /** Creates a message. Its bytes have to stay unchanged until it has been added to its lane. */
  public RawMessage(Format format, byte[] bytes, int offset, int length) {
    this.format = format;
    this.bytes = bytes;
    this.offset = offset;
    this.length = length;
  }

  /** Says on which line of a file the message is. */
  public void setLine(long number, LongFunction<String> describe) {
    line = number;
    place = describe;
  }

  /** Returns the message's place for a dead letter, or null if that is its position in the lane. */
  public @Nullable String place() {
    return place == null ? null : place.apply(line);
  }

  public int length() {
    return length;
  }

  public byte[] payload() {
    return Arrays.copyOfRange(bytes, offset, offset + length);
  }

  /** Returns the values with the metadata after them, or throws if the message is a bad record. */
  public List<Object> decode() {
    if (decoded == null) {
      decoded = format.decode(payload());
      decoded.addAll(metadata);
    }
    return decoded;
  }

  @Override
  public boolean add(@Nullable Object value) {
    metadata = metadata.isEmpty() ? new ArrayList<>(2) : metadata;
    decoded = null;
    return metadata.add(value);
  }

  @Override
  public Object get(int index) {
    return decode().get(index);
  }

  @Override
  public int size() {
    return format.width() + metadata.size();
  }
}
