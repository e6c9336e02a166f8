package io.downspout.cli.deadletter;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedReader;
import java.io.Closeable;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Reads the lines of a dead-letter file as raw bytes, and skips blank ones. A missing file has no
 * lines. Used by one thread.
 */
public final class DeadLetterLineReader implements Closeable {
  /** Reads ISO 8859-1, which maps each byte to one character, so that invalid UTF-8 survives. */
  private final BufferedReader in;

  private long lineNumber;

  public DeadLetterLineReader(Path file) throws IOException {
    in =
        !Files.notExists(file)
            ? Files.newBufferedReader(file, ISO_8859_1)
            : new BufferedReader(Reader.nullReader());
  }

  /** Returns the next line, or null. */
  public byte @Nullable [] next() throws IOException {
    String line;
    do {
      line = in.readLine();
      lineNumber++;
    } while (line != null && line.isBlank());
    return line == null ? null : line.getBytes(ISO_8859_1);
  }

  /** Returns the number of the line that was last returned, counted from 1. */
  public long lineNumber() {
    return lineNumber;
  }

  public static long countLines(Path file) throws IOException {
    long count = 0;
    try (DeadLetterLineReader lines = new DeadLetterLineReader(file)) {
      while (lines.next() != null) {
        count++;
      }
    }
    return count;
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
