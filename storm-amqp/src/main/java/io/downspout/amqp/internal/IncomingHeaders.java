package io.downspout.amqp.internal;

import com.rabbitmq.client.LongString;
import io.downspout.connector.internal.value.Utf8;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Date;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.storm.serialization.SerializableSerializer;
import org.jspecify.annotations.Nullable;

/**
 * Converts the headers of a delivered message to values that Storm can serialize between workers.
 * The spouts use it when they put headers into a tuple. It has no state.
 */
public final class IncomingHeaders {
  private IncomingHeaders() {}

  /**
   * Returns the headers with their text as Strings at every depth, and without the header that
   * {@link AmqpSink} adds for its own use. A null table gives an empty map.
   */
  public static Map<String, @Nullable Object> convert(@Nullable Map<?, ?> table) {
    return convert(table, false);
  }

  /**
   * As {@link #convert(Map)}. With exact values, text that is not UTF-8 can be told from Base64 in
   * JSON.
   */
  public static Map<String, @Nullable Object> convert(@Nullable Map<?, ?> table, boolean exact) {
    Map<String, @Nullable Object> headers = new HashMap<>();
    if (table != null) {
      table.forEach((name, value) -> headers.put(String.valueOf(name), convertValue(value, exact)));
    }
    headers.remove(AmqpSink.SERIAL_HEADER);
    return headers;
  }

  private static @Nullable Object convertValue(@Nullable Object value, boolean exact) {
    if (value instanceof LongString text) {
      return exact ? Utf8.textOrBinary(text.getBytes()) : Utf8.textOrBytes(text.getBytes());
    }
    if (value instanceof List<?> items) {
      return items.stream()
          .map(item -> convertValue(item, exact))
          .collect(Collectors.toCollection(ArrayList::new));
    }
    return value instanceof Map<?, ?> table ? convert(table, exact) : value;
  }

  /**
   * Returns the Kryo registrations for the header types that Storm does not know, and for the given
   * classes.
   */
  public static Map<String, String> kryoRegistrations(Class<?>... more) {
    return Stream.concat(Stream.of(Date.class, BigDecimal.class), Arrays.stream(more))
        .collect(Collectors.toMap(Class::getName, type -> SerializableSerializer.class.getName()));
  }
}
