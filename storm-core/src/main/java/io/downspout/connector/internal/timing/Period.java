package io.downspout.connector.internal.timing;

import java.time.Duration;

/** Says when something is due again. For one thread. */
public final class Period {
  private final long nanos;
  private long last = TimerClock.nanoTime();

  /** Starts the first period. */
  public Period(Duration length) {
    nanos = length.toNanos();
  }

  /** Whether the period is over, in which case the next one starts. */
  public boolean elapsed() {
    long now = TimerClock.nanoTime();
    boolean over = now - last >= nanos;
    last = over ? now : last;
    return over;
  }

  /** Starts the period again. */
  public void restart() {
    last = TimerClock.nanoTime();
  }
}
