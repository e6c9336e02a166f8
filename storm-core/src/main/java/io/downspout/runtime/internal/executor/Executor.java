package io.downspout.runtime.internal.executor;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.downspout.connector.internal.thread.Threads;
import io.downspout.runtime.internal.plan.Component;
import io.downspout.runtime.internal.queue.Inbox;
import io.downspout.runtime.internal.queue.Outbox;
import io.downspout.runtime.internal.queue.Slice;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.locks.LockSupport;
import org.apache.storm.Config;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A thread that runs some tasks of one component. */
public abstract class Executor {
  private static final Logger LOG = LoggerFactory.getLogger(Executor.class);

  /** A busy executor sends its unfilled batches this often. */
  static final long FLUSH_NANOS = MILLISECONDS.toNanos(1);

  private static final long METRICS_NANOS = MILLISECONDS.toNanos(250);
  private static final Duration INTERRUPT_AFTER = Duration.ofSeconds(1);
  private static final Duration GIVE_UP_AFTER = Duration.ofSeconds(45);

  final Run run;
  public final Component component;
  public final Inbox inbox;
  final Outbox outbox;
  final Map<String, Object> sharedData = new HashMap<>();

  private final Thread thread;
  private final Queue<Runnable> chores = new ConcurrentLinkedQueue<>();
  private final boolean feedsMetrics;
  private long metricsAt = System.nanoTime();
  private volatile boolean started;
  private volatile boolean stopRequested;
  private boolean closingTasks;

  Executor(Run run, Component component, List<Integer> taskIds) {
    this.run = run;
    this.component = component;
    feedsMetrics = run.plan.hasMetricsConsumers();
    thread =
        new Thread(
            () -> run.worker.credentials.runAs(this::live),
            "downspout-" + component.id() + "-" + taskIds.get(0));
    inbox =
        run.queues.newInbox(
            Math.max(1, component.setting(Config.TOPOLOGY_EXECUTOR_RECEIVE_BUFFER_SIZE, 32_768)),
            thread);
    outbox = run.queues.newOutbox(component, null);
  }

  public abstract List<? extends Task> tasks();

  /** Does some work, or sleeps until there may be some. */
  abstract void cycle();

  /** Whether this executor's source, if it has one, has nothing more to give. For any thread. */
  public abstract boolean isDry();

  /** Whether nothing is queued, being processed or unsent. For any thread. */
  public boolean isQuiet() {
    return inbox.size() == 0
        && !outbox.hasUnsent()
        && tasks().stream().noneMatch(Task::hasForeignUnsent);
  }

  public final void start() {
    thread.start();
  }

  public final boolean hasStarted() {
    return started;
  }

  private void live() {
    try {
      tasks().forEach(Task::start);
      started = true;
      while (!stopRequested) {
        cycle();
      }
      // Only what is here now: in a cycle, processing may never empty the queue.
      for (long left = inbox.size(); left > 0; ) {
        int count = processNext();
        left = count == 0 ? 0 : left - count;
      }
    } catch (Throwable e) {
      run.fail("the executor of " + component + " failed", e);
    } finally {
      beginClose();
      tasks().forEach(task -> task.stop(false));
    }
  }

  /** Has something done on this executor's thread, between tuples. */
  public final void post(Runnable chore) {
    chores.add(chore);
    inbox.wake();
  }

  /** Does what was posted and what is due, and returns how long the executor may sleep. */
  final long runChores(long now) {
    for (Runnable chore = chores.poll(); chore != null; chore = chores.poll()) {
      chore.run();
    }
    if (feedsMetrics && now - metricsAt >= 0) {
      metricsAt = now + METRICS_NANOS;
      tasks().forEach(task -> task.sendMetrics(now));
    }
    return feedsMetrics ? METRICS_NANOS : Long.MAX_VALUE;
  }

  /** Processes one slice, and returns its size, or 0 if there was none. */
  final int processNext() {
    Slice slice = inbox.poll();
    if (slice == null) {
      return 0;
    }
    slice.target().process(slice);
    inbox.done(slice);
    return slice.size();
  }

  /** Waits, and returns false if the topology began to close meanwhile. */
  final boolean pause(long nanos) {
    long end = System.nanoTime() + nanos;
    while (!run.isClosing() && end - System.nanoTime() > 0) {
      Thread.interrupted();
      LockSupport.parkNanos(Math.min(end - System.nanoTime(), MILLISECONDS.toNanos(50)));
    }
    return !run.isClosing();
  }

  public final void requestStop() {
    stopRequested = true;
    inbox.wake();
  }

  /** From here on the thread is not interrupted: closing is when sinks write their last batch. */
  final synchronized void beginClose() {
    closingTasks = true;
    Thread.interrupted();
  }

  public final void join() {
    if (Threads.join(thread, INTERRUPT_AFTER)) {
      return;
    }
    synchronized (this) {
      if (!closingTasks) {
        thread.interrupt();
      }
    }
    // Reading from a process does not heed an interrupt.
    if (!Threads.join(thread, INTERRUPT_AFTER)) {
      tasks().forEach(Task::endSubprocesses);
    }
    boolean ended;
    do {
      ended = Threads.join(thread, GIVE_UP_AFTER);
    } while (!ended && Threads.isWaitingOnWork(thread));
    if (!ended) {
      LOG.warn(
          "{} has not stopped after {} s and is left behind", component, GIVE_UP_AFTER.toSeconds());
      thread.interrupt();
    }
  }
}
