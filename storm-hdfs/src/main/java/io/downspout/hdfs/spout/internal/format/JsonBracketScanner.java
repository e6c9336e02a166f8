package io.downspout.hdfs.spout.internal.format;

import java.util.ArrayList;
import java.util.List;

/**
 * Follows the brackets and strings of JSON text, one character at a time, to find where a value
 * ends. It does not validate the JSON. The JSON reader and {@link JsonItemSplitter} create one for
 * each document.
 */
public final class JsonBracketScanner {
  private int depth;
  private boolean inString;
  private boolean escaped;

  /** Consumes a character, and returns whether it closes an outermost object or array. */
  public boolean consume(char c) {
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

  /** Splits a text into its outermost objects and arrays. Any remainder is the last element. */
  public static List<String> split(String text) {
    List<String> parts = new ArrayList<>();
    JsonBracketScanner brackets = new JsonBracketScanner();
    int from = 0;
    for (int i = 0; i < text.length(); i++) {
      if (brackets.consume(text.charAt(i))) {
        parts.add(text.substring(from, i + 1));
        from = i + 1;
      }
    }
    if (!text.substring(from).isBlank()) {
      parts.add(text.substring(from));
    }
    return parts;
  }

  /**
   * Whether some UTF-8 that starts with a bracket is one object or array, as {@link #consume} would
   * find.
   */
  static boolean isOneValue(byte[] bytes, int from, int to) {
    int open = 0;
    for (int at = from; at < to; at++) {
      // This bit is all that a brace differs from a square bracket by.
      int folded = bytes[at] | 0x20;
      if (bytes[at] == '"') {
        for (at++; at < to && bytes[at] != '"'; ) {
          at += bytes[at] == '\\' ? 2 : 1;
        }
      } else if (folded == '{') {
        open++;
      } else if (folded == '}' && --open == 0) {
        return at == to - 1;
      }
    }
    return false;
  }
}
