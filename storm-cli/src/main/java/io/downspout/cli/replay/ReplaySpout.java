package io.downspout.cli.replay;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import io.downspout.cli.deadletter.DeadLetter;
import io.downspout.cli.deadletter.DeadLetterLineReader;
import io.downspout.connector.BadRecordException;
import io.downspout.connector.ConnectorConfig;
import io.downspout.connector.ConnectorSpout;
import io.downspout.connector.Feed;
import io.downspout.connector.Lane;
import io.downspout.connector.Source;
import io.downspout.connector.SourceSetup;
import io.downspout.connector.format.PayloadFormat;
import io.downspout.connector.internal.builtin.FileDeadLetters;
import io.downspout.connector.internal.model.PlainValueConverter;
import io.downspout.connector.internal.origin.LaneName;
import io.downspout.connector.internal.origin.Origin;
import io.downspout.connector.internal.origin.RecordId;
import io.downspout.connector.internal.origin.ValuesWithOrigin;
import io.downspout.connector.internal.value.Utf8;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Values;
import org.apache.storm.utils.Utils;
import org.jspecify.annotations.Nullable;

/**
 * Reads the dead-letter file, and emits the dead letters of one component as tuples again. {@link
 * ReplayPlan} creates it, and calls {@link #tupleOf} on the main thread to validate each dead
 * letter. During the run, the connector kit reads the file on the source's thread.
 */
final class ReplaySpout extends ConnectorSpout {
  private static final long serialVersionUID = 1L;
  private final String file;
  private final String component;

  /**
   * Whether to emit exact values, which keep a number's digits and tell a missing key from null.
   */
  private final boolean exact;

  /** The fields of each stream, without the origin field. */
  private final Map<String, List<String>> streams = new TreeMap<>();

  /** The format with which the component decodes a message, or null if it has none. */
  private final @Nullable PayloadFormat format;

  /**
   * The streams whose last field is an origin: the source position by which an exactly-once sink
   * drops duplicates.
   */
  private final Set<String> streamsWithOrigin = new HashSet<>();

  /** The name of the lane whose positions are the lines of this component's letters. */
  private String laneName = "";

  ReplaySpout(
      Path file,
      String component,
      Map<String, List<String>> streams,
      @Nullable PayloadFormat format,
      boolean exact) {
    this.exact = exact;
    this.file = file.toString();
    this.component = component;
    streams.forEach(
        (stream, fields) -> {
          this.streams.put(stream, ValuesWithOrigin.withoutOriginField(fields));
          if (fields.contains(Origin.FIELD)) {
            streamsWithOrigin.add(stream);
          }
        });
    this.format = format;
  }

  boolean hasStream(String stream) {
    return streams.containsKey(stream);
  }

  boolean hasOrigins(String stream) {
    return streamsWithOrigin.contains(stream);
  }

  /** Derives the spout's lane from the replay's. Each spout's lines are acked at their own pace. */
  ReplaySpout inLane(LaneName replay, int number) {
    laneName = new LaneName(replay.scope(), replay.epoch(), replay.nonce() + number).toString();
    return this;
  }

  /**
   * Returns the stream and values to emit for a dead letter, or throws a {@link
   * BadRecordException}.
   */
  Map.Entry<String, List<Object>> tupleOf(DeadLetter deadLetter) {
    if (deadLetter.payload() instanceof Map<?, ?> values) {
      List<String> fitting =
          streams.keySet().stream()
              .filter(
                  stream -> Set.copyOf(requireNonNull(streams.get(stream))).equals(values.keySet()))
              .toList();
      if (fitting.size() != 1) {
        throw new BadRecordException(
            "the letter has the fields "
                + values.keySet()
                + ", but the topology now has "
                + streams.values().stream().map(String::valueOf).collect(joining(" or "))
                + " there; give the letter the fields of exactly one stream");
      }
      return Map.entry(
          fitting.get(0),
          new Values(
              requireNonNull(streams.get(fitting.get(0))).stream()
                  .map(values::get)
                  .map(value -> exact ? value : PlainValueConverter.of(value))
                  .toArray()));
    }
    if (deadLetter.reason().contains(ConnectorConfig.MAX_RECORD_BYTES)) {
      throw new BadRecordException("only the start of this oversized record was kept");
    }
    if (deadLetter.reason().endsWith(FileDeadLetters.REST_NOT_READ)) {
      throw new BadRecordException(
          "it stands for the rest of a file, and holds no record; fix the file or the options, and"
              + " run the topology again. Once that has read the file, delete this line");
    }
    if (format == null || !format.fields().equals(streams.get(Utils.DEFAULT_STREAM_ID))) {
      throw new BadRecordException(
          component
              + " cannot make its fields from the message alone; put \"fields\": {...} in place of"
              + " its text");
    }
    return Map.entry(
        Utils.DEFAULT_STREAM_ID,
        format instanceof FileDeadLetters.Format lines
            ? lines.decode((byte[]) deadLetter.payload(), deadLetter.origin())
            : format.decode((byte[]) deadLetter.payload()));
  }

  @Override
  protected void declareStreams(OutputFieldsDeclarer declarer) {
    streams.forEach(
        (stream, fields) ->
            declarer.declareStream(
                stream,
                streamsWithOrigin.contains(stream)
                    ? ValuesWithOrigin.withOriginField(new Fields(fields))
                    : new Fields(fields)));
  }

  @Override
  protected SourceSetup createSource(Map<String, Object> conf, TopologyContext context) {
    // At most 20,000 records are pending at once.
    return new SourceSetup(new DeadLetterSource(context.getThisComponentId()), 20_000);
  }

  private final class DeadLetterSource implements Source {
    private @Nullable DeadLetterLineReader lines;
    private @Nullable Lane lane;
    private boolean ended;
    private final LaneName name = requireNonNull(LaneName.parse(laneName));
    private final String spoutId;

    DeadLetterSource(String spoutId) {
      this.spoutId = spoutId;
    }

    @Override
    public String describe() {
      return file;
    }

    @Override
    public void connect() throws IOException {
      lines = new DeadLetterLineReader(Path.of(file));
    }

    @Override
    public Status poll(Feed feed) throws IOException {
      // One lane tracks the acks of the whole file, with line numbers as its positions.
      Lane into = lane == null ? feed.openLane(0, number -> "replayed letter " + number) : lane;
      lane = into;
      while (!ended && feed.hasRoom()) {
        byte[] line = requireNonNull(lines).next();
        ended = line == null;
        if (line != null) {
          add(into, line);
        }
      }
      return ended && into.isSettled() ? Status.DRY : Status.WAITING;
    }

    private void add(Lane into, byte[] line) {
      DeadLetter deadLetter = DeadLetter.parse(Utf8.decode(line));
      if (deadLetter.component().equals(component)) {
        long number = requireNonNull(lines).lineNumber();
        Map.Entry<String, List<Object>> tuple = tupleOf(deadLetter);
        List<Object> values = tuple.getValue();
        if (hasOrigins(tuple.getKey())) {
          values =
              new ValuesWithOrigin(
                  values,
                  originOf(deadLetter.record(), tuple.getKey(), number, into.firstUnfinished()));
        }
        into.add(number, tuple.getKey(), values, line.length);
      }
    }

    private Origin originOf(@Nullable RecordId record, String stream, long line, long ackedBefore) {
      // A bolt adds the hash of its input stream to the part. Its letter has that sum, which has to
      // come out the same although the record now arrives from this spout.
      long part =
          record == null
              ? 0
              : record.part()
                  - (spoutId.equals(component) ? 0 : Origin.streamHash(spoutId, stream));
      return new Origin(
          name, line, part, ackedBefore, 0, part, record == null ? Origin.NONE : record.source());
    }

    @Override
    public void close() throws IOException {
      requireNonNull(lines).close();
    }

    @Override
    public void disconnect() {
      lane = null;
      ended = false;
    }
  }
}
