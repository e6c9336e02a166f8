package io.downspout.hdfs.spout.internal;

/** What only the short form tells the spout. It is no setting, but travels among the reader's. */
public final class ShortForm {
  /** How many records a preview shows. */
  public static final String PREVIEW = "short form: preview";

  /** The milliseconds of settle, where neither the option nor the setting gives them. */
  public static final String SETTLE_MS = "short form: settle";

  private ShortForm() {}
}
