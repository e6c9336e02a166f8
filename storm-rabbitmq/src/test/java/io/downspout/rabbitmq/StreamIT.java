package io.downspout.rabbitmq;

import static org.assertj.core.api.Assertions.assertThat;

import io.downspout.connector.ConnectorConfig;
import io.downspout.connector.internal.settings.Job;
import io.downspout.rabbitmq.config.ConnectionConfig;
import io.downspout.rabbitmq.config.ConsumerConfigBuilder;
import io.downspout.testing.AmqpQueue;
import io.downspout.testing.RabbitServer;
import io.downspout.testing.contract.SpoutDriver;
import io.downspout.testing.contract.SpoutDriver.Emitted;
import io.downspout.testing.contract.TextScheme;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.storm.Config;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StreamIT {
  private static final Map<String, Object> STREAM = Map.of("x-queue-type", "stream");

  private final RabbitServer server = RabbitServer.shared();
  private final AmqpQueue stream = AmqpQueue.create(server.uri(), STREAM);
  private final Map<String, Object> conf = new HashMap<>(Map.of(Config.TOPOLOGY_NAME, "job"));
  private String uri = server.proxiedUri();

  private SpoutDriver start(int index, int tasks) {
    conf.putAll(
        new ConsumerConfigBuilder()
            .connection(new ConnectionConfig(uri))
            .queue(stream.name())
            .prefetch(50)
            .requeueOnFail()
            .build()
            .asMap());
    return new SpoutDriver(new RabbitMQSpout(new TextScheme()), conf, index, tasks, true);
  }

  private static List<Object> texts(List<Emitted> tuples) {
    return tuples.stream().map(tuple -> tuple.values().get(0)).toList();
  }

  private List<Object> run(int atLeast) {
    try (SpoutDriver spout = start(0, 1)) {
      return texts(spout.drain(atLeast));
    }
  }

  @Test
  void itIsReadFromItsBeginningAndResumedAtTheFirstUnfinishedMessage() {
    stream.publish("a", "b", "c");
    try (SpoutDriver spout = start(0, 1)) {
      List<Emitted> all = spout.take(3);
      spout.ack(List.of(all.get(0), all.get(2)));
      spout.fail(List.of(all.get(1)));
      assertThat(texts(spout.take(1))).as("a stream takes nothing back").containsExactly("b");
    }
    stream.publish("between the runs");

    assertThat(run(3)).containsExactly("b", "c", "between the runs");
    assertThat(run(0)).isEmpty();
  }

  @Test
  void twoTasksRepeatNothingAndACutLinkLosesNothing() {
    List<String> sent = IntStream.range(0, 500).mapToObj(Integer::toString).toList();
    stream.publish(sent.toArray(String[]::new));
    try (SpoutDriver first = start(0, 2);
        SpoutDriver second = start(1, 2)) {
      List<Emitted> seen = new ArrayList<>(first.take(30));
      first.ack(seen.subList(0, 20));
      server.link().down();
      server.link().restore();
      first.ack(seen);
      seen.addAll(first.drain(470));

      assertThat(Set.copyOf(texts(seen))).isEqualTo(Set.copyOf(sent));
      assertThat(second.drain()).isEmpty();
    }
  }

  @Test
  void anotherJobHasItsOwnOffset() {
    stream.publish("a");
    conf.put(Job.KEY, Job.writingTo(List.of("one"), false).asSetting());
    assertThat(run(1)).containsExactly("a");
    conf.put(Job.KEY, Job.writingTo(List.of("two"), false).asSetting());
    assertThat(run(1)).containsExactly("a");
    conf.put(Job.KEY, Job.writingTo(List.of("two", "added"), false).asSetting());
    assertThat(run(0)).isEmpty();
    conf.put(Job.KEY, Job.writingTo(List.of("two", "another"), false).asSetting());
    assertThat(run(1)).as("a second heir").containsExactly("a");
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 5})
  void aStreamThatIsMadeAgainIsReadFromItsBeginning(int before) {
    stream.publish(IntStream.range(0, before).mapToObj(Integer::toString).toArray(String[]::new));
    run(before);
    stream.with(channel -> channel.queueDelete(stream.name()));
    stream.with(channel -> channel.queueDeclare(stream.name(), true, false, false, STREAM));
    stream.publish("x", "y", "z");

    try (SpoutDriver spout = start(0, 1)) {
      assertThat(texts(spout.drain(3))).containsExactly("x", "y", "z");
      assertThat(spout.errors()).first().asString().contains("created anew");
    }
  }

  @Test
  void aUserWhoMayOnlyReadKeepsTheOffsetInTheStateFolder(@TempDir Path state) {
    server.control("add_user", "reader", "secret");
    server.control("set_permissions", "reader", "", "", ".*");
    uri = server.uri().replace("guest:guest", "reader:secret");
    conf.put(ConnectorConfig.STATE_DIR, state.toString());
    stream.publish("a");
    assertThat(run(1)).containsExactly("a");
    stream.publish("b");

    assertThat(run(1)).containsExactly("b");
  }
}
