package io.downspout.connector.internal.value;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.downspout.connector.BadRecordException;
import io.downspout.connector.internal.model.BinaryText;
import io.downspout.connector.internal.model.Missing;
import io.downspout.connector.internal.model.Numbers;
import io.downspout.connector.internal.model.PlainValueConverter;
import io.downspout.connector.internal.model.ValueKind;
import io.downspout.connector.internal.text.Surrogates;
import io.downspout.connector.internal.text.TextEncoding;
import java.util.Arrays;
import java.util.Date;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Converts between values, text and UTF-8. Where the JDK would replace a character, it throws a
 * {@link BadRecordException}.
 */
public final class Utf8 {
  private Utf8() {}

  /** As {@link #decode(byte[], int, int)}, for a whole array. */
  public static String decode(byte[] bytes) {
    return decode(bytes, 0, bytes.length);
  }

  /**
   * Decodes a range of bytes.
   *
   * @throws BadRecordException if they are not UTF-8
   */
  public static String decode(byte[] bytes, int offset, int length) {
    String text = new String(bytes, offset, length, UTF_8);
    if (text.indexOf('\uFFFD') >= 0) {
      int at =
          Arrays.mismatch(text.getBytes(UTF_8), Arrays.copyOfRange(bytes, offset, offset + length));
      if (at >= 0) {
        throw new BadRecordException(
            "the message is not UTF-8 text, near its byte " + (at + 1) + "; read it as bytes");
      }
    }
    return text;
  }

  /** Returns the text if the bytes are UTF-8, and otherwise the bytes. */
  public static Object textOrBytes(byte[] bytes) {
    return TextEncoding.firstInvalidByte(UTF_8, bytes, 0, bytes.length) < 0
        ? new String(bytes, UTF_8)
        : bytes;
  }

  /** As {@link #decode(byte[])}, but drops a byte-order mark. */
  public static String decodeDocument(byte[] bytes) {
    String text = decode(bytes);
    return text.startsWith("\uFEFF") ? text.substring(1) : text;
  }

  /** As {@link #textOrBytes}, for an exact value that has to be told from text in JSON. */
  public static Object textOrBinary(byte[] bytes) {
    return textOrBytes(bytes) instanceof String text ? text : new BinaryText(bytes);
  }

  /**
   * Returns null for a null or missing value, bytes unchanged, and the encoded {@linkplain #textOf
   * text} of anything else. An object that JSON has made of a {@link BinaryText} counts as bytes.
   */
  public static byte @Nullable [] bytesOf(@Nullable Object value) {
    if (value == null || value instanceof Missing) {
      return null;
    }
    byte[] bytes =
        ValueKind.of(value) == ValueKind.MAP
            ? BinaryText.inJson((Map<?, ?>) value)
            : ValueKind.bytesOrNull(value);
    return bytes != null ? bytes : encode(textOf(value));
  }

  /**
   * Returns a map, a list or bytes as JSON, a time as in ISO 8601, and anything else as it prints.
   * JDBC's times print too, as they do in the files of Apache Storm's bolts.
   */
  public static String textOf(Object value) {
    return switch (ValueKind.of(value)) {
      case NULL, BOOLEAN, TEXT -> value.toString();
      case INT, LONG, BIG_INTEGER, FLOAT, DOUBLE, DECIMAL, NUMERAL -> Numbers.text((Number) value);
      case BYTES, LIST, MAP -> JsonWriter.text(value);
      case DATE, TIME, TIMESTAMP, LOCAL_TIMESTAMP, OTHER ->
          PlainValueConverter.textOf(
              value.getClass() == Date.class ? ValueKind.temporal(value) : value);
    };
  }

  /**
   * Returns the UTF-8 form.
   *
   * @throws BadRecordException if the text holds half a surrogate pair
   */
  public static byte[] encode(String text) {
    return checked(text).getBytes(UTF_8);
  }

  /** Returns the text, or throws as {@link #encode} does. */
  public static String checked(String text) {
    return Surrogates.requirePaired(text, BadRecordException::new);
  }
}
