package io.downspout.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.downspout.cli.deadletter.DeadLetter;
import io.downspout.connector.DeadLetters;
import io.downspout.hdfs.bolt.HdfsBolt;
import io.downspout.hdfs.spout.HdfsSpout;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.apache.storm.spout.SpoutOutputCollector;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Tuple;
import org.junit.jupiter.api.Test;

/**
 * Users' subclasses of the file spout and bolt. This class is public so that a topology file can
 * name its nested classes.
 */
public class SubclassesTest extends CommandFixture {
  /** Emits each line with its length, and does not call {@code super.close}. */
  public static class LengthAddingSpout extends HdfsSpout {
    @Override
    public void open(
        Map<String, Object> conf, TopologyContext context, SpoutOutputCollector given) {
      super.open(
          conf,
          context,
          new SpoutOutputCollector(given) {
            @Override
            public List<Integer> emit(String stream, List<Object> values, Object id) {
              if (stream.equals("default")) {
                values.add(0, values.get(0).toString().length());
              }
              return super.emit(stream, values, id);
            }
          });
    }

    @Override
    public void declareOutputFields(OutputFieldsDeclarer declarer) {
      declarer.declare(new Fields("length", "text"));
      declarer.declareStream(DeadLetters.STREAM, DeadLetters.FIELDS);
    }

    @Override
    public void close() {}
  }

  /** Fails long lines, and does not call {@code super.cleanup}. */
  public static class LongLineFailingBolt extends HdfsBolt {
    @Override
    public void execute(Tuple tuple) {
      if (tuple.getInteger(0) > 3) {
        collector.fail(tuple);
      } else {
        super.execute(tuple);
      }
    }

    @Override
    public void cleanup() {}
  }

  /** Does not call {@code super.open}. */
  public static class UnopenedSpout extends HdfsSpout {
    @Override
    public void open(
        Map<String, Object> conf, TopologyContext context, SpoutOutputCollector given) {}
  }

  private Result runWith(Class<?> spout) throws IOException {
    write("in/a", "one\nthree\n");
    return run(
        write(
            "t.yaml",
            """
            config: {downspout.retry.max.attempts: 2, downspout.retry.delay.ms: 1, hdfsspout.hdfs: "file:///", hdfsspout.reader.type: text,
                     hdfsspout.source.dir: "${here}/in", hdfsspout.archive.dir: "${here}/done", hdfsspout.badfiles.dir: "${here}/bad"}
            spouts: [{id: in, className: '%s', configMethods: [{name: withOutputFields, args: [line]}]}]
            bolts: [{id: out, from: in, className: '%s', configMethods: [{name: withFsUrl, args: ["file:${here}/out"]}]}]
            """
                .formatted(spout.getName(), LongLineFailingBolt.class.getName())));
  }

  @Test
  void subclassesThatReshapeAndFailTuplesWorkWithoutCallingSuperClose() throws IOException {
    Result result = runWith(LengthAddingSpout.class);
    assertThat(result.status()).as(result.err()).isZero();
    assertThat(linesIn("out")).containsExactly("3,one");
    assertThat(DeadLetter.readLast(folder.resolve("state").resolve(DeadLetter.FILE), 9))
        .extracting(DeadLetter::payload)
        .containsExactly(Map.of("line", "three"));
  }

  @Test
  void aMissingCallOfSuperOpenIsNamed() throws IOException {
    assertThat(runWith(UnopenedSpout.class).err()).contains("has to call super.open");
  }
}
