package io.downspout.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.apache.storm.Config;
import org.junit.jupiter.api.Test;

/** What Storm lets a topology do, beyond plain streams and groupings. */
class AsOnStormTest extends ClusterFixture {
  @Test
  void aBoltMayBeFedByTicksAlone() {
    spout(0);
    Queue<String> seen = new ConcurrentLinkedQueue<>();
    builder
        .setBolt(
            "timer",
            Scripted.bolt(
                (tuple, collector, context) ->
                    seen.add(
                        tuple.getSourceStreamId()
                            + " "
                            + context.getThisInputFields().get("__system"))))
        .shuffleGrouping("__system", "__tick")
        .allGrouping("numbers", "__system")
        .addConfiguration(Config.TOPOLOGY_TICK_TUPLE_FREQ_SECS, 1);
    submit();
    waitFor(() -> !seen.isEmpty());
    assertThat(seen.peek()).isEqualTo("__tick {__tick=[rate_secs]}");
  }

  @Test
  void aStreamThatTheSystemLacksIsRefused() {
    spout(0);
    builder.setBolt("timer", Scripted.acker()).shuffleGrouping("__system", "__tock");
    assertThatThrownBy(this::submit).hasMessageContaining("__tock");
  }
}
