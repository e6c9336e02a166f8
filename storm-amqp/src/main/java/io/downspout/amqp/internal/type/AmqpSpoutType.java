package io.downspout.amqp.internal.type;

import com.rabbitmq.client.Delivery;
import io.downspout.amqp.QueueDeclaration;
import io.downspout.amqp.internal.AmqpPreviewReader;
import io.downspout.amqp.internal.Endpoint;
import io.downspout.amqp.internal.IncomingHeaders;
import io.downspout.amqp.internal.QueueSubscription;
import io.downspout.connector.ConnectorSpout;
import io.downspout.connector.SourceSetup;
import io.downspout.connector.format.PayloadFormat;
import io.downspout.connector.format.PayloadOptions;
import io.downspout.connector.internal.builtin.FieldOptions;
import io.downspout.connector.internal.builtin.PreviewSource;
import io.downspout.connector.internal.security.Secrets;
import io.downspout.connector.internal.value.DataflowContext;
import io.downspout.connector.internal.value.FieldSelection;
import io.downspout.connector.option.Option;
import io.downspout.connector.option.OptionException;
import io.downspout.connector.option.Options;
import io.downspout.connector.option.ValueType;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.IComponent;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.tuple.Fields;
import org.apache.storm.utils.Utils;

/**
 * The {@code amqp} spout of the YAML short form: it declares the options, and builds a spout from
 * them. The command line finds it with the service loader, and calls it while it builds the
 * topology. The RabbitMQ module extends it.
 */
public class AmqpSpoutType extends AmqpType {
  private static final Option<String> QUEUE =
      Option.required("queue", ValueType.ADDRESS, "The queue to read.");
  private static final Option<String> EXCHANGE =
      Option.optional("bind.exchange", ValueType.TEXT, "Bind the queue to this exchange.");
  private static final Option<List<String>> KEYS =
      Option.withDefault("bind.keys", ValueType.NAMES, "#", "The keys of the bindings.");
  private static final Option<Integer> PREFETCH =
      Option.withDefault(
          "prefetch", ValueType.COUNT, "2000", "How many messages of a task may be unacked.");
  private static final Option<String> ON_FAIL =
      Option.withDefault(
          "on-fail",
          ValueType.oneOf("retry", "requeue", "reject"),
          "retry",
          "Emit a failed record again; have the broker queue it again; or have the broker drop or"
              + " dead-letter it.");
  private static final Option<FieldSelection> METADATA =
      FieldOptions.metadata(
          "More fields for each record.",
          "exchange",
          "routing-key",
          "redelivered",
          "message-id",
          "headers");

  /** Creates the type for any AMQP broker. The service loader calls this. */
  public AmqpSpoutType() {
    this(Flavour.PLAIN);
  }

  /** Creates the type for a particular kind of broker. */
  protected AmqpSpoutType(Flavour flavour) {
    super(flavour);
  }

  @Override
  public Role role() {
    return Role.SPOUT;
  }

  @Override
  public String summary() {
    return "Reads a queue, and acks what is finished.";
  }

  @Override
  public List<Option<?>> options() {
    return optionsWith(
        List.of(URI_OPTION, QUEUE, DECLARE, EXCHANGE, KEYS), PREFETCH, ON_FAIL, METADATA);
  }

  @Override
  public boolean reads(Options options, String destination) {
    return destination.equals(queueLocation(options, options.get(QUEUE), Secrets::withoutLogin));
  }

  @Override
  public IComponent create(Options options) {
    PayloadFormat format = PayloadOptions.forSpout(options);
    FieldSelection metadata = FieldOptions.orNone(options, METADATA);
    if (options.get(PREFETCH) > 65_535) {
      throw new OptionException(PREFETCH, "prefetch is 65535 at most");
    }
    return new Spout(
        broker(options),
        queueDeclaration(options, options.get(QUEUE), options.find(EXCHANGE), options.get(KEYS)),
        options.get(PREFETCH),
        QueueSubscription.OnFail.valueOf(options.get(ON_FAIL).toUpperCase(Locale.ROOT)),
        format,
        PayloadOptions.withExtra(format, METADATA, metadata.names()),
        metadata.paths(),
        DataflowContext.of(options),
        options.get(QUEUE));
  }

  /**
   * Decodes each body with a payload format, and appends the chosen metadata fields. In a preview
   * it only peeks at the queue.
   */
  private static final class Spout extends ConnectorSpout {
    private static final long serialVersionUID = 1L;

    private final Endpoint broker;
    private final QueueDeclaration queue;
    private final int prefetch;
    private final QueueSubscription.OnFail onFail;
    private final PayloadFormat format;
    private final Fields fields;
    private final List<String> metadata;
    private final int previewCount;
    private final boolean exact;
    private final String queueName;

    Spout(
        Endpoint broker,
        QueueDeclaration queue,
        int prefetch,
        QueueSubscription.OnFail onFail,
        PayloadFormat format,
        Fields fields,
        List<String> metadata,
        DataflowContext dataflow,
        String queueName) {
      this.metadata = metadata;
      previewCount = dataflow.previewCount();
      exact = dataflow.emitsExact();
      this.queueName = queueName;
      this.broker = broker;
      this.queue = queue;
      this.prefetch = prefetch;
      this.onFail = onFail;
      this.format = format;
      this.fields = fields;
    }

    @Override
    protected SourceSetup createSource(Map<String, Object> conf, TopologyContext context) {
      if (previewCount > 0) {
        return PreviewSource.setup(
            new AmqpPreviewReader(broker, queueName, this::read), previewCount, conf);
      }
      return new QueueSubscription(
              broker,
              channel -> queue.declare(channel).getQueue(),
              prefetch,
              onFail,
              this::read,
              () -> {})
          .setup(conf, context, true);
    }

    private QueueSubscription.RoutedTuple read(Delivery delivery) {
      List<Object> values = format.decode(delivery.getBody());
      for (String part : metadata) {
        values.add(
            switch (part) {
              case "exchange" -> delivery.getEnvelope().getExchange();
              case "routing-key" -> delivery.getEnvelope().getRoutingKey();
              case "redelivered" -> delivery.getEnvelope().isRedeliver();
              case "message-id" -> delivery.getProperties().getMessageId();
              default -> IncomingHeaders.convert(delivery.getProperties().getHeaders(), exact);
            });
      }
      return new QueueSubscription.RoutedTuple(Utils.DEFAULT_STREAM_ID, values);
    }

    @Override
    protected void declareStreams(OutputFieldsDeclarer declarer) {
      declarer.declare(fields);
    }

    @Override
    protected Map<String, String> kryoSerializers() {
      return IncomingHeaders.kryoRegistrations();
    }
  }
}
