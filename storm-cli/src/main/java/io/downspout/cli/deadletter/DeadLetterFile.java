package io.downspout.cli.deadletter;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.downspout.connector.BadRecordException;
import io.downspout.connector.internal.support.LocalFolders;
import io.downspout.connector.internal.value.JsonFieldReader;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;

/** Opens the dead-letter file for appending, whatever state its last line is in. Stateless. */
public final class DeadLetterFile {
  private DeadLetterFile() {}

  /**
   * Opens or creates the file, positioned after a line end. A last line that a crash left
   * incomplete is cut off: it was not acked, so it will be written again. A whole letter that an
   * editor has saved with no line end gets one.
   */
  public static FileChannel openForAppend(Path file) throws IOException {
    FileChannel opened =
        FileChannel.open(
            file, StandardOpenOption.CREATE, StandardOpenOption.READ, StandardOpenOption.WRITE);
    try {
      long end = endOfLastLine(opened);
      if (end < opened.size()
          && isDeadLetter(Channels.newInputStream(opened.position(end)).readAllBytes())) {
        opened.write(ByteBuffer.wrap(new byte[] {'\n'}));
        end = opened.size();
      }
      LocalFolders.syncFolder(requireNonNull(file.getParent()));
      return opened.truncate(end).position(end);
    } catch (IOException e) {
      opened.close();
      throw e;
    }
  }

  private static long endOfLastLine(FileChannel file) throws IOException {
    long end = file.size();
    ByteBuffer window = ByteBuffer.allocate(8192);
    for (int newline = -1; end > 0 && newline < 0; ) {
      long start = Math.max(0, end - window.capacity());
      file.read(window.clear().limit((int) (end - start)), start);
      String text = new String(window.array(), 0, window.position(), ISO_8859_1);
      newline = Math.max(text.lastIndexOf('\n'), text.lastIndexOf('\r'));
      end = start + newline + 1;
    }
    return end;
  }

  private static boolean isDeadLetter(byte[] line) {
    try {
      new JsonFieldReader(List.of("version"))
          .parse(new String(line, UTF_8).replaceFirst("^\uFEFF", ""));
      return true;
    } catch (BadRecordException e) {
      return false;
    }
  }
}
