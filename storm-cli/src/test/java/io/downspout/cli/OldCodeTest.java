package io.downspout.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;

/**
 * Tests what {@code check} says about a user's classes that were compiled against the old
 * connectors, the libraries that Downspout replaces.
 */
class OldCodeTest extends CommandFixture {
  private Path compile(String into, Map<String, String> sources, Path... more) throws IOException {
    List<String> arguments =
        new ArrayList<>(
            List.of(
                "-proc:none",
                "-d",
                folder.resolve(into).toString(),
                "-cp",
                Arrays.stream(more)
                    .map(Path::toString)
                    .collect(Collectors.joining(File.pathSeparator))));
    for (Map.Entry<String, String> source : sources.entrySet()) {
      arguments.add(write("src/" + source.getKey() + ".java", source.getValue()).toString());
    }
    assertThat(
            ToolProvider.getSystemJavaCompiler()
                .run(null, null, null, arguments.toArray(String[]::new)))
        .isZero();
    return folder.resolve(into);
  }

  /** Compiles stand-ins for some classes of Apache's storm-mqtt, and returns their folder. */
  private Path old() throws IOException {
    return compile(
        "old",
        Map.of(
            "MqttTupleMapper", "package org.apache.storm.mqtt; public interface MqttTupleMapper {}",
            "MqttOptions",
                "package org.apache.storm.mqtt.common; public class MqttOptions { public void"
                    + " setUrl(String url) {} public void gone(int times) {} }",
            "MqttUtils", "package org.apache.storm.mqtt.common; public class MqttUtils {}"));
  }

  @Test
  void checkListsEachOldUseWithItsReplacement() throws IOException {
    Path mine =
        compile(
            "mine",
            Map.of(
                "Mine",
                """
                import org.apache.storm.mqtt.common.*;
                class Mine extends MqttOptions {
                  MqttUtils publisher;
                  void own() { setUrl("org.apache.storm.hdfs.bolt.HdfsBolt"); gone(1); own(); }
                }
                """),
            old());
    Result result = downspout("check", "--jar", mine);
    assertThat(result.status()).isEqualTo(2);
    assertThat(result.out().replace("org.apache.storm.", "").replace("mqtt.common.", "").lines())
        .containsExactly(
            "Mine",
            "  hdfs.bolt.HdfsBolt -> io.downspout.hdfs.bolt.HdfsBolt",
            "  MqttOptions -> io.downspout.MqttOptions",
            "  MqttOptions() -> io.downspout.MqttOptions()",
            "  MqttOptions.gone(int) -> nothing; io.downspout.MqttOptions lacks it",
            "  MqttOptions.setUrl(String) -> io.downspout.MqttOptions.setUrl(String)",
            "  MqttUtils -> nothing; use the connector's spout or bolt, or the system's own"
                + " client",
            "6 uses of the old API; nothing takes the place of 2. Change the imports, and compile"
                + " again.");
  }

  @Test
  void aJarWithNoOldUsePassesAndAnythingElseIsRefused() throws IOException {
    assertThat(downspout("check", "--jar", compile("new", Map.of("New", "class New {}"))).status())
        .isZero();
    assertThat(downspout("check", "--jar", write("a.jar", "text")).err())
        .contains("neither a jar nor");
    assertThat(downspout("check").err()).contains("FILE");
  }

  @Test
  void anOldClassIsRefusedWithTheNewPrefixWhetherOrNotTheOldJarIsThere() throws IOException {
    Path old = old();
    Path mine =
        compile(
            "mine",
            Map.of("Mine", "public class Mine implements org.apache.storm.mqtt.MqttTupleMapper {}"),
            old);
    Path file =
        write(
            "t.yaml",
            """
            components: [{id: m, className: Mine}, {id: o, className: org.apache.storm.mqtt.common.MqttOptions}]
            spouts: [{id: s, className: org.apache.storm.testing.TestWordSpout}]
            bolts: [{id: b, from: s, className: org.apache.storm.mqtt.bolt.MqttBolt, constructorArgs: [{ref: o}, {ref: m}]}]
            """);
    for (Result result :
        List.of(
            downspout("check", file, "--jar", mine),
            downspout("check", file, "--jar", mine, "--jar", old))) {
      assertThat(result.err())
          .contains("import io.downspout.mqtt.MqttTupleMapper")
          .doesNotContain("NoClassDef");
    }
  }
}
