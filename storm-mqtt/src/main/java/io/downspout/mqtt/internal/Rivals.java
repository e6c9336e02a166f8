package io.downspout.mqtt.internal;

import io.downspout.connector.internal.timing.Period;
import io.downspout.mqtt.internal.wire.Session;
import java.io.IOException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Finds out whether another client has the same id. A broker closes the older connection of an id,
 * and most do not say why. So after several short connections, this opens one that does nothing
 * beside one under another id, and looks whether only the first is closed.
 */
final class Rivals {
  private static final Duration SHORT = Duration.ofSeconds(10);
  private static final Duration WATCH = Duration.ofSeconds(2);
  private static final Duration BETWEEN_TESTS = Duration.ofSeconds(30);
  private static final int SUSPICIOUS = 3;
  private static final int EVICTIONS = 2;

  /** Opens a connection that takes no messages. */
  interface Opener {
    Session open() throws IOException;
  }

  private @Nullable Session last;
  private @Nullable Period rest;
  private int shortLives;
  private boolean established;

  void opened(Session session) {
    last = session;
  }

  /** Whether this client has had the id to itself for a while, so that a rival is the newcomer. */
  boolean cameFirst() {
    return established;
  }

  /** Returns whether there is a rival. It looks only if the last connections give reason to. */
  boolean exist(Opener own, Opener stranger) throws IOException {
    if (last != null) {
      boolean lasted = last.age().compareTo(SHORT) >= 0;
      established |= lasted;
      shortLives = last.wasCut() && !lasted ? shortLives + 1 : 0;
      last = null;
    }
    if (shortLives < SUSPICIOUS || (rest != null && !rest.elapsed())) {
      return false;
    }
    shortLives = 0;
    Session witness = stranger.open();
    try {
      boolean evicted = true;
      for (int i = 0; i < EVICTIONS && evicted; i++) {
        evicted = isClosed(own);
      }
      witness.close();
      rest = new Period(BETWEEN_TESTS);
      return evicted;
    } finally {
      witness.abort();
    }
  }

  private static boolean isClosed(Opener own) throws IOException {
    Session idle = own.open();
    try {
      return idle.endsWithin(WATCH);
    } finally {
      idle.abort();
    }
  }
}
