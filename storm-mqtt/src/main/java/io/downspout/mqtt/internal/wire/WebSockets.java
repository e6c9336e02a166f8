package io.downspout.mqtt.internal.wire;

import java.io.IOException;
import java.io.InputStream;
import java.net.Socket;
import java.net.URI;
import java.util.Properties;
import java.util.function.Supplier;
import javax.net.SocketFactory;
import javax.net.ssl.SSLSocketFactory;
import org.eclipse.paho.client.mqttv3.MqttException;
import org.eclipse.paho.client.mqttv3.internal.TCPNetworkModule;
import org.eclipse.paho.client.mqttv3.internal.websocket.WebSocketNetworkModule;
import org.eclipse.paho.client.mqttv3.internal.websocket.WebSocketSecureNetworkModule;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Opens a WebSocket with Paho. Paho's own way to end one writes first, which blocks on a broker
 * that is frozen; so the socket is closed here.
 */
final class WebSockets {
  private static final int TIMEOUT_SECONDS = Session.TIMEOUT_MILLIS / 1000;

  private WebSockets() {}

  private static final class Plain extends WebSocketNetworkModule
      implements Supplier<@Nullable Socket> {
    Plain(URI url, String host, int port) {
      super(SocketFactory.getDefault(), url.toString(), host, port, "downspout", new Properties());
    }

    @Override
    public @Nullable Socket get() {
      return socket;
    }
  }

  private static final class Secure extends WebSocketSecureNetworkModule
      implements Supplier<@Nullable Socket> {
    Secure(URI url, String host, int port, SSLSocketFactory tls) {
      super(tls, url.toString(), host, port, "downspout", new Properties());
      setHttpsHostnameVerificationEnabled(true);
      setSSLhandshakeTimeout(TIMEOUT_SECONDS);
    }

    @Override
    public @Nullable Socket get() {
      return socket;
    }
  }

  static Transport open(URI url, String host, int port, @Nullable SSLSocketFactory tls)
      throws IOException {
    return tls == null
        ? start(new Plain(url, host, port))
        : start(new Secure(url, host, port, tls));
  }

  private static <M extends TCPNetworkModule & Supplier<@Nullable Socket>> Transport start(M module)
      throws IOException {
    module.setConnectTimeout(TIMEOUT_SECONDS);
    try {
      module.start();
    } catch (IOException | MqttException e) {
      cut(module.get());
      throw e instanceof IOException own ? own : new IOException(e.getMessage(), e.getCause());
    }
    InputStream in = module.getInputStream();
    return new Transport(
        in,
        module.getOutputStream(),
        () -> {
          try (in) {
            cut(module.get());
          }
        });
  }

  /** With no lingering, a secure socket does not wait for a write that is stuck. */
  private static void cut(@Nullable Socket socket) {
    try (socket) {
      if (socket != null && !socket.isClosed()) {
        socket.setSoLinger(true, 0);
      }
    } catch (IOException e) {
      LoggerFactory.getLogger(WebSockets.class).debug("A WebSocket did not close in good order", e);
    }
  }
}
