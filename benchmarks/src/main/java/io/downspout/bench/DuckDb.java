package io.downspout.bench;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Properties;

/** Opens DuckDB in memory, and is the main class of its JVM where it is a contender. */
final class DuckDb {
  private DuckDb() {}

  /** Opens a database that downloads nothing, and spills into a folder. */
  static Connection open(Path place) throws SQLException {
    Properties settings = new Properties();
    settings.setProperty("autoinstall_known_extensions", "false");
    settings.setProperty("autoload_known_extensions", "false");
    settings.setProperty("temp_directory", place.resolve("spill").toString());
    return DriverManager.getConnection("jdbc:duckdb:", settings);
  }

  /** Runs each argument as a statement. */
  public static void main(String[] args) throws SQLException {
    try (Connection database = open(Path.of("").toAbsolutePath());
        Statement statement = database.createStatement()) {
      for (String sql : args) {
        statement.execute(sql);
      }
    }
  }
}
