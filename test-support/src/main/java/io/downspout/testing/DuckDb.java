package io.downspout.testing;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;

/**
 * Queries local files with DuckDB, so that a test reads them as a query engine does. The calling
 * module must depend on duckdb_jdbc.
 */
public final class DuckDb {
  private DuckDb() {}

  /** Runs a statement, and returns each row as its values joined by {@code |}. */
  public static List<String> query(String sql) {
    try (Connection connection = DriverManager.getConnection("jdbc:duckdb:");
        Statement statement = connection.createStatement()) {
      statement.execute("set autoinstall_known_extensions=false");
      List<String> rows = new ArrayList<>();
      try (ResultSet result = statement.execute(sql) ? statement.getResultSet() : null) {
        while (result != null && result.next()) {
          StringJoiner row = new StringJoiner("|");
          for (int i = 1; i <= result.getMetaData().getColumnCount(); i++) {
            row.add(result.getString(i));
          }
          rows.add(row.toString());
        }
      }
      return rows;
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
  }
}
