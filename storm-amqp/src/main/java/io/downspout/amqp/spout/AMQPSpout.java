package io.downspout.amqp.spout;

import io.downspout.amqp.QueueDeclaration;
import io.downspout.amqp.internal.Endpoint;
import io.downspout.amqp.internal.Subscription;
import io.downspout.connector.ConnectorSpout;
import io.downspout.connector.SourceSetup;
import io.downspout.connector.internal.security.Tls;
import io.downspout.connector.internal.settings.Settings;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import org.apache.storm.Config;
import org.apache.storm.spout.Scheme;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Values;
import org.apache.storm.utils.Utils;
import org.jspecify.annotations.Nullable;

/** Reads a queue on any AMQP 0-9-1 broker, and acks each message when its tuple is acked. */
public class AMQPSpout extends ConnectorSpout {
  /** The setting for the most unacked messages of a task. Default 100. */
  public static final String CONFIG_PREFETCH_COUNT = "amqp.prefetch.count";

  /**
   * The stream of messages that the scheme cannot read, with the fields deliveryTag and bytes. If
   * nothing takes it, they are dead letters.
   */
  public static final String ERROR_STREAM_NAME = "error-stream";

  private static final long serialVersionUID = 1L;

  private final QueueDeclaration queue;
  private final Scheme scheme;
  private Endpoint broker;
  private Subscription.OnFail onFail = Subscription.OnFail.RETRY;
  private boolean errorStream = true;
  private boolean anchored = true;

  /**
   * Creates a spout for a URI such as {@code amqps://user:password@host/vhost}. A failed tuple is
   * emitted again.
   */
  public AMQPSpout(String uri, QueueDeclaration queueDeclaration, Scheme scheme) {
    broker = new Endpoint(uri);
    queue = queueDeclaration;
    this.scheme = scheme;
  }

  /** Creates a spout that emits a failed tuple again. */
  public AMQPSpout(
      String host,
      int port,
      String username,
      String password,
      String vhost,
      QueueDeclaration queueDeclaration,
      Scheme scheme) {
    this(Endpoint.uriOf(false, host, port, username, password, vhost), queueDeclaration, scheme);
  }

  /**
   * Creates a spout that gives a failed message back to the broker, to be queued again or else
   * dropped.
   */
  public AMQPSpout(
      String host,
      int port,
      String username,
      String password,
      String vhost,
      QueueDeclaration queueDeclaration,
      Scheme scheme,
      boolean requeueOnFail) {
    this(
        host,
        port,
        username,
        password,
        vhost,
        queueDeclaration,
        scheme,
        requeueOnFail,
        true,
        false);
  }

  /** As above, with or without the error stream. */
  public AMQPSpout(
      String host,
      int port,
      String username,
      String password,
      String vhost,
      QueueDeclaration queueDeclaration,
      Scheme scheme,
      boolean requeueOnFail,
      boolean enableErrorStream) {
    this(
        host,
        port,
        username,
        password,
        vhost,
        queueDeclaration,
        scheme,
        requeueOnFail,
        enableErrorStream,
        false);
  }

  /** As above. With {@code autoAck} a message is acked as it is emitted, and can be lost. */
  public AMQPSpout(
      String host,
      int port,
      String username,
      String password,
      String vhost,
      QueueDeclaration queueDeclaration,
      Scheme scheme,
      boolean requeueOnFail,
      boolean enableErrorStream,
      boolean autoAck) {
    this(host, port, username, password, vhost, queueDeclaration, scheme);
    onFail = requeueOnFail ? Subscription.OnFail.REQUEUE : Subscription.OnFail.REJECT;
    errorStream = enableErrorStream;
    anchored = !autoAck;
  }

  /**
   * Names the stores for an {@code amqps} URI. Either may be null. Default: Java's own trust store,
   * and no key.
   */
  public AMQPSpout withTls(
      @Nullable String trustStore,
      @Nullable String trustPassword,
      @Nullable String keyStore,
      @Nullable String keyPassword) {
    broker =
        new Endpoint(
            broker.uri(), List.of(), -1, new Tls(trustStore, trustPassword, keyStore, keyPassword));
    return this;
  }

  @Override
  protected SourceSetup createSource(Map<String, Object> conf, TopologyContext context) {
    boolean errorsAreTaken = errorStream && context.getThisTargets().containsKey(ERROR_STREAM_NAME);
    int width = scheme.getOutputFields().size();
    return new Subscription(
            broker,
            channel -> queue.declare(channel).getQueue(),
            new Settings(conf).integer(CONFIG_PREFETCH_COUNT, 100, 1),
            onFail,
            delivery -> {
              try {
                return Subscription.Routed.checked(
                    Utils.DEFAULT_STREAM_ID,
                    scheme.deserialize(ByteBuffer.wrap(delivery.getBody())),
                    width);
              } catch (RuntimeException e) {
                if (!errorsAreTaken || e instanceof UncheckedIOException) {
                  throw e;
                }
                return new Subscription.Routed(
                    ERROR_STREAM_NAME,
                    new Values(delivery.getEnvelope().getDeliveryTag(), delivery.getBody()));
              }
            },
            () -> {})
        .setup(conf, context, anchored);
  }

  @Override
  protected void declareStreams(OutputFieldsDeclarer declarer) {
    declarer.declare(scheme.getOutputFields());
    if (errorStream) {
      declarer.declareStream(ERROR_STREAM_NAME, new Fields("deliveryTag", "bytes"));
    }
  }

  /** With a queue of its own, each further task would get every message again. */
  @Override
  public Map<String, Object> getComponentConfiguration() {
    Map<String, Object> conf = super.getComponentConfiguration();
    if (!queue.isParallelConsumable()) {
      conf.put(Config.TOPOLOGY_MAX_TASK_PARALLELISM, 1);
    }
    return conf;
  }
}
