package io.downspout.cli.topology;

import io.downspout.cli.flux.ClassResolver;
import io.downspout.cli.yaml.FileLocation;
import io.downspout.cli.yaml.ProblemCollector;
import io.downspout.connector.internal.cause.Causes;
import io.downspout.connector.internal.settings.Settings;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.storm.Config;

/**
 * Validates the known settings while a topology is loaded, so that an error is reported with its
 * line instead of when a task starts. {@link TopologyLoader} calls it for each setting. The
 * patterns list the keys by type and lower bound, and must agree with the code that reads each
 * setting. Stateless.
 */
final class SettingValidator {
  private static final Pattern POSITIVE =
      Pattern.compile(
          "topology\\.(bolts\\.window\\.(length|sliding\\.interval)\\.(count|duration\\.ms)|workers|tasks|max\\.task\\.parallelism|message\\.timeout\\.secs|worker\\.shared\\.thread\\.pool\\.size)|nimbus\\.credential\\.renewers\\.freq\\.secs"
              + "|downspout\\.(record\\.max\\.bytes|max\\.outstanding)|hdfsspout\\.(commit|lock\\.timeout)\\.sec|amqp\\.prefetch\\.count|rabbitmq\\.prefetchCount");
  private static final Pattern NON_NEGATIVE =
      Pattern.compile(
          "topology\\.(acker\\.executors|max\\.spout\\.pending|tick\\.tuple\\.freq\\.secs|executor\\.receive\\.buffer\\.size|trident\\.batch\\.emit\\.interval\\.millis)"
              + "|downspout\\.(linger\\.ms|retry\\.delay\\.ms|retry\\.max\\.attempts)|hdfsspout\\.(commit\\.count|max\\.outstanding|settle\\.ms)|(hbase|mongodb)\\.cache\\.(size|ttl\\.seconds)|rabbitmq\\.port");
  private static final Pattern FLAG =
      Pattern.compile(
          "topology\\.(debug|enable\\.message\\.timeouts|testing\\.always\\.try\\.serialize)|downspout\\.(batches|dead\\.letter\\.discard)"
              + "|hdfsspout\\.(clocks\\.insync|keep\\.files|recursive|follow|apache\\.locks\\.reread)|(hbase|mongodb)\\.cache\\.enable|rabbitmq\\.(persistent|requeueOnFail|ssl)");
  private static final Pattern CLASSES =
      Pattern.compile(
          "topology\\.(auto-credentials|auto\\.task\\.hooks)|nimbus\\.(autocredential\\.plugins|credential\\.renewers)\\.classes");
  private static final Pattern LIST =
      Pattern.compile("topology\\.metrics\\.(consumer\\.register|reporters)");
  private static final Pattern MAP =
      Pattern.compile("topology\\.blobstore\\.map|kafka\\.broker\\.properties");

  private SettingValidator() {}

  /**
   * Validates one setting.
   *
   * @param isLocal whether the classes that the setting names have to be on this process's class
   *     path
   * @param all the topology's settings
   */
  static void check(
      String key,
      Object value,
      FileLocation location,
      boolean isLocal,
      Settings all,
      ProblemCollector problems) {
    Settings setting = new Settings(Map.of(key, value));
    try {
      if (POSITIVE.matcher(key).matches() || NON_NEGATIVE.matcher(key).matches()) {
        setting.integer(key, 0, POSITIVE.matcher(key).matches() ? 1 : 0);
      } else if (FLAG.matcher(key).matches()) {
        setting.flag(key, false);
      } else if (MAP.matcher(key).matches()) {
        setting.map(key);
      } else if (LIST.matcher(key).matches() || CLASSES.matcher(key).matches()) {
        if (value instanceof List<?> items && items.stream().anyMatch(Objects::isNull)) {
          throw new IllegalArgumentException(key + " has an empty entry");
        }
        List<?> items = setting.list(key);
        if (isLocal && CLASSES.matcher(key).matches()) {
          checkClasses(key, items.stream());
        } else if (isLocal) {
          checkClasses(
              key,
              items.stream()
                  .map(item -> item instanceof Map<?, ?> entry ? entry.get("class") : null)
                  .filter(Objects::nonNull));
        }
      } else if (isLocal
          && key.matches("topology\\.kryo\\.(register|decorators)")
          && !"true".equals(all.text(Config.TOPOLOGY_SKIP_MISSING_KRYO_REGISTRATIONS))) {
        checkKryo(key, value);
      }
    } catch (IllegalArgumentException | LinkageError e) {
      problems.add(location, Causes.describe(e));
    }
  }

  /**
   * Checks that the classes in a Kryo setting exist. An entry is a class, or a map from classes to
   * their serializers.
   */
  private static void checkKryo(String key, Object value) {
    checkClasses(
        key,
        (value instanceof List<?> items ? items.stream() : Stream.of(value))
            .<Object>flatMap(
                item ->
                    item instanceof Map<?, ?> map
                        ? Stream.concat(map.keySet().stream(), map.values().stream())
                        : Stream.of(item))
            .filter(Objects::nonNull));
  }

  private static void checkClasses(String key, Stream<?> names) {
    names
        .map(String::valueOf)
        .filter(name -> ClassResolver.find(name) == null)
        .findFirst()
        .ifPresent(
            name -> {
              throw new IllegalArgumentException(
                  key
                      + " names "
                      + name
                      + ", but there is no such class; if it is your own, add its jar with --jar");
            });
  }
}
