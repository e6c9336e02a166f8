package io.downspout.mqtt.internal;

import io.downspout.connector.BadRecordException;
import io.downspout.connector.FatalConnectorException;
import java.util.regex.Pattern;

/** Checks topics and filters, as a broker drops the connection over a bad one. */
public final class Topics {
  private static final Pattern FILTER = Pattern.compile("(([^/+#]*|\\+)/)*([^/+#]*|\\+|#)");

  private Topics() {}

  /** Throws unless a message can be published to a topic. */
  public static void checkName(String topic) {
    if (topic.isEmpty()
        || topic.length() > 20_000
        || !isClean(topic)
        || topic.indexOf('+') >= 0
        || topic.indexOf('#') >= 0) {
      throw new BadRecordException(
          "a topic cannot be empty or very long, or hold +, # or a control character");
    }
  }

  /** Throws unless a filter can be subscribed to. */
  public static void checkFilter(String filter) {
    if (filter.isEmpty() || !isClean(filter) || !FILTER.matcher(filter).matches()) {
      throw new FatalConnectorException(
          "\""
              + filter
              + "\" is not a topic filter: + stands for a whole level, and # for all the last"
              + " ones");
    }
  }

  /**
   * Whether a filter takes a topic. One that begins with a wildcard leaves out those that begin
   * with $.
   */
  static boolean matches(String filter, String topic) {
    if (topic.startsWith("$") && !filter.startsWith("$")) {
      return false;
    }
    int at = 0;
    for (int i = 0; i < filter.length(); i++) {
      char wanted = filter.charAt(i);
      if (wanted == '#' || (at == topic.length() && filter.startsWith("/#", i))) {
        return true;
      }
      if (wanted == '+') {
        int slash = topic.indexOf('/', at);
        at = slash < 0 ? topic.length() : slash;
      } else if (at == topic.length() || topic.charAt(at++) != wanted) {
        return false;
      }
    }
    return at == topic.length();
  }

  private static boolean isClean(String text) {
    return text.codePoints()
        .noneMatch(
            c ->
                Character.isISOControl(c)
                    || (c >= 0xd800 && c <= 0xdfff)
                    || (c >= 0xfdd0 && c <= 0xfdef)
                    || (c & 0xfffe) == 0xfffe);
  }
}
