package io.downspout.connector.internal.batch;

/**
 * Finds a record that breaks every write which holds it, by halving. It is blamed only when it has
 * failed alone several times, and the system has taken other records in between.
 *
 * <p>Records are written in their order, except that those behind a suspect pass it. This does no
 * I/O of its own. For the writer's thread.
 */
public final class Search {
  private static final int FIRST_TRIALS = 4;
  private static final int MOST_TRIALS = 32;

  /** How a write ended. */
  public enum Result {
    TAKEN,
    UNEXPLAINED,
    /** The system is away, or the task is closing. */
    GIVE_UP
  }

  /**
   * The records that are left of a batch. One that gets an outcome leaves, and the rest move up.
   */
  public interface Rest {
    int size();

    Result write(int from, int to);

    /** Writes the last stored record again, and returns false if that fails or is not allowed. */
    boolean repeatLast();

    /** Whether the partition or shard of the first record is up. */
    boolean isPartUp();

    /**
     * Returns the indexes of the records that may be tried now, and whose success would speak
     * against the first.
     */
    int[] witnesses();

    /** Waits before the next trial, and returns false if the task is closing. */
    boolean pause(int failures) throws InterruptedException;

    void rejectFirst(int attempts);

    /** Says that the first record fails alone, and that nothing shows whose fault that is. */
    void undecided();
  }

  /** Grows with each suspect that proves good, as the system then fails at random. */
  private int trials = FIRST_TRIALS;

  /** Counts the searches in a row that found no witness, so that each asks another. */
  private int fruitless;

  /** Returns true if the rest may be written at once, and false if this looks like an outage. */
  public boolean run(Rest rest) throws InterruptedException {
    if (!rest.isPartUp()) {
      return false;
    }
    int holdingOne = rest.size();
    while (holdingOne > 1) {
      int half = holdingOne / 2;
      int before = rest.size();
      Result result = rest.write(0, half);
      if (result == Result.GIVE_UP) {
        return false;
      }
      holdingOne = (result == Result.TAKEN ? holdingOne : half) - (before - rest.size());
    }
    return holdingOne == 1 && tryFirst(rest);
  }

  private boolean tryFirst(Rest rest) throws InterruptedException {
    boolean vouched = false;
    for (int trial = 1; ; trial++) {
      int before = rest.size();
      Result result = rest.write(0, 1);
      if (rest.size() < before) {
        trials = Math.min(MOST_TRIALS, 2 * trials);
        return result == Result.TAKEN;
      }
      if (result != Result.UNEXPLAINED || !rest.pause(trial) || !rest.isPartUp()) {
        return false;
      }
      if (trial == trials) {
        fruitless = 0;
        trials = Math.max(FIRST_TRIALS, trials - 1);
        rest.rejectFirst(trial);
        return true;
      }
      // A repeat is a duplicate, so with no other record at hand it is kept for the last trial.
      if (witness(rest, 0) > 0 || (!vouched && trial == trials - 1)) {
        vouched =
            isTaken(rest, witness(rest, 0))
                || isTaken(rest, witness(rest, fruitless + 1))
                || rest.repeatLast();
        if (!vouched) {
          if (fruitless++ == 0) {
            rest.undecided();
          }
          return false;
        }
      }
    }
  }

  private static boolean isTaken(Rest rest, int index) {
    return index > 0 && rest.write(index, index + 1) == Result.TAKEN;
  }

  /** Returns one of the records that could speak against the first, counted in a circle; or 0. */
  private static int witness(Rest rest, int number) {
    int[] able = rest.witnesses();
    return able.length == 0 ? 0 : able[number % able.length];
  }
}
