package io.downspout.cli.yaml;

import java.io.StringReader;
import org.jspecify.annotations.Nullable;
import org.yaml.snakeyaml.DumperOptions.ScalarStyle;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.ScalarNode;

/**
 * Reads a variable's value as YAML would have, had it been pasted into the file. Flux does that.
 */
final class Pasted {
  private Pasted() {}

  /** Returns what a text is as the value of a key, or null if it would break the file. */
  static @Nullable Node parse(String text) {
    try {
      return new Yaml(YamlReader.limits()).compose(new StringReader("key: " + text))
                  instanceof MappingNode map
              && map.getValue().size() == 1
          ? map.getValue().get(0).getValueNode()
          : null;
    } catch (YAMLException e) {
      return null;
    }
  }

  /** Returns what a value becomes where it stands in a scalar of some style. */
  static String within(ScalarStyle style, String value) {
    String quote =
        style == ScalarStyle.DOUBLE_QUOTED ? "\"" : style == ScalarStyle.SINGLE_QUOTED ? "'" : "";
    if (value.contains("\n") || (quote.isEmpty() && style != ScalarStyle.PLAIN)) {
      return value;
    }
    // Outside quotes, that takes off a comment and the spaces at the end.
    return parse(quote + value + quote) instanceof ScalarNode read
            && read.getScalarStyle() == style
            && (style != ScalarStyle.PLAIN || isProse(read, value))
        ? read.getValue()
        : value;
  }

  /**
   * Whether a text was read from its first character on, and not as an anchor, a tag or a comment.
   */
  static boolean isProse(ScalarNode read, String text) {
    return !read.getValue().isEmpty() && text.startsWith(read.getValue());
  }

  /** Whether YAML would make another number of a code or a time, such as 007, +4912 or 12:30. */
  static boolean isCode(String text) {
    return text.matches("[-+]?0[0-9_]+|\\+.*|.*:.*|\\d+[eE]\\d+");
  }
}
