package io.downspout.bench.flink;

import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Properties;
import org.apache.flink.configuration.ConfigurationUtils;
import org.apache.flink.table.api.TableEnvironment;

/** The main class of Flink's JVM. */
public final class FlinkScript {
  private FlinkScript() {}

  /** Takes a file of settings and a file of statements, and runs each statement to its end. */
  public static void main(String[] args) throws Exception {
    Properties settings = new Properties();
    try (Reader in = Files.newBufferedReader(Path.of(args[0]))) {
      settings.load(in);
    }
    TableEnvironment tables =
        TableEnvironment.create(ConfigurationUtils.createConfiguration(settings));
    for (String statement : Files.readString(Path.of(args[1])).strip().split(";\n", -1)) {
      tables.executeSql(statement).await();
    }
    // The output is committed, so the time that the cluster takes to wind down need not count.
    System.exit(0);
  }
}
