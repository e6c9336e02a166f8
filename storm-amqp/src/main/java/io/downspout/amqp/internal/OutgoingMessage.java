package io.downspout.amqp.internal;

import static java.util.Objects.requireNonNullElse;

import com.rabbitmq.client.AMQP;
import io.downspout.connector.BadRecordException;
import io.downspout.connector.internal.cause.Causes;
import io.downspout.connector.internal.model.BinaryText;
import io.downspout.connector.internal.model.Numeral;
import io.downspout.connector.internal.model.ValueKind;
import io.downspout.connector.internal.value.Utf8;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.Date;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A message for {@link AmqpSink} to publish. {@link #of} validates it when it is built (in a bolt,
 * on the executor's thread), so that the client is certain to be able to encode it.
 *
 * @param headerFrameBytes the size of the one frame that has to hold the headers, including the one
 *     that {@link #withSerial} adds, or 0 if there are no headers
 */
@SuppressWarnings("ArrayRecordComponent")
public record OutgoingMessage(
    String exchange,
    String routingKey,
    AMQP.BasicProperties properties,
    byte[] body,
    int headerFrameBytes) {
  private static final int MAX_NAME_BYTES = 255;
  private static final List<String> ROUTING_HEADERS = List.of("CC", "BCC");

  /**
   * Validates and returns a message. The client would find the same problems only after giving the
   * message a delivery tag, and then the publisher confirms would no longer match the messages.
   *
   * @throws BadRecordException if the message cannot be sent
   */
  public static OutgoingMessage of(
      @Nullable String exchange,
      @Nullable String routingKey,
      @Nullable Map<String, ?> headers,
      @Nullable String contentType,
      @Nullable String encoding,
      boolean persistent,
      byte @Nullable [] body) {
    if (body == null || exchange == null) {
      throw new BadRecordException("the message has no " + (body == null ? "body" : "exchange"));
    }
    // A char takes at most three bytes of UTF-8, so short names need no encoding to be measured.
    Stream.of(exchange, routingKey, contentType, encoding)
        .filter(
            name ->
                name != null
                    && name.length() > MAX_NAME_BYTES / 3
                    && Utf8.encode(name).length > MAX_NAME_BYTES)
        .forEach(
            name -> {
              throw new BadRecordException(
                  "the name "
                      + name.substring(0, 40)
                      + "... has more than "
                      + MAX_NAME_BYTES
                      + " bytes");
            });
    Map<String, Object> table = headers == null || headers.isEmpty() ? null : toFieldTable(headers);
    AMQP.BasicProperties properties =
        new AMQP.BasicProperties.Builder()
            .contentType(contentType)
            .contentEncoding(encoding)
            .deliveryMode(persistent ? 2 : 1)
            .headers(table)
            .build();
    try {
      // Encoding the headers also finds the names and values that AMQP cannot carry. Every serial
      // number has the same size.
      int frameBytes = table == null ? 0 : addSerial(properties, 0).toFrame(0, 0).size();
      return new OutgoingMessage(
          exchange, requireNonNullElse(routingKey, ""), properties, body, frameBytes);
    } catch (IOException e) {
      throw new BadRecordException(Causes.describe(e));
    }
  }

  /**
   * Returns the name of a CC or BCC header whose value is not a list, or null. RabbitMQ routes by
   * these headers, and accepts only lists in them.
   */
  @Nullable String malformedRoutingHeader() {
    Map<String, Object> headers = properties.getHeaders();
    if (headers != null) {
      for (String name : ROUTING_HEADERS) {
        if (headers.containsKey(name) && !(headers.get(name) instanceof List)) {
          return name;
        }
      }
    }
    return null;
  }

  /**
   * Returns this message with {@link AmqpSink#SERIAL_HEADER} added, or unchanged if it has no
   * headers.
   */
  OutgoingMessage withSerial(int serial) {
    return properties.getHeaders() == null
        ? this
        : new OutgoingMessage(
            exchange, routingKey, addSerial(properties, serial), body, headerFrameBytes);
  }

  private static AMQP.BasicProperties addSerial(AMQP.BasicProperties properties, int serial) {
    Map<String, Object> headers = new HashMap<>(properties.getHeaders());
    headers.put(AmqpSink.SERIAL_HEADER, serial);
    return properties.builder().headers(headers).build();
  }

  private static Map<String, Object> toFieldTable(Map<?, ?> given) {
    Map<String, Object> table = new HashMap<>();
    given.forEach(
        (name, value) ->
            table.put(String.valueOf(name), value == null ? null : toFieldValue(value)));
    return table;
  }

  /** Whether AMQP can carry a number. Its decimal has 32 bits, and a scale of one unsigned byte. */
  private static boolean fitsAmqpDecimal(BigDecimal decimal) {
    return decimal.unscaledValue().bitLength() < 32
        && decimal.scale() >= 0
        && decimal.scale() < 256;
  }

  /** Converts a header's value to an AMQP field value. A type that AMQP lacks becomes text. */
  private static Object toFieldValue(Object value) {
    return switch (ValueKind.of(value)) {
      case BOOLEAN, INT, LONG, FLOAT, DOUBLE -> value;
      case NUMERAL -> ((Numeral) value).plain();
      case DECIMAL -> fitsAmqpDecimal((BigDecimal) value) ? value : Utf8.textOf(value);
      case BYTES -> ValueKind.bytes(value);
      // AMQP's timestamp has whole seconds, so only a plain Date is sent as one.
      case DATE, TIME, TIMESTAMP, LOCAL_TIMESTAMP ->
          value.getClass() == Date.class ? value : Utf8.textOf(ValueKind.temporal(value));
      case LIST ->
          ValueKind.items(value).stream()
              .map(item -> item == null ? null : toFieldValue(item))
              .toList();
      case MAP -> {
        byte[] bytes = BinaryText.inJson((Map<?, ?>) value);
        yield bytes != null ? bytes : toFieldTable((Map<?, ?>) value);
      }
      case NULL, BIG_INTEGER, TEXT, OTHER -> Utf8.textOf(value);
    };
  }
}
