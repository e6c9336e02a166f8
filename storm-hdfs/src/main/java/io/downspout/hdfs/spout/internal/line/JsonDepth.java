package io.downspout.hdfs.spout.internal.line;

import java.util.ArrayList;
import java.util.List;

/**
 * Follows the brackets and strings of JSON text, to find where a value ends. It checks nothing
 * else.
 */
public final class JsonDepth {
  private int depth;
  private boolean inString;
  private boolean escaped;

  /** Takes a character, and returns whether it closes an outermost object or array. */
  public boolean closes(char c) {
    if (inString) {
      inString = escaped || c != '"';
      escaped = !escaped && c == '\\';
    } else if (c == '"') {
      inString = true;
    } else if (c == '{' || c == '[') {
      depth++;
    } else if ((c == '}' || c == ']') && depth > 0) {
      return --depth == 0;
    }
    return false;
  }

  /** Whether an object or an array is open. */
  public boolean isOpen() {
    return depth > 0;
  }

  public boolean isInString() {
    return inString;
  }

  /** Returns the outermost objects in a text, with what is left over as the last. */
  public static List<String> split(String text) {
    List<String> parts = new ArrayList<>();
    JsonDepth depth = new JsonDepth();
    int from = 0;
    for (int i = 0; i < text.length(); i++) {
      if (depth.closes(text.charAt(i))) {
        parts.add(text.substring(from, i + 1));
        from = i + 1;
      }
    }
    if (!text.substring(from).isBlank()) {
      parts.add(text.substring(from));
    }
    return parts;
  }
}
