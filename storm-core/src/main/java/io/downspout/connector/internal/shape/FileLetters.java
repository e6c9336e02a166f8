package io.downspout.connector.internal.shape;

import io.downspout.connector.format.PayloadFormat;
import java.util.List;

/** What a replay has to know of the dead letters of the file spout. */
public final class FileLetters {
  /** Ends the reason of a letter that stands for the rest of a file. */
  public static final String REST_NOT_READ = "; the file is not read from here on";

  /** A format that takes some of its fields from where a line stood. */
  public interface Format extends PayloadFormat {
    /** As {@link #decode(byte[])}; the origin is the file, a colon and the line. */
    List<Object> decode(byte[] payload, String origin);
  }

  private FileLetters() {}
}
