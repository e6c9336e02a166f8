package io.downspout.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.downspout.testing.AmqpQueue;
import io.downspout.testing.RabbitServer;
import java.io.IOException;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The {@code declare} option of the RabbitMQ spout and bolt, against a real broker. */
class DeclareIT extends CommandFixture {
  @Test
  void aQueueThatExistsWithOtherArgumentsIsUsedAndAMissingOneIsCreated() throws IOException {
    AmqpQueue in = AmqpQueue.create(RabbitServer.shared().uri(), Map.of("x-max-length", 100));
    AmqpQueue out = new AmqpQueue(in.uri(), in.name() + "-out");
    in.publish("m");
    Result result =
        run(
            write(
                "job.yaml",
                """
                spouts: [{id: in, type: rabbitmq, with: {uri: "%1$s", queue: %2$s, declare: true}}]
                bolts: [{id: out, type: rabbitmq, from: in, with: {uri: "%1$s", queue: %3$s, declare: true}}]
                """
                    .formatted(in.uri(), in.name(), out.name())));
    assertThat(result.status()).as(result.err()).isZero();
    assertThat(out.ready()).isOne();
  }
}
