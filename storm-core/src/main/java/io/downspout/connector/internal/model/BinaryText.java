package io.downspout.connector.internal.model;

import java.util.Arrays;
import java.util.Base64;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Bytes in a place that usually holds text, such as a Kafka key that is not UTF-8. Plain Base64
 * could not be told from the text in the next record, so JSON has them as an object with the one
 * key {@value #JSON_KEY}. Every other format sees bytes.
 */
@SuppressWarnings("ArrayRecordComponent")
public record BinaryText(byte[] bytes) {
  public static final String JSON_KEY = "$base64";

  /** Returns the bytes that an object from JSON stands for, or null if it is an ordinary object. */
  public static byte @Nullable [] inJson(Map<?, ?> object) {
    try {
      return object.size() == 1 && object.get(JSON_KEY) instanceof String text
          ? Base64.getDecoder().decode(text)
          : null;
    } catch (IllegalArgumentException e) {
      return null;
    }
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof BinaryText text && Arrays.equals(bytes, text.bytes);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(bytes);
  }
}
