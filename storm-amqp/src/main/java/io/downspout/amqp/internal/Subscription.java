package io.downspout.amqp.internal;

import com.rabbitmq.client.Channel;
import io.downspout.connector.BadRecordException;
import io.downspout.connector.FatalConnectorException;
import io.downspout.connector.SourceSetup;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.apache.storm.task.TopologyContext;
import org.jspecify.annotations.Nullable;

/**
 * What a spout reads, and how.
 *
 * @param declarer declares what is needed, and returns the queue's name
 * @param reader turns a delivery into a tuple; an exception makes it a dead letter
 */
public record Subscription(
    Endpoint broker,
    Declarer declarer,
    int prefetch,
    OnFail onFail,
    Reader reader,
    Runnable onClose) {
  /** What becomes of a message whose tuple fails. */
  public enum OnFail {
    /** The spout emits it again, and in the end as a dead letter. */
    RETRY,
    /** The broker queues it again. */
    REQUEUE,
    /** The broker drops it, or passes it to the queue's dead-letter exchange. */
    REJECT
  }

  /** Declares a queue. */
  public interface Declarer {
    /** Returns its name. */
    String declare(Channel channel) throws IOException;
  }

  /** Reads deliveries. */
  public interface Reader {
    /** Returns a delivery's tuple. */
    Routed read(com.rabbitmq.client.Delivery delivery);
  }

  /** A tuple and its stream. */
  public record Routed(String stream, List<Object> values) {
    /** Returns a tuple, or throws unless a scheme has given a value for each field. */
    public static Routed checked(String stream, @Nullable List<Object> values, int width) {
      if (values == null || values.size() != width) {
        throw new BadRecordException(
            "the scheme gave "
                + (values == null ? "no" : values.size())
                + " values for "
                + width
                + " fields");
      }
      return new Routed(stream, values);
    }
  }

  /** Checks the window. */
  public Subscription {
    if (prefetch < 1 || prefetch > 65_535) {
      throw new FatalConnectorException(
          "the prefetch count must be from 1 to 65535, not " + prefetch);
    }
  }

  /** Returns the parts of a spout task. */
  public SourceSetup setup(Map<String, Object> conf, TopologyContext context, boolean anchored) {
    return new SourceSetup(new AmqpSource(this, conf, context), Integer.MAX_VALUE, anchored);
  }
}
