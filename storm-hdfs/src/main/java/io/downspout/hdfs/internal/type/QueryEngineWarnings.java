package io.downspout.hdfs.internal.type;

import io.downspout.avro.internal.AvroTypes;
import io.downspout.record.internal.type.LogicalType;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/**
 * Functions that find bolt options which are valid, but keep Spark or DuckDB from reading the files
 * correctly. {@link FileFormatOptions} calls them while a topology is checked.
 */
final class QueryEngineWarnings {
  /**
   * Matches a folder's {@code NAME=VALUE}. In a time pattern the name is quoted: {@code 'day='dd}.
   */
  private static final Pattern PARTITION_LEVEL =
      Pattern.compile("(?:^|/|:(?='))'?([^/{}=']+)=([^/]*)");

  private static final Pattern VARIABLE = Pattern.compile("\\{([^{}:]+)(:yyyy-MM-dd)?}");

  private QueryEngineWarnings() {}

  /** Returns a warning for each Parquet column whose type makes Spark refuse the whole folder. */
  static List<String> ofParquetTypes(Schema schema) {
    List<String> warnings = new ArrayList<>();
    for (String path :
        AvroTypes.rowOf(schema).pathsOf(type -> type.kind() == LogicalType.Kind.TIME)) {
      warnings.add(unsupportedTypeWarning(path, "a time of day", "string"));
    }
    for (String path :
        AvroTypes.rowOf(schema)
            .pathsOf(
                type ->
                    type instanceof LogicalType.Timestamp time
                        && time.unit() == LogicalType.Unit.NANOS)) {
      warnings.add(
          unsupportedTypeWarning(
              path, "a timestamp in nanoseconds", "microseconds, or string to keep all digits"));
    }
    return warnings;
  }

  private static String unsupportedTypeWarning(String path, String type, String instead) {
    return "the column %s is %s, so Spark will refuse the whole folder. For Spark, use %s"
        .formatted(path, type, instead);
  }

  /**
   * Returns a warning for each column that a partition of the same name hides with another value.
   * Query engines ignore case in these names.
   *
   * @param sources the input field of each column
   */
  static List<String> ofPartition(
      String template, Map<String, String> sources, @Nullable Schema schema) {
    List<String> warnings = new ArrayList<>();
    for (Matcher level = PARTITION_LEVEL.matcher(template); level.find(); ) {
      for (Map.Entry<String, String> column : sources.entrySet()) {
        String name = column.getKey();
        Matcher value = VARIABLE.matcher(level.group(2));
        boolean isSame =
            value.matches()
                && value.group(1).strip().equals(column.getValue())
                && (value.group(2) == null || hasType(schema, name, LogicalType.Kind.DATE));
        if (name.equalsIgnoreCase(level.group(1)) && !isSame) {
          warnings.add(
              ("the partition %s has another value than the column %s, and Spark and DuckDB will"
                      + " show the folder's value in place of the column's. Rename one of them")
                  .formatted(level.group(1), name));
        } else if (name.equalsIgnoreCase(level.group(1))
            && hasType(schema, name, LogicalType.Kind.DECIMAL)) {
          warnings.add(
              ("Spark will read the decimal column %s from the partition's name, and may round it."
                      + " Rename one of them")
                  .formatted(name));
        }
      }
    }
    return warnings;
  }

  private static boolean hasType(@Nullable Schema schema, String column, LogicalType.Kind kind) {
    return schema != null
        && AvroTypes.rowOf(schema).pathsOf(type -> type.kind() == kind).contains(column);
  }
}
