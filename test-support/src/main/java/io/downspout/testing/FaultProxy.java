package io.downspout.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.downspout.connector.internal.thread.Threads;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketException;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** A TCP proxy on loopback that can cut, refuse or stall its connections. */
public final class FaultProxy implements AutoCloseable {
  private enum Mode {
    OPEN,
    SILENT,
    DOWN
  }

  private static final int ANY_PORT = 0;

  private final AtomicInteger accepted = new AtomicInteger();
  private final ServerSocket listener;
  private final int targetPort;
  private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();
  private Mode mode = Mode.OPEN;
  private volatile @Nullable String fatalText;

  private FaultProxy(int targetPort) {
    ServerGuard.check("a fault proxy");
    this.targetPort = targetPort;
    try {
      listener = new ServerSocket(0, 128, InetAddress.getLoopbackAddress());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    Threads.start("fault-proxy", this::accept);
  }

  /** Starts a proxy for one port. */
  public static FaultProxy to(int port) {
    return new FaultProxy(port);
  }

  /**
   * Starts a proxy whose clients name the loopback port that they want in their first two bytes.
   */
  static FaultProxy toAnyPort() {
    return new FaultProxy(ANY_PORT);
  }

  /** Returns the port that clients connect to. */
  public int port() {
    return listener.getLocalPort();
  }

  /** Cuts all connections, and refuses new ones. */
  public void down() {
    setMode(Mode.DOWN);
    sockets.forEach(this::drop);
  }

  /** Keeps connections open, and passes nothing on. */
  public void silence() {
    setMode(Mode.SILENT);
  }

  /**
   * Cuts each connection on which a client sends some ASCII text, as a server does that crashes on
   * it.
   */
  public void cutAt(String text) {
    fatalText = text;
  }

  /** Ends any fault. */
  public void restore() {
    fatalText = null;
    setMode(Mode.OPEN);
  }

  private synchronized void setMode(Mode next) {
    mode = next;
    notifyAll();
  }

  private synchronized void pass() throws IOException, InterruptedException {
    while (mode == Mode.SILENT) {
      wait();
    }
    if (mode == Mode.DOWN) {
      throw new SocketException("the link is down");
    }
  }

  /** Returns how many connections have been made to it. */
  public int connections() {
    return accepted.get();
  }

  private void accept() {
    try {
      while (true) {
        Socket client = listener.accept();
        accepted.incrementAndGet();
        sockets.add(client);
        Threads.start("fault-proxy-up", () -> serve(client));
      }
    } catch (IOException e) {
      down(); // closed
    }
  }

  private void serve(Socket client) {
    Socket server = new Socket();
    sockets.add(server);
    try {
      pass();
      server.connect(
          new InetSocketAddress(
              InetAddress.getLoopbackAddress(),
              targetPort == ANY_PORT
                  ? new DataInputStream(client.getInputStream()).readUnsignedShort()
                  : targetPort));
    } catch (IOException | InterruptedException e) {
      drop(client);
      drop(server);
      return;
    }
    Threads.start("fault-proxy-down", () -> pump(server, client, false));
    pump(client, server, true);
  }

  private void pump(Socket from, Socket to, boolean toServer) {
    String tail = "";
    byte[] buffer = new byte[1 << 16];
    try {
      to.setTcpNoDelay(true);
      for (int count = from.getInputStream().read(buffer);
          count >= 0;
          count = from.getInputStream().read(buffer)) {
        pass();
        String fatal = toServer ? fatalText : null;
        if (fatal != null) {
          String seen = tail + new String(buffer, 0, count, ISO_8859_1);
          if (seen.contains(fatal)) {
            break;
          }
          tail = seen.substring(Math.max(0, seen.length() - fatal.length()));
        }
        to.getOutputStream().write(buffer, 0, count);
      }
    } catch (IOException | InterruptedException e) {
      // One side is gone, so both are closed below.
    }
    drop(from);
    drop(to);
  }

  private void drop(Socket socket) {
    sockets.remove(socket);
    try {
      socket.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() throws IOException {
    listener.close();
    down();
  }
}
