package io.downspout.testing;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A real KDC for the realm EXAMPLE.COM, with a keytab for each of alice, bob, storm, hdfs, hbase,
 * kafka and nimbus.
 */
public final class KdcServer extends Server {
  private static final String SETTINGS =
      """
      [libdefaults]
      default_realm = EXAMPLE.COM
      udp_preference_limit = 1
      kdc_timeout = 3000
      max_retries = 1
      ticket_lifetime = %d
      [realms]
      EXAMPLE.COM = {
        kdc = 127.0.0.1:%d
      }
      """;
  private final int port = ChildProcess.freePort();
  private final FaultProxy link = FaultProxy.to(port);

  /** Creates a KDC that is not started yet. */
  public KdcServer() {
    super("kdc");
  }

  /** Returns a name with the realm. */
  public static String principal(String name) {
    return name + "@EXAMPLE.COM";
  }

  /** Returns the keytab of a user or a service. */
  public String keytab(String name) {
    return folder.resolve(name + ".keytab").toString();
  }

  /** Returns a krb5.conf that asks for tickets of a day. */
  public String settings() {
    return write("krb5.conf", SETTINGS.formatted(86_400, port)).toString();
  }

  /** Returns a krb5.conf that goes through {@link #link}, and asks for tickets of some seconds. */
  public String proxiedSettings(int seconds) {
    return write("proxied-" + seconds + ".conf", SETTINGS.formatted(seconds, link.port()))
        .toString();
  }

  /** Returns the proxy. */
  public FaultProxy link() {
    return link;
  }

  /** Returns the JVM options for a Hadoop server with some settings of its own. */
  String[] serverOptions(Map<String, String> own) {
    Map<String, String> all = new HashMap<>(own);
    all.putAll(
        Map.of(
            "hadoop.security.authentication",
            "kerberos",
            "hadoop.proxyuser.storm.hosts",
            "127.0.0.1",
            "hadoop.proxyuser.storm.users",
            "*"));
    return Stream.concat(
            Stream.of("-Djava.security.krb5.conf=" + settings()),
            all.entrySet().stream().map(setting -> "-Dconf." + setting))
        .toArray(String[]::new);
  }

  @Override
  public Map<String, String> addresses() {
    return Map.of(
        "kerberos.conf",
        settings(),
        "kerberos.principal",
        principal("alice"),
        "kerberos.keytab",
        keytab("alice"),
        "kerberos.proxy.principal",
        principal("storm"),
        "kerberos.proxy.keytab",
        keytab("storm"));
  }

  @Override
  protected ChildProcess launch() {
    return java(
        "kdc",
        List.of("-XX:TieredStopAtLevel=1"),
        "io.downspout.testing.kdc.Kdc",
        port,
        "alice",
        "bob",
        "storm",
        "hdfs/localhost",
        "hbase/localhost",
        "kafka/localhost",
        "nimbus/localhost");
  }
}
