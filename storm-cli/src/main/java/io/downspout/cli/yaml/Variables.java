package io.downspout.cli.yaml;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.downspout.cli.console.Figures;
import io.downspout.cli.console.UsageException;
import io.downspout.connector.internal.text.Spelling;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;

/**
 * Fills {@code ${key}}, {@code ${key:-default}}, {@code ${ENV-NAME}} and {@code ${FILE-path}}.
 * {@code $${key}} is left as {@code ${key}}.
 */
public final class Variables {
  private static final Pattern REFERENCE =
      Pattern.compile("\\$\\$\\{|\\$\\{([^{}:]+)(?::-((?:[^{}]|\\{[^{}]*})*+))?}");
  private static final Pattern ELEMENT = Pattern.compile("(.+)\\[(\\d{1,9})]");
  private static final String ENVIRONMENT = "ENV-";
  private static final String FILE = "FILE-";

  private final Map<String, String> values;
  private final Map<String, String> environment;
  private final Set<String> filtered;
  private final Set<String> used = new TreeSet<>();
  private final Map<String, String> unreadable = new HashMap<>();

  public Variables(Map<String, String> values, Map<String, String> environment) {
    this(values, environment, Set.of());
  }

  /**
   * Creates the variables.
   *
   * @param filtered the keys from a properties file, whose values were written to be pasted into
   *     YAML
   */
  public Variables(
      Map<String, String> values, Map<String, String> environment, Set<String> filtered) {
    this.filtered = filtered;
    this.values = values;
    this.environment = environment;
  }

  /**
   * Returns the filled text, or null if a variable has no value. What is filled in is not looked at
   * again.
   */
  @Nullable String fill(String text, Place place, Problems problems) {
    return fill(text, place, problems, UnaryOperator.identity());
  }

  /** Fills a text, and passes each value from a properties file through a function. */
  @Nullable String fill(
      String text, Place place, Problems problems, UnaryOperator<String> asPasted) {
    List<String> missing = new ArrayList<>();
    boolean[] complete = {true};
    String filled =
        REFERENCE
            .matcher(text)
            .replaceAll(
                match -> {
                  if (match.group(1) == null) {
                    return "\\${";
                  }
                  String key = match.group(1).strip();
                  used.add(key);
                  String value =
                      filtered.contains(key)
                          ? asPasted.apply(requireNonNull(values.get(key)))
                          : valueOf(key);
                  if (value == null && match.group(2) == null) {
                    missing.add(key);
                  }
                  if (value == null && match.group(2) != null) {
                    value = fill(match.group(2), place, problems);
                    complete[0] &= value != null;
                  }
                  return Matcher.quoteReplacement(requireNonNullElse(value, ""));
                });
    for (String key : missing) {
      problems.add(
          place,
          "${"
              + key
              + "} has no value; "
              + (key.startsWith(ENVIRONMENT)
                  ? "set the environment variable " + key.substring(ENVIRONMENT.length())
                  : unreadable.getOrDefault(key, "give one with -p " + key + "=...")));
    }
    return missing.isEmpty() && complete[0] ? filled : null;
  }

  /**
   * Whether a text has a variable that is one value wherever it stands: a file's content, or a
   * folder.
   */
  static boolean hasVerbatim(String text) {
    return text.contains("${" + FILE) || text.contains("${here}");
  }

  /** Returns a text with each variable replaced. */
  static String replaceEach(String text, UnaryOperator<String> replacement) {
    return REFERENCE
        .matcher(text)
        .replaceAll(match -> Matcher.quoteReplacement(replacement.apply(match.group())));
  }

  private @Nullable String valueOf(String key) {
    String whole = values.containsKey(key) ? values.get(key) : outside(key);
    Matcher element = ELEMENT.matcher(key);
    String list = whole == null && element.matches() ? valueOf(element.group(1)) : null;
    if (list == null) {
      return whole;
    }
    used.add(element.group(1));
    int index = Integer.parseInt(element.group(2));
    if (Pasted.parse(list) instanceof SequenceNode items
        && index < items.getValue().size()
        && items.getValue().get(index) instanceof ScalarNode item) {
      return item.getValue();
    }
    unreadable.put(
        key,
        element.group(1)
            + " has to be a list, such as [a, b], of at least "
            + Figures.counted(index + 1, "value"));
    return null;
  }

  /** The line ends and blank lines that close a file are not part of its secret. */
  private @Nullable String outside(String key) {
    if (!key.startsWith(FILE)) {
      return key.startsWith(ENVIRONMENT)
          ? environment.get(key.substring(ENVIRONMENT.length()))
          : null;
    }
    try {
      String text = TextFile.read(Path.of(key.substring(FILE.length())));
      int end = text.stripTrailing().length();
      return text.substring(0, end) + text.substring(end).lines().findFirst().orElse("");
    } catch (UsageException | InvalidPathException e) {
      unreadable.put(key, String.valueOf(e.getMessage()));
      return null;
    }
  }

  /** A misspelt {@code -p} would otherwise leave a default in force without a word. */
  public void checkAllUsed(List<String> given, TopologyFile file) {
    for (String key : given) {
      if (!used.contains(key)) {
        throw new UsageException(
            file
                + ": -p "
                + key
                + " is given, but the file has no ${"
                + key
                + "}"
                + Spelling.suggest(key, used));
      }
    }
  }
}
