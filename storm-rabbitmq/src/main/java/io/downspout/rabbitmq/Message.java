package io.downspout.rabbitmq;

import static java.util.Objects.requireNonNullElse;

import com.rabbitmq.client.Delivery;
import io.downspout.amqp.internal.Incoming;
import io.downspout.amqp.internal.Outgoing;
import io.downspout.connector.BadRecordException;
import java.util.Date;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A message that was delivered, or is to be sent. */
public class Message {
  /** No message. A tuple that gives this is a dead letter. */
  public static final Message NONE = new Message(new byte[0]);

  private final byte[] body;

  /** Creates a message that is only a body. */
  public Message(byte[] body) {
    this.body = body;
  }

  /** Returns a message that the client has delivered. */
  public static Message forDelivery(Delivery delivery) {
    return new DeliveredMessage(delivery);
  }

  /** Returns a message to send, or {@link #NONE} if there is no body or exchange. */
  public static Message forSending(
      byte @Nullable [] body,
      @Nullable Map<String, Object> headers,
      @Nullable String exchangeName,
      @Nullable String routingKey,
      @Nullable String contentType,
      @Nullable String contentEncoding,
      boolean persistent) {
    return body == null || exchangeName == null
        ? NONE
        : new MessageForSending(
            Outgoing.of(
                exchangeName, routingKey, headers, contentType, contentEncoding, persistent, body));
  }

  /** Returns the body. */
  public byte[] getBody() {
    return body;
  }

  Outgoing outgoing() {
    throw new BadRecordException("the message has no body or no exchange");
  }

  /** A message from a queue. */
  public static class DeliveredMessage extends Message {
    final Delivery delivery;

    DeliveredMessage(Delivery delivery) {
      super(delivery.getBody());
      this.delivery = delivery;
    }

    /** Whether the broker has delivered it before. */
    public boolean isRedelivery() {
      return delivery.getEnvelope().isRedeliver();
    }

    /** Returns its number on its channel. */
    public long getDeliveryTag() {
      return delivery.getEnvelope().getDeliveryTag();
    }

    /** Returns the exchange that it was published to. */
    public String getExchange() {
      return delivery.getEnvelope().getExchange();
    }

    /** Returns its routing key. */
    public String getRoutingKey() {
      return delivery.getEnvelope().getRoutingKey();
    }

    /** Returns its headers, with text as Strings. */
    public Map<String, @Nullable Object> getHeaders() {
      return Incoming.headers(delivery.getProperties().getHeaders());
    }

    /** Returns its id, or null. */
    public @Nullable String getMessageId() {
      return delivery.getProperties().getMessageId();
    }

    /** Returns its content type, or null. */
    public @Nullable String getContentType() {
      return delivery.getProperties().getContentType();
    }

    /** Returns its content encoding, or null. */
    public @Nullable String getContentEncoding() {
      return delivery.getProperties().getContentEncoding();
    }

    /** Returns its correlation id, or null. */
    public @Nullable String getCorrelationId() {
      return delivery.getProperties().getCorrelationId();
    }

    /** Returns where to reply, or null. */
    public @Nullable String getReplyTo() {
      return delivery.getProperties().getReplyTo();
    }

    /** Returns its time, or null. */
    public @Nullable Date getTimestamp() {
      return delivery.getProperties().getTimestamp();
    }

    /** Returns its type, or null. */
    public @Nullable String getType() {
      return delivery.getProperties().getType();
    }

    /** Returns its priority, or null. */
    public @Nullable Integer getPriority() {
      return delivery.getProperties().getPriority();
    }

    /** Returns the user who published it, or null. */
    public @Nullable String getUserId() {
      return delivery.getProperties().getUserId();
    }

    /** Returns the application that published it, or null. */
    public @Nullable String getAppId() {
      return delivery.getProperties().getAppId();
    }

    /** Returns its time to live in milliseconds, or null. */
    public @Nullable String getExpiration() {
      return delivery.getProperties().getExpiration();
    }

    /** Returns 2 if it is persistent, 1 if not, or null. */
    public @Nullable Integer getDeliveryMode() {
      return delivery.getProperties().getDeliveryMode();
    }

    /** Returns its cluster id, or null. */
    public @Nullable String getClusterId() {
      return delivery.getProperties().getClusterId();
    }

    /** Returns the AMQP class of its properties. */
    public String getClassName() {
      return delivery.getProperties().getClassName();
    }

    /** Returns all its properties. */
    public RabbitMQMessageScheme.Properties getProperties() {
      return new RabbitMQMessageScheme.Properties(delivery.getProperties());
    }
  }

  /** A message on its way to an exchange. */
  public static class MessageForSending extends Message {
    private final Outgoing checked;

    MessageForSending(Outgoing checked) {
      super(checked.body());
      this.checked = checked;
    }

    /** Returns the exchange. */
    public String getExchangeName() {
      return checked.exchange();
    }

    /** Returns the routing key. */
    public String getRoutingKey() {
      return checked.routingKey();
    }

    /** Returns the headers. */
    public Map<String, Object> getHeaders() {
      return requireNonNullElse(checked.properties().getHeaders(), Map.of());
    }

    /** Returns the content type, or null. */
    public @Nullable String getContentType() {
      return checked.properties().getContentType();
    }

    /** Returns the content encoding, or null. */
    public @Nullable String getContentEncoding() {
      return checked.properties().getContentEncoding();
    }

    /** Whether the broker is to keep it on disk. */
    public boolean isPersistent() {
      return Integer.valueOf(2).equals(checked.properties().getDeliveryMode());
    }

    @Override
    Outgoing outgoing() {
      return checked;
    }
  }
}
