package io.downspout.hadoopfs.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.downspout.connector.internal.thread.Threads;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Points the HDFS client at a loopback server that does not speak the name node's protocol. */
@Timeout(60)
class InvalidNameNodeResponseIT {
  @ParameterizedTest
  @ValueSource(strings = {"", "\0\0\0\77cut", "\0\0\0\5noise", "HTTP/1.1 400 Bad Request"})
  void aTruncatedOrInvalidResponseIsAnOutage(String reply) throws IOException {
    try (ServerSocket listener = new ServerSocket(0, 8, InetAddress.getLoopbackAddress())) {
      Threads.start("foreign-name-node", () -> answer(listener, reply));
      Path file = new Path("hdfs://127.0.0.1:" + listener.getLocalPort() + "/a");
      FileSystem fs = FileSystems.open(file, new Configuration());
      Throwable error = catchThrowable(() -> FileSystems.read(fs, file));
      FileSystems.abandon(fs);
      assertThat(error).isInstanceOf(IOException.class).matches(FileSystemErrors::isEnvironmental);
      assertThat(FileSystemErrors.categoryOf(error)).isEqualTo(ErrorCategory.OUTAGE);
    }
  }

  private static void answer(ServerSocket listener, String reply) {
    while (!listener.isClosed()) {
      try (Socket client = listener.accept()) {
        client.getOutputStream().write(reply.getBytes(ISO_8859_1));
        client.shutdownOutput();
        client.getInputStream().transferTo(OutputStream.nullOutputStream());
      } catch (IOException e) {
        // The client has gone, or the test is over.
      }
    }
  }
}
