package io.downspout.cli.status;

import io.downspout.connector.ConnectorMetrics;
import io.downspout.runtime.ComponentStats;
import java.lang.management.ManagementFactory;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * Formats the components' metrics, and a few of the JVM's, in Prometheus's text format for {@code
 * /metrics}.
 */
final class PrometheusFormat {
  private static final Set<String> COUNTERS =
      Set.of(
          ConnectorMetrics.READ,
          ConnectorMetrics.WRITTEN,
          ConnectorMetrics.BYTES_WRITTEN,
          ConnectorMetrics.BATCHES,
          ConnectorMetrics.RETRIED,
          ConnectorMetrics.DEAD_LETTERED,
          ConnectorMetrics.REJECTED,
          ConnectorMetrics.SKIPPED,
          ConnectorMetrics.KEYS_LEFT_OUT,
          ConnectorMetrics.STRANDED,
          ConnectorMetrics.OUTAGES);

  private PrometheusFormat() {}

  static String text(String topology, Map<String, ComponentStats> components) {
    Map<String, Map<String, Number>> families = new TreeMap<>();
    components.forEach(
        (id, stats) -> {
          Map<String, Number> values = new HashMap<>();
          stats
              .metricNames()
              .forEach(
                  name ->
                      values.put(
                          name.replaceAll("\\W", "_") + (COUNTERS.contains(name) ? "_total" : ""),
                          stats.metric(name)));
          values.putAll(
              Map.of(
                  "tuples_emitted_total",
                  stats.emitted(),
                  "tuples_acked_total",
                  stats.acked(),
                  "tuples_failed_total",
                  stats.failed(),
                  "restarts_total",
                  stats.restarts(),
                  "time_seconds_total",
                  stats.time().toNanos() / 1e9,
                  "tuples_timed_total",
                  stats.timed(),
                  "queue_fill_ratio",
                  stats.queueFill(),
                  "tasks",
                  stats.tasks()));
          values.forEach(
              (name, value) ->
                  families
                      .computeIfAbsent("downspout_" + name, key -> new TreeMap<>())
                      .put(
                          "{topology=\""
                              + escape(topology)
                              + "\",component=\""
                              + escape(id)
                              + "\"}",
                          value));
        });
    families.put(
        "jvm_heap_used_bytes",
        Map.of("", ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed()));
    families.put(
        "jvm_threads_current", Map.of("", ManagementFactory.getThreadMXBean().getThreadCount()));
    if (ManagementFactory.getOperatingSystemMXBean()
        instanceof com.sun.management.UnixOperatingSystemMXBean system) {
      families.put("process_open_fds", Map.of("", system.getOpenFileDescriptorCount()));
    }
    StringBuilder text = new StringBuilder();
    families.forEach(
        (name, samples) -> {
          text.append("# TYPE ")
              .append(name)
              .append(name.endsWith("_total") ? " counter\n" : " gauge\n");
          samples.forEach(
              (labels, value) ->
                  text.append(name).append(labels).append(' ').append(value).append('\n'));
        });
    return text.toString();
  }

  private static String escape(String label) {
    return label.replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n");
  }
}
