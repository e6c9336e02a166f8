package io.downspout.bench;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Spells the columns of a {@link RecordShape} for a peer of the lake benchmarks. */
enum SqlDialect {
  FLINK,
  DUCKDB;

  /**
   * Returns names and types with commas between, as in a table's definition or in DuckDB's {@code
   * columns}.
   */
  String columns(Map<?, ?> columns) {
    return members(columns, this == FLINK ? "`%s` %s" : "\"%s\": '%s'");
  }

  private String members(Map<?, ?> fields, String form) {
    return fields.entrySet().stream()
        .map(field -> form.formatted(field.getKey(), type(field.getValue())))
        .collect(joining(", "));
  }

  private String type(Object declared) {
    if (declared instanceof Map<?, ?> fields) {
      return this == FLINK
          ? "ROW<" + columns(fields) + ">"
          : "STRUCT(" + members(fields, "\"%s\" %s") + ")";
    }
    if (declared instanceof List<?> item) {
      return this == FLINK ? "ARRAY<" + type(item.get(0)) + ">" : type(item.get(0)) + "[]";
    }
    return switch (declared.toString()) {
      case "long" -> "BIGINT";
      case "timestamp" -> this == FLINK ? "TIMESTAMP_LTZ(6)" : "TIMESTAMP";
      default -> declared.toString().toUpperCase(Locale.ROOT);
    };
  }
}
