package io.downspout.cli.command;

import static java.util.Objects.requireNonNullElse;

import io.downspout.cli.console.ExitStatus;
import io.downspout.cli.console.UsageException;
import io.downspout.cli.run.LocalRun;
import io.downspout.cli.run.StateDirectory;
import io.downspout.cli.status.StatusFlags;
import io.downspout.cli.topology.LoadedTopology;
import io.downspout.cli.topology.OutputAccess;
import java.io.IOException;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/**
 * {@code downspout run}: loads a topology, locks its state folder and runs it with {@link
 * LocalRun}, on the main thread. With {@code --remote} it submits to a cluster instead.
 */
@Command(name = "run", description = "Run a topology in this process. Ctrl-C drains it and stops.")
public final class RunCommand implements Callable<Integer> {

  @Spec private CommandSpec spec;
  @Mixin private TopologyArguments arguments;
  @Mixin private FluxFlags flux;
  @Mixin private ClusterSubmitter submission;

  @Option(names = "--until-idle", description = "Drain and exit when the sources run dry.")
  private boolean untilIdle;

  @Option(
      names = "--max-dead-letters",
      paramLabel = "N",
      description = "Drain, and exit with 1, once there are more dead letters than this.")
  private @Nullable Long maxDeadLetters;

  @Mixin private StateDirectoryFlag stateFlag;
  @Mixin private StatusFlags status;

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (maxDeadLetters != null && (maxDeadLetters < 0 || flux.remote)) {
      throw new UsageException(
          "downspout: --max-dead-letters takes a number from 0 up, and a run in this process");
    }
    if (flux.remote) {
      submission.submit(arguments, flux, spec.commandLine().getOut());
      return 0;
    }
    LoadedTopology loaded = arguments.load(stateFlag.directory, OutputAccess.ALL);
    loaded.validate(arguments.file());
    flux.applyAndDescribe(loaded, spec.commandLine().getOut());
    if (!flux.dryRun) {
      try (StateDirectory state = StateDirectory.lockFor(loaded, stateFlag.directory == null)) {
        LocalRun.Outcome outcome =
            new LocalRun(
                    spec.commandLine(),
                    arguments.file(),
                    status,
                    flux.submitOptions(),
                    requireNonNullElse(maxDeadLetters, Long.MAX_VALUE))
                .run(loaded, state, untilIdle, flux.runTime(untilIdle));
        return outcome == LocalRun.Outcome.FAILED ? ExitStatus.FAILED : 0;
      }
    }
    return 0;
  }
}
