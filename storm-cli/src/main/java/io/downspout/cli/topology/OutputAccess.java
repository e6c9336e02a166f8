package io.downspout.cli.topology;

/** Which outputs a command may read while it loads a topology, to find the spouts' positions. */
public enum OutputAccess {
  NONE,
  LOCAL,
  ALL
}
