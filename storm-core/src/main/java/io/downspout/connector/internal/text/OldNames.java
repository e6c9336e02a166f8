package io.downspout.connector.internal.text;

import java.util.List;
import java.util.Map;

/** The names that the old connectors, Flux's wrappers and early Storm gave their classes. */
public final class OldNames {
  private static final List<Map.Entry<String, String>> RENAMES =
      List.of(
          Map.entry(
              "^org\\.apache\\.storm\\.(hdfs|kafka|mqtt|hbase|solr|mongodb)\\.",
              "io.downspout.$1."),
          Map.entry("^io\\.latent\\.storm\\.rabbitmq\\.", "io.downspout.rabbitmq."),
          Map.entry("^com\\.rapportive\\.storm\\.amqp\\.", "io.downspout.amqp."),
          Map.entry("^com\\.rapportive\\.storm\\.spout\\.", "io.downspout.amqp.spout."),
          Map.entry(
              "^org\\.apache\\.storm\\.flux\\.(?:wrappers\\.)?(?:spouts|bolts)\\.Generic",
              "io.downspout.component.Flux"),
          Map.entry(
              "^org\\.apache\\.storm\\.flux\\.(?:wrappers\\.)?(?:spouts|bolts)\\.",
              "io.downspout.component."),
          Map.entry("^storm\\.kafka\\.", "io.downspout.kafka."),
          Map.entry("^storm\\.trident\\.", "org.apache.storm.trident."),
          Map.entry("^backtype\\.storm\\.", "org.apache.storm."));

  private OldNames() {}

  /** Returns the name that an old one has today, and any other as it is. */
  public static String rename(String name) {
    return RENAMES.stream()
        .map(rule -> name.replaceFirst(rule.getKey(), rule.getValue()))
        .filter(renamed -> !renamed.equals(name))
        .findFirst()
        .orElse(name);
  }

  /** Quick for the many names that are not. */
  public static boolean isOld(String name) {
    return name.contains("storm.") && !rename(name).equals(name);
  }

  /** Says what to do about code that uses an old class. */
  public static String advice(String name) {
    return "the code is built against the old "
        + name
        + "; import "
        + rename(name)
        + " and compile it again. \"downspout check --jar FILE\" lists all such uses; see"
        + " docs/migrating.md";
  }
}
