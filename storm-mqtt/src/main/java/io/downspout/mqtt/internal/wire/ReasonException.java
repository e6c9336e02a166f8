package io.downspout.mqtt.internal.wire;

import java.io.IOException;

/** The broker has refused a connection or ended it, with a reason code. */
public final class ReasonException extends IOException {
  private static final long serialVersionUID = 1L;

  public final int code;

  ReasonException(int code) {
    super("the broker answers: " + name(code));
    this.code = code;
  }

  /** Returns the meaning of a code that reports a failure. Those below 6 are of MQTT 3.1.1. */
  public static String name(int code) {
    return switch (code) {
      case 1, 0x84 -> "unsupported protocol version";
      case 2, 0x85 -> "client id not valid";
      case 3, 0x88 -> "server unavailable";
      case 4, 0x86 -> "bad user name or password";
      case 5, 0x87 -> "not authorized";
      case 0x89 -> "server busy";
      case 0x8a -> "banned";
      case 0x8b -> "server shutting down";
      case 0x8e -> "session taken over by another client with this client id";
      case 0x90 -> "topic name invalid";
      case 0x95 -> "packet too large";
      case 0x97 -> "quota exceeded";
      case 0x99 -> "payload format invalid";
      case 0x9a -> "retain not supported";
      case 0x9b -> "QoS not supported";
      default -> "reason code " + code;
    };
  }
}
