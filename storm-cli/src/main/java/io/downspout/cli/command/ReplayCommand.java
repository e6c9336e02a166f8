package io.downspout.cli.command;

import io.downspout.cli.console.DisplayFormat;
import io.downspout.cli.console.ExitStatus;
import io.downspout.cli.deadletter.DeadLetter;
import io.downspout.cli.deadletter.DeadLetterLineReader;
import io.downspout.cli.replay.ReplayPlan;
import io.downspout.cli.run.LocalRun;
import io.downspout.cli.run.StateDirectory;
import io.downspout.cli.status.StatusFlags;
import io.downspout.cli.topology.LoadedTopology;
import io.downspout.cli.topology.OutputAccess;
import io.downspout.connector.BadRecordException;
import io.downspout.connector.internal.support.LocalFolders;
import io.downspout.connector.internal.value.Utf8;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.concurrent.Callable;
import org.apache.storm.generated.SubmitOptions;
import org.apache.storm.generated.TopologyInitialStatus;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/**
 * {@code downspout replay}: sends dead letters through their topology again. Runs on the main
 * thread, with the state folder locked.
 *
 * <p>It renames the dead-letter file, runs the topology that a {@link ReplayPlan} builds for it,
 * and deletes the renamed file only when that run is done. Dead letters that cannot be sent are put
 * back, and records that fail again become new dead letters.
 */
@Command(
    name = "replay",
    description =
        "Send a stopped topology's dead letters through it again, each from the step at which it"
            + " failed.")
public final class ReplayCommand implements Callable<Integer> {
  @picocli.CommandLine.Spec private picocli.CommandLine.Model.CommandSpec spec;
  @Mixin private TopologyArguments arguments;
  @Mixin private StateDirectoryFlag stateFlag;

  @Override
  public Integer call() throws IOException, InterruptedException {
    LoadedTopology loaded = arguments.load(stateFlag.directory, OutputAccess.ALL);
    try (StateDirectory state = StateDirectory.lockFor(loaded, stateFlag.directory == null)) {
      Path replaying = state.path().resolve(DeadLetter.REPLAYING);
      // If an interrupted replay left its file, that file is finished first.
      boolean resumed = Files.exists(replaying);
      if (!resumed
          && (!Files.exists(state.deadLetters()) || Files.size(state.deadLetters()) == 0)) {
        spec.commandLine()
            .getOut()
            .println(
                "There are no dead letters in " + DisplayFormat.location(state.path().toString()));
        if (stateFlag.directory == null) {
          SiblingStateFolders.printDeadLetterHints(state.path(), spec.commandLine().getOut());
        }
        return 0;
      }
      ReplayPlan plan = new ReplayPlan(loaded, replaying);
      if (!resumed) {
        Files.move(state.deadLetters(), replaying, StandardCopyOption.ATOMIC_MOVE);
      }
      // The lines that cannot be replayed wait here, and go back once the run is done.
      Path kept = state.path().resolve("dead-letters.kept");
      long rejected = addToPlan(plan, replaying, kept);
      boolean done =
          plan.isEmpty()
              || new LocalRun(
                          spec.commandLine(),
                          arguments.file(),
                          new StatusFlags(),
                          new SubmitOptions(TopologyInitialStatus.ACTIVE),
                          Long.MAX_VALUE)
                      .replay(loaded.withTopology(plan.topology()), state)
                  == LocalRun.Outcome.DONE;
      if (done) {
        try (FileChannel file =
            FileChannel.open(
                state.deadLetters(), StandardOpenOption.CREATE, StandardOpenOption.APPEND)) {
          Files.copy(kept, Channels.newOutputStream(file));
          file.force(true);
        }
        LocalFolders.syncFolder(state.path());
        Files.delete(replaying);
      }
      Files.delete(kept);
      spec.commandLine()
          .getOut()
          .print(
              rejected == 0
                  ? ""
                  : DisplayFormat.countOf(rejected, "letter")
                      + " could not be replayed; fix the topology, or the lines in "
                      + DisplayFormat.location(state.deadLetters().toString())
                      + "\n");
      return done && rejected == 0 ? 0 : ExitStatus.FAILED;
    }
  }

  /**
   * Adds each dead letter to the plan, and copies those that the plan rejects to {@code kept}.
   * Returns how many were rejected.
   */
  private long addToPlan(ReplayPlan plan, Path replaying, Path kept) throws IOException {
    long rejected = 0;
    try (DeadLetterLineReader lines = new DeadLetterLineReader(replaying);
        OutputStream out = new BufferedOutputStream(Files.newOutputStream(kept))) {
      for (byte[] line = lines.next(); line != null; line = lines.next()) {
        try {
          plan.add(DeadLetter.parse(Utf8.decode(line)));
        } catch (BadRecordException e) {
          // Only the first few reasons are printed.
          if (++rejected <= 10) {
            spec.commandLine()
                .getErr()
                .println("Line " + lines.lineNumber() + " stays: " + e.getMessage());
          }
          out.write(line);
          out.write('\n');
        }
      }
    }
    return rejected;
  }
}
