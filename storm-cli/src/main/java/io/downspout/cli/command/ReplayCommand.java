package io.downspout.cli.command;

import io.downspout.cli.console.DisplayFormat;
import io.downspout.cli.console.ExitStatus;
import io.downspout.cli.deadletter.DeadLetter;
import io.downspout.cli.replay.ReplayInput;
import io.downspout.cli.replay.ReplayPlan;
import io.downspout.cli.run.LocalRun;
import io.downspout.cli.run.StateDirectory;
import io.downspout.cli.status.StatusFlags;
import io.downspout.cli.topology.LoadedTopology;
import io.downspout.cli.topology.OutputAccess;
import io.downspout.connector.internal.origin.LaneName;
import java.io.IOException;
import java.util.concurrent.Callable;
import org.apache.storm.generated.SubmitOptions;
import org.apache.storm.generated.TopologyInitialStatus;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/**
 * {@code downspout replay}: sends dead letters through their topology again. Runs on the main
 * thread, with the state folder locked.
 *
 * <p>It turns the dead-letter file into a {@link ReplayInput}, runs the topology that a {@link
 * ReplayPlan} builds for it, and deletes that input only when that run is done. Dead letters that
 * cannot be sent are put back, and records that fail again become new dead letters.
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
      ReplayInput input = new ReplayInput(state.path());
      if (!input.exists()) {
        spec.commandLine()
            .getOut()
            .println(
                "There are no dead letters in " + DisplayFormat.location(state.path().toString()));
        if (stateFlag.directory == null) {
          SiblingStateFolders.printDeadLetterHints(state.path(), spec.commandLine().getOut());
        }
        return 0;
      }
      ReplayPlan plan = new ReplayPlan(loaded, state.path().resolve(DeadLetter.REPLAYING));
      LaneName lane = input.prepare(plan, spec.commandLine().getErr());
      long rejected = input.rejected();
      boolean done =
          plan.isEmpty()
              || new LocalRun(
                          spec.commandLine(),
                          arguments.file(),
                          new StatusFlags(),
                          new SubmitOptions(TopologyInitialStatus.ACTIVE),
                          Long.MAX_VALUE)
                      .replay(loaded.withTopology(plan.topology(lane)), state)
                  == LocalRun.Outcome.DONE;
      if (done) {
        input.finish();
      }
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
}
