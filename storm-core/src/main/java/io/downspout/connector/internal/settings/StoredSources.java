package io.downspout.connector.internal.settings;

import java.util.List;
import java.util.Set;

/**
 * What an output that is written exactly once says about the sources that have fed it. Its bolt
 * stores this, and the command line reads it before it builds the topology.
 *
 * @param entries one entry for each spout, the newest first
 * @param scopes the scopes of the Kafka lanes from which the output has records, in hexadecimal
 * @param hasUnnamedSources whether an earlier version of Downspout, which stored no entries, has
 *     written to the output
 */
public record StoredSources(List<Entry> entries, Set<String> scopes, boolean hasUnnamedSources) {
  /** The bolt's setting that maps the id of each spout to its {@link Entry#steps}. */
  public static final String STEPS_SETTING = "downspout.source.steps";

  /**
   * The bolt's setting that is true if the command line has compared the spouts with the entries.
   */
  public static final String CHECKED_SETTING = "downspout.source.checked";

  /** The spout's setting that lists the {@link #scopes} of its outputs. */
  public static final String SCOPES_SETTING = "downspout.source.scopes";

  /** Stands in {@link #SCOPES_SETTING} for scopes that are not known. */
  public static final String ANY_SCOPE = "*";

  /**
   * One spout that has fed the output.
   *
   * @param steps a digest of what was done to its records on their way, without any ids. It is
   *     empty if that is not known
   * @param stateFolder the state folder of its last run, or empty
   */
  public record Entry(SourceDescription source, String steps, String stateFolder) {}
}
