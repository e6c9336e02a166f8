package io.downspout.mqtt.internal.wire;

import org.jspecify.annotations.Nullable;

/**
 * What a client says when it connects.
 *
 * @param version 4 for MQTT 3.1.1, or 5
 * @param keepAlive seconds, or 0 for no pings
 * @param sessionExpiry the seconds that an MQTT 5 broker keeps the session
 * @param receiveMaximum how many unacked messages an MQTT 5 broker may send
 * @param user empty for no login
 */
public record Hello(
    String clientId,
    int version,
    boolean clean,
    int keepAlive,
    long sessionExpiry,
    int receiveMaximum,
    String user,
    String password,
    @Nullable Will will) {
  /** What the broker publishes when the client is lost. */
  public record Will(String topic, String text, int qos, boolean retain) {}

  /** Leaves out the password. */
  @Override
  public String toString() {
    return clientId;
  }
}
