package io.downspout.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.apache.storm.task.OutputCollector;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.topology.base.BaseRichBolt;
import org.apache.storm.tuple.Tuple;
import org.junit.jupiter.api.Test;

/** The summary of a run counts the records that are left unfinished. */
class SummaryTest extends CommandFixture {
  /** Acks nothing. */
  public static final class NeverAckingBolt extends BaseRichBolt {
    private static final long serialVersionUID = 1L;

    @Override
    public void prepare(
        Map<String, Object> conf, TopologyContext context, OutputCollector collector) {}

    @Override
    public void execute(Tuple tuple) {}

    @Override
    public void declareOutputFields(OutputFieldsDeclarer declarer) {}
  }

  @Test
  void aStopCountsTheRecordsThatAreNotFinished() throws IOException {
    write("in/a.txt", "one\ntwo\n");
    Path job =
        write(
            "job.yaml",
            """
            config: {topology.message.timeout.secs: 1}
            spouts: [{id: in, type: files, with: {url: "${here}/in", settle: 0}}]
            bolts: [{id: out, className: %s, from: in}]
            """
                .formatted(NeverAckingBolt.class.getName()));

    Result result =
        downspout("run", job, "--state-dir", folder.resolve("state"), "--local", "--sleep", 1500);

    assertThat(result.out()).contains("Stopped").containsPattern("waiting +2, ");
  }
}
