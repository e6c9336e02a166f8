package io.downspout.connector.internal.report;

import static java.util.concurrent.TimeUnit.SECONDS;

import com.codahale.metrics.Counter;
import io.downspout.connector.internal.cause.LoggedError;
import io.downspout.connector.internal.model.PlainValueConverter;
import io.downspout.connector.internal.settings.Settings;
import io.downspout.connector.internal.settings.TaskContext;
import java.util.List;
import java.util.Map;
import org.apache.storm.task.IErrorReporter;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.tuple.Fields;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reports one task's problems and bad records to the log, to Storm's error list and to the metrics.
 * It also knows what the topology does with a bad record. Each task of a connector has one, and any
 * thread may call it.
 */
public final class TaskReporter {
  /** What becomes of a bad record. */
  public enum BadRecordAction {
    DEAD_LETTER,
    DISCARD,
    FAIL
  }

  // ConnectorConfig and ConnectorMetrics make these public. Their package depends on this one.
  public static final String DISCARD_SETTING = "downspout.dead.letter.discard";
  public static final String DEAD_LETTERED_METRIC = "records-dead-lettered";
  public static final String REJECTED_METRIC = "records-rejected";

  private static final Logger LOG = LoggerFactory.getLogger(TaskReporter.class);
  private static final int ALWAYS_REPORTED = 5;
  private static final long REPORT_INTERVAL_NANOS = SECONDS.toNanos(10);

  private final String name;
  private final IErrorReporter storm;
  private final BadRecordAction badRecordAction;
  private final boolean declaresDeadLetters;

  /**
   * Whether dead letters may hold exact values, which keep a number's digits and tell a missing key
   * from null.
   */
  private final boolean exact;

  private final Counter badRecords;
  private final StoredDeadLetters storedDeadLetters;
  private long count;
  private long lastReportedAt;

  public TaskReporter(Map<String, Object> conf, TopologyContext context, IErrorReporter storm) {
    TaskContext task = new TaskContext(context);
    this.name = task.componentId();
    this.storm = storm;
    storedDeadLetters = new StoredDeadLetters(conf, name);
    exact = new Settings(conf).flag(PlainValueConverter.EXACT_SETTING, false);
    boolean discard = new Settings(conf).flag(DISCARD_SETTING, false);
    badRecordAction =
        task.hasConsumer(DeadLetterValues.STREAM)
            ? BadRecordAction.DEAD_LETTER
            : discard ? BadRecordAction.DISCARD : BadRecordAction.FAIL;
    declaresDeadLetters = task.declares(DeadLetterValues.STREAM);
    Counter deadLettered = task.counter(DEAD_LETTERED_METRIC);
    Counter rejected = task.counter(REJECTED_METRIC);
    badRecords = badRecordAction == BadRecordAction.DEAD_LETTER ? deadLettered : rejected;
  }

  public String name() {
    return name;
  }

  public StoredDeadLetters storedDeadLetters() {
    return storedDeadLetters;
  }

  /** Returns a record as the payload of a dead letter. */
  public Object payloadOf(Fields fields, List<Object> values) {
    return DeadLetterValues.payload(fields, values, exact);
  }

  public BadRecordAction badRecordAction() {
    return badRecordAction;
  }

  /** Logs a warning, and adds it to Storm's error list. */
  public void problem(String message) {
    LOG.warn("{}: {}", name, message);
    storm.reportError(new LoggedError(message));
  }

  public void badRecord(String origin, String reason) {
    badRecord(origin, reason, badRecordAction);
  }

  /** Counts a bad record. The first few are reported, and after that one every ten seconds. */
  public synchronized void badRecord(String origin, String reason, BadRecordAction action) {
    badRecords.inc();
    long now = System.nanoTime();
    if (++count <= ALWAYS_REPORTED || now - lastReportedAt >= REPORT_INTERVAL_NANOS) {
      lastReportedAt = now;
      String outcome =
          switch (action) {
            case DEAD_LETTER -> "dead letter";
            case DISCARD -> "discarded";
            case FAIL ->
                "failed, as "
                    + (declaresDeadLetters ? "nothing consumes" : "the component does not declare")
                    + " the "
                    + DeadLetterValues.STREAM
                    + " stream";
          };
      problem(
          origin
              + ": "
              + reason
              + " ("
              + outcome
              + (count > ALWAYS_REPORTED ? "; " + count + " so far)" : ")"));
    }
  }
}
