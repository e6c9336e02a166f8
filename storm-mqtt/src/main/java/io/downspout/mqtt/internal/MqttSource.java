package io.downspout.mqtt.internal;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.downspout.connector.BadRecordException;
import io.downspout.connector.ConnectorConfig;
import io.downspout.connector.FatalConnectorException;
import io.downspout.connector.Feed;
import io.downspout.connector.Lane;
import io.downspout.connector.Source;
import io.downspout.connector.Watcher;
import io.downspout.connector.internal.cause.SideOutageException;
import io.downspout.connector.internal.thread.Inflow;
import io.downspout.connector.internal.timing.Period;
import io.downspout.mqtt.MqttMessage;
import io.downspout.mqtt.MqttMessageMapper;
import io.downspout.mqtt.common.MqttOptions;
import io.downspout.mqtt.internal.wire.Packet;
import io.downspout.mqtt.internal.wire.Session;
import io.downspout.mqtt.ssl.KeyStoreLoader;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import org.apache.storm.Config;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.utils.Utils;
import org.jspecify.annotations.Nullable;

/**
 * Subscribes, and acks messages in the order of their arrival once they are finished. It asks for
 * QoS 1 at most: a topology can repeat a record in any case.
 */
public final class MqttSource implements Source {
  private static final long MAX_WAITING_BYTES = 8 << 20;
  private static final int OVERHEAD = 200;
  private static final int PER_TURN = 512;

  private final Dialling dialling;
  private final MqttMessageMapper mapper;
  private final int width;
  private final int maxBytes;
  private final List<String> filters;
  private final List<String> otherForms;
  private boolean hasSubscribed;
  private @Nullable Listening current;

  /**
   * Creates the source of a task. Several tasks share their subscriptions, so that each message
   * goes to one.
   */
  public MqttSource(
      MqttOptions options,
      @Nullable KeyStoreLoader stores,
      MqttMessageMapper mapper,
      Map<String, Object> conf,
      TopologyContext context) {
    dialling = new Dialling(options, stores, Dialling.clientId(options, conf, context));
    this.mapper = mapper;
    width = mapper.outputFields().size();
    maxBytes = ConnectorConfig.maxRecordBytes(conf);
    if (options.getTopics().isEmpty()) {
      throw new FatalConnectorException("the MQTT spout has no topics; call setTopics");
    }
    options.getTopics().forEach(Topics::checkFilter);
    String share =
        "$share/"
            + requireNonNullElse(
                    options.getClientId(),
                    conf.get(Config.TOPOLOGY_NAME) + "-" + context.getThisComponentId())
                .replaceAll("[/+#]", "_")
            + "/";
    List<String> shared =
        options.getTopics().stream()
            .map(filter -> filter.startsWith("$share/") ? filter : share + filter)
            .toList();
    boolean alone = context.getComponentTasks(context.getThisComponentId()).size() == 1;
    filters = alone ? options.getTopics() : shared;
    otherForms =
        (alone ? shared : options.getTopics())
            .stream().filter(filter -> !filters.contains(filter)).toList();
  }

  @Override
  public String describe() {
    return dialling.url;
  }

  @Override
  public long pauseNanos(int failures) {
    return dialling.pauseNanos(failures);
  }

  @Override
  public void connect() throws IOException {
    Listening next = new Listening();
    current = next;
    Session session = dialling.connect(dialling.options.isCleanConnection(), maxBytes, next);
    next.session = session;
    // The answer comes behind any backlog, so it is not waited for.
    if (session.welcome().sessionPresent() && hasSubscribed) {
      next.granted = new int[0];
      return;
    }
    session.subscribe(
        filters, Math.min(1, dialling.options.getQos()), codes -> next.granted = codes);
    // A session from a run with another number of tasks would deliver each message in both forms.
    if (session.welcome().sessionPresent() && !otherForms.isEmpty()) {
      session.unsubscribe(otherForms);
    }
  }

  /** Under another id, as connecting under this one would evict a run that is using it. */
  @Override
  public void probe() throws IOException {
    dialling.probe();
  }

  @Override
  public Status poll(Feed feed) throws IOException {
    return requireNonNull(current).poll(feed);
  }

  @Override
  public void close() throws IOException {
    Listening last = requireNonNull(current);
    last.inflow.close();
    last.ackFinished();
    requireNonNull(last.session).close();
  }

  @Override
  public void disconnect() {
    if (current != null) {
      current.inflow.close();
      if (current.session != null) {
        current.session.abort();
      }
    }
    current = null;
  }

  private record Unacked(long position, int id, int qos) {}

  /**
   * One connection's messages. Packet ids are used again, so none is acked on a later connection.
   */
  private final class Listening implements Watcher, Session.Listener {
    final Inflow<Packet.Publish> inflow =
        new Inflow<>(message -> OVERHEAD + message.payload().length, MAX_WAITING_BYTES);
    @Nullable Session session;
    volatile int @Nullable [] granted;
    private final Queue<Unacked> unacked = new ArrayDeque<>();
    private final Period silence = new Period(Duration.ofSeconds(1));

    private @Nullable Lane lane;
    private long position;
    private boolean dry;

    @Override
    public void arrived(Packet.Publish message) {
      inflow.add(message);
    }

    @Override
    public void lost() {
      inflow.wake();
    }

    Status poll(Feed feed) throws IOException {
      inflow.listen();
      dialling.check(requireNonNull(session));
      boolean subscribed = checkGranted(feed);
      if (lane == null) {
        lane = feed.openLane(0, at -> dialling.clientId() + ", message " + (at + 1), this);
      }
      take(lane, feed);
      boolean settled = lane.isSettled();
      ackFinished();
      if (!settled || !subscribed || !inflow.isEmpty()) {
        silence.restart();
        dry = false;
      }
      dry |= silence.elapsed();
      return feed.hasRoom() && !inflow.isEmpty() ? Status.BUSY : dry ? Status.DRY : Status.WAITING;
    }

    /** What is finished is acked also while a side service is away. */
    private void take(Lane into, Feed feed) throws IOException {
      try {
        inflow.drain(PER_TURN, feed::hasRoom, arrival -> add(into, arrival));
      } catch (SideOutageException e) {
        ackFinished();
        throw e;
      }
    }

    private boolean checkGranted(Feed feed) {
      int[] codes = granted;
      for (int i = 0; codes != null && i < codes.length; i++) {
        if (codes[i] >= 0x80) {
          throw new FatalConnectorException(
              describe()
                  + " refuses the subscription to "
                  + filters.get(i)
                  + " with the code "
                  + codes[i]);
        }
        if (codes[i] == 0 && dialling.options.getQos() > 0) {
          feed.report(
              describe()
                  + " grants only QoS 0 for "
                  + filters.get(i)
                  + ", so messages can be lost");
        }
      }
      if (codes != null && codes.length > 0) {
        granted = new int[0];
        hasSubscribed = true;
      }
      return codes != null;
    }

    private void add(Lane into, Packet.Publish message) {
      long at = position;
      byte[] payload = message.payload();
      String context = "on " + message.topic() + ": ";
      silence.restart();
      if (message.size() > maxBytes) {
        into.reject(
            at, payload, context + ConnectorConfig.oversized(message.size(), maxBytes), maxBytes);
      } else {
        into.read(
            at,
            payload,
            maxBytes,
            () -> into.add(at, Utils.DEFAULT_STREAM_ID, valuesOf(message), payload.length),
            context);
      }
      position++;
      if (message.qos() > 0) {
        unacked.add(new Unacked(at, message.id(), message.qos()));
      }
    }

    private List<Object> valuesOf(Packet.Publish message) {
      List<Object> values = mapper.toValues(new MqttMessage(message.topic(), message.payload()));
      if (values == null || values.size() != width) {
        throw new BadRecordException(
            "the mapper gave "
                + (values == null ? "no" : values.size())
                + " values for "
                + width
                + " fields");
      }
      return values;
    }

    void ackFinished() {
      long finished = lane == null ? 0 : lane.firstUnfinished();
      while (!unacked.isEmpty() && unacked.element().position() < finished) {
        Unacked message = unacked.remove();
        requireNonNull(session).ack(message.id(), message.qos());
      }
    }

    @Override
    public void finished(long at) {
      inflow.wake();
    }
  }
}
