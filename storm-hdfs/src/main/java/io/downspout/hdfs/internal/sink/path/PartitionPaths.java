package io.downspout.hdfs.internal.sink.path;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import io.downspout.connector.BadRecordException;
import io.downspout.connector.internal.model.Missing;
import io.downspout.connector.internal.model.Numeral;
import io.downspout.connector.internal.model.ValueKind;
import io.downspout.connector.internal.value.Utf8;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.StringJoiner;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * Functions that escape values for use in folder names, and validate that a partition's path stays
 * inside the output folder.
 */
public final class PartitionPaths {
  /**
   * The hidden folder in the output folder that holds what recovery needs, such as the write-ahead
   * logs. No partition may use it.
   */
  public static final String METADATA_FOLDER = ".downspout";

  /** The name that Hive gives the partition of a missing value. */
  private static final String MISSING = "__HIVE_DEFAULT_PARTITION__";

  private static final String ESCAPED = "\"#%'*/:=?\\{[]^";
  private static final int MAX_NAME_BYTES = 255;

  private PartitionPaths() {}

  /** Returns a value as part of a folder name, escaped so that Hive and Spark read it back. */
  public static String escape(@Nullable Object value) {
    String text =
        ValueKind.of(value) == ValueKind.BYTES
            ? HexFormat.of().formatHex(ValueKind.bytes(requireNonNull(value)))
            : Missing.asNull(value) == null
                ? ""
                : Utf8.textOf(
                    value instanceof Numeral number ? number.plain() : requireNonNull(value));
    if (text.isEmpty()) {
      return MISSING;
    }
    StringBuilder name = new StringBuilder(text.length());
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      // A folder whose name starts with a dot or an underscore is hidden from query engines.
      if (c < ' ' || c == 0x7f || ESCAPED.indexOf(c) >= 0 || (i == 0 && (c == '.' || c == '_'))) {
        name.append('%').append(HexFormat.of().withUpperCase().toHexDigits((byte) c));
      } else {
        name.append(c);
      }
    }
    return name.toString();
  }

  /**
   * Validates a partitioner's path, and returns it without empty and {@code .} segments.
   *
   * @throws BadRecordException if it cannot be a folder below the output folder
   */
  public static String check(String path) {
    StringJoiner clean = new StringJoiner("/");
    for (String name : path.split("/", -1)) {
      if (name.equals("..") || name.equals(METADATA_FOLDER)) {
        throw new BadRecordException(
            "the partition \"" + path + "\" leads out of the output folder");
      }
      if (name.chars().anyMatch(c -> c < ' ')) {
        throw new BadRecordException("the partition has a control character in its name");
      }
      if (Utf8.encode(name).length > MAX_NAME_BYTES) {
        throw new BadRecordException(
            "the partition has a name of more than " + MAX_NAME_BYTES + " bytes");
      }
      if (!name.isEmpty() && !name.equals(".")) {
        clean.add(name);
      }
    }
    return clean.toString();
  }

  /** Whether a folder is on HDFS, which takes no colon in a name. */
  public static boolean refusesColons(Path outputFolder) {
    return String.valueOf(outputFolder.toUri().getScheme()).matches("(?i)hdfs|viewfs|s?webhdfs");
  }

  /**
   * Returns the path of a time pattern for a record that has no time. Each level gets Hive's name
   * for a missing value, after any quoted prefix such as {@code 'day='}.
   */
  public static String missingTimePath(String pattern) {
    return Arrays.stream(pattern.split("/", -1))
        .map(level -> level.replaceFirst("^(?:'([^']*=)'?)?.+", "$1" + MISSING))
        .collect(joining("/"));
  }

  /** Does the same as {@link #check(String)}, after escaping colons if asked to. */
  public static String check(String path, boolean escapesColons) {
    return check(escapesColons ? path.replace(":", "%3A") : path);
  }

  /** Returns the reason of a dead letter whose partition the file system refuses. */
  public static String notAFolderReason(String partition, String cause) {
    return "the partition \"" + partition + "\" cannot be a folder: " + cause;
  }
}
