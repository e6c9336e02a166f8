package io.downspout.bench;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * The main class of {@code bin/bench}. It runs the contenders of each {@link Comparison} in turn
 * for several rounds, and prints the medians and the ratios. A trial is one run of one contender,
 * and full trials run one at a time, from the main thread. With {@code --smoke}, it hands the
 * comparisons to {@link SmokeRun}.
 */
public final class Bench {
  private Bench() {}

  /** Runs the named comparisons, or all if none is named. */
  public static void main(String[] args) throws Exception {
    List<String> names = new ArrayList<>(List.of(args));
    LoadLevel load = names.remove("--smoke") ? LoadLevel.SMOKE : LoadLevel.FULL;
    int rounds = Integer.parseInt(flag(names, "--rounds", "3"));
    Pattern only = Pattern.compile(flag(names, "--only", ""));
    String records = flag(names, "--records", "");
    long orders =
        records.isEmpty() ? load.records(LakeInput.DEFAULT_ORDERS) : Long.parseLong(records);
    try (TrialRunner runner = new TrialRunner(load, flag(names, "--jvm", ""))) {
      Map<String, Comparison> all =
          ComparisonCatalogue.all(
              runner,
              records.isEmpty()
                  ? load.records(KafkaReadWorkload.RECORDS)
                  : Long.parseLong(records));
      // The plain smoke run is an automated test, which should neither fetch nor wait for Flink.
      if (load == LoadLevel.FULL || !names.isEmpty()) {
        new LakeComparisons(runner, orders).addTo(all);
      }
      int lake = names.indexOf("lake");
      if (lake >= 0) {
        names.remove(lake);
        names.addAll(lake, all.keySet().stream().filter(name -> name.startsWith("lake-")).toList());
      }
      if (!all.keySet().containsAll(names)) {
        System.out.println(
            """
            Usage: bin/bench [--smoke | --rounds N] [--only REGEX] [--jvm OPTIONS] [--records N] [NAME...]
            --only picks contenders; --jvm adds JVM options for all of them.
            --smoke runs each contender once on a tiny load and times nothing. It checks that
            the records arrive, and exits with 1 if any contender fails.
            The name "lake" stands for all lake comparisons; --smoke runs them only by name.
            For those, JAVA_OPTS reaches only Downspout.
            --records sets the size of the input of the lake and Kafka comparisons.
            """);
        all.forEach(
            (name, comparison) -> System.out.printf("  %-14s %s%n", name, comparison.title()));
        System.exit(names.contains("--help") ? 0 : 2);
      }
      if (load == LoadLevel.SMOKE) {
        all.keySet().removeIf(name -> !names.isEmpty() && !names.contains(name));
        System.exit(new SmokeRun(only, System.out).run(all) ? 0 : 1);
      }
      System.out.printf(
          "%d cores, Java %s, median of %d runs%n",
          Runtime.getRuntime().availableProcessors(), Runtime.version(), rounds);
      // Comparisons whose names start with the same word, such as "kafka", share their servers.
      String family = "";
      for (String name : names.isEmpty() ? all.keySet() : names) {
        if (!name.startsWith(family)) {
          runner.stopServers();
        }
        family = name.replaceFirst("-.*", "");
        run(name, requireNonNull(all.get(name)), rounds, only);
      }
    }
    System.exit(0);
  }

  /**
   * Removes a flag and its value from the arguments, and returns the value or else the fallback.
   */
  private static String flag(List<String> args, String name, String fallback) {
    int at = args.indexOf(name);
    if (at < 0 || at + 1 == args.size()) {
      return fallback;
    }
    args.remove(at);
    return args.remove(at);
  }

  private static void run(String name, Comparison comparison, int rounds, Pattern only)
      throws Exception {
    System.out.printf("%n## %s: %s%n%n", name, comparison.title());
    Map<String, List<Map<Measurement, Double>>> results = new LinkedHashMap<>();
    List<Comparison.Contender> order = new ArrayList<>(comparison.contenders());
    order.stream()
        .map(Comparison.Contender::name)
        .filter(only.asPredicate())
        .forEach(picked -> results.put(picked, new ArrayList<>()));
    for (int round = 1; round <= rounds; round++) {
      // Alternate the order: the first contender meets a cold server, and the last one a server
      // that the others have loaded.
      Collections.reverse(order);
      for (Comparison.Contender contender : order) {
        if (only.matcher(contender.name()).find()) {
          Map<Measurement, Double> result = contender.trial().call();
          System.err.printf(
              "  run %d, %s: %s%n",
              round,
              contender.name(),
              result.entrySet().stream()
                  .map(e -> e.getKey().format(e.getValue()) + " " + e.getKey().heading)
                  .collect(joining(", ")));
          requireNonNull(results.get(contender.name())).add(result);
        }
      }
    }
    comparison.cleanup().run();
    comparison.print(results, System.out);
  }
}
