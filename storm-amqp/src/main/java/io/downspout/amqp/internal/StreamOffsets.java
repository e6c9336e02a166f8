package io.downspout.amqp.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.rabbitmq.client.AMQP;
import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import com.rabbitmq.client.GetResponse;
import com.rabbitmq.client.MessageProperties;
import com.rabbitmq.client.ShutdownSignalException;
import io.downspout.connector.ConnectorConfig;
import io.downspout.connector.FatalConnectorException;
import io.downspout.connector.internal.settings.Job;
import io.downspout.connector.internal.state.StateFile;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.TimeoutException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.storm.Config;
import org.apache.storm.task.TopologyContext;
import org.jspecify.annotations.Nullable;

/**
 * Stores how far a job has read a stream. AMQP has no such thing, so it is the one message of a
 * small queue beside the stream; or, if the user may not have that queue, a file in the state
 * folder.
 */
final class StreamOffsets {
  private static final Pattern TEXT = Pattern.compile("downspout-offset 1 (\\d{1,18}) (\\d{1,10})");
  private static final Map<String, Object> ONE_MESSAGE =
      Map.of("x-queue-type", "classic", "x-max-length", 1);
  private static final int CONFIRM_MILLIS = 20_000;
  private static final int LONGEST_NAME = 255;

  /** The last finished message. Its checksum shows whether the stream is still the same one. */
  record Mark(long offset, long checksum) {}

  private final List<String> readers;
  private final StateFile file;
  private String queue = "";
  private @Nullable Channel channel;

  StreamOffsets(Map<String, Object> conf, TopologyContext context) {
    String usual =
        conf.getOrDefault(Config.TOPOLOGY_NAME, context.getStormId())
            + "-"
            + context.getThisComponentId();
    Job job = Job.in(conf);
    readers =
        job == null
            ? List.of(usual)
            : job.digests().stream().map(digest -> usual + "-" + digest).toList();
    file = new StateFile(conf, context, "streams");
  }

  private static String queueName(String stream, String reader) {
    String name = "downspout.offset." + stream + "." + reader;
    return name.getBytes(UTF_8).length <= LONGEST_NAME
        ? name
        : "downspout.offset." + UUID.nameUUIDFromBytes(name.getBytes(UTF_8));
  }

  /** Returns the stored mark, or null if there is none. Later saves use this connection. */
  @Nullable Mark load(Connection connection, String stream) throws IOException {
    queue = queueName(stream, readers.get(0));
    channel = null;
    if (file.read().containsKey(queue)) {
      return parse(requireNonNull(file.read().get(queue)));
    }
    Mark mark = null;
    try {
      channel = connection.createChannel();
      channel.queueDeclare(queue, true, false, false, ONE_MESSAGE);
      channel.confirmSelect();
      mark = peek(channel, queue);
    } catch (IOException e) {
      useFileIfRefused(e);
    }
    for (int i = 1; mark == null && i < readers.size(); i++) {
      mark = inherit(connection, queueName(stream, readers.get(i)));
    }
    return mark;
  }

  private @Nullable Mark peek(Channel on, String name) throws IOException {
    GetResponse stored = on.basicGet(name, false);
    if (stored == null) {
      return null;
    }
    on.basicReject(stored.getEnvelope().getDeliveryTag(), true);
    return parse(new String(stored.getBody(), UTF_8));
  }

  /**
   * A job that has gained an output takes its offset along, so that no second job inherits it too.
   */
  private @Nullable Mark inherit(Connection connection, String earlier) throws IOException {
    Channel probe = connection.createChannel();
    try {
      Mark mark = peek(probe, earlier);
      if (mark != null) {
        save(mark);
        probe.queueDelete(earlier);
      }
      return mark;
    } catch (IOException e) {
      if (!Replies.isMissing(e) && Replies.code(e) != AMQP.ACCESS_REFUSED) {
        throw e;
      }
      return null;
    } finally {
      probe.abort();
    }
  }

  private Mark parse(String text) {
    Matcher match = TEXT.matcher(text);
    if (!match.matches()) {
      throw new FatalConnectorException(
          "the offset in " + queue + " is damaged, or was written by a later version of Downspout");
    }
    return new Mark(Long.parseLong(match.group(1)), Long.parseLong(match.group(2)));
  }

  /** Returns once the mark is durable. */
  void save(Mark mark) throws IOException {
    String text = "downspout-offset 1 " + mark.offset() + " " + mark.checksum();
    try {
      if (channel != null) {
        channel.basicPublish(
            "", queue, MessageProperties.MINIMAL_PERSISTENT_BASIC, text.getBytes(UTF_8));
        channel.waitForConfirmsOrDie(CONFIRM_MILLIS);
        return;
      }
    } catch (IOException | ShutdownSignalException | TimeoutException e) {
      useFileIfRefused(e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted");
    }
    Map<String, String> all = new HashMap<>(file.read());
    all.put(queue, text);
    file.write(all);
  }

  private void useFileIfRefused(Exception error) throws IOException {
    if (Replies.code(error) != AMQP.ACCESS_REFUSED) {
      throw new IOException("the offset cannot be kept in the queue " + queue, error);
    }
    if (!file.isDurable()) {
      throw new FatalConnectorException(
          "the offset of a stream is kept in the queue "
              + queue
              + "; let this user have it, or set "
              + ConnectorConfig.STATE_DIR
              + ": "
              + Replies.text(error));
    }
    channel = null;
  }
}
