package io.downspout.cli.deadletter;

import io.downspout.connector.Batch;
import io.downspout.connector.Sink;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * The sink of {@link DeadLetterFileBolt}. It appends lines to one local file, and forces each batch
 * to disk. The file is created with the first line. The connector kit calls it on the writer's
 * thread.
 */
final class LineAppender implements Sink<byte[]> {
  private final Path file;
  private @Nullable FileChannel channel;

  LineAppender(Path file) {
    this.file = file;
  }

  @Override
  public String describe() {
    return file.toString();
  }

  @Override
  public void connect() throws IOException {
    if (Files.exists(file)) {
      open();
    }
  }

  private FileChannel open() throws IOException {
    channel = DeadLetterFile.openForAppend(file);
    return channel;
  }

  @Override
  public void write(Batch<byte[]> batch) throws IOException {
    FileChannel out = channel == null ? open() : channel;
    OutputStream lines = new BufferedOutputStream(Channels.newOutputStream(out), 1 << 16);
    for (int i = 0; i < batch.size(); i++) {
      lines.write(batch.get(i));
    }
    lines.flush();
    out.force(false);
  }

  @Override
  public void close() throws IOException {
    if (channel != null) {
      channel.close();
    }
  }

  @Override
  public void disconnect() {
    try {
      close();
    } catch (IOException e) {
      // Everything that was acked had been forced to the disk before.
    }
    channel = null;
  }
}
