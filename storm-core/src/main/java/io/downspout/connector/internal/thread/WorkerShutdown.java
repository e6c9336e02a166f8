package io.downspout.connector.internal.thread;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Tells all sinks of a Storm worker at once that the worker is stopping. Storm closes a worker's
 * tasks one after another and halts it after three seconds, which is too short for many tasks to
 * publish their files in turn. The actions run on a shutdown hook's thread, and must not block.
 *
 * <p>It does nothing in other processes, where a shutdown hook may still drain a topology.
 */
public final class WorkerShutdown {
  private static final Set<Runnable> ACTIONS = ConcurrentHashMap.newKeySet();

  static {
    // Storm's Supervisor sets this property for each worker.
    if (System.getProperty("worker.id") != null && System.getProperty("storm.id") != null) {
      try {
        Runtime.getRuntime()
            .addShutdownHook(new Thread(() -> ACTIONS.forEach(Runnable::run), "downspout-stop"));
      } catch (IllegalStateException e) {
        // The worker is stopping already, so its first sink has nothing to publish.
      }
    }
  }

  private WorkerShutdown() {}

  /** Adds an action, and returns what removes it. */
  public static Runnable onStop(Runnable action) {
    ACTIONS.add(action);
    return () -> ACTIONS.remove(action);
  }
}
