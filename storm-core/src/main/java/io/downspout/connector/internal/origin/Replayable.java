package io.downspout.connector.internal.origin;

import java.util.function.LongFunction;
import java.util.function.LongSupplier;

/**
 * Describes the positions of a lane whose records have origins. A source gives it to {@code
 * Feed.openLane}.
 *
 * @param horizon see {@link Origin#horizon}; asked from the spout's thread
 */
public record Replayable(LaneName name, LongSupplier horizon, LongFunction<String> words)
    implements LongFunction<String> {
  /** Marks a source that opens such lanes when {@link Origin#SETTING} is on. */
  public interface Source {}

  @Override
  public String apply(long position) {
    return words.apply(position);
  }
}
