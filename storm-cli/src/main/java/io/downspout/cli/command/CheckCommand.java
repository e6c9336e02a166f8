package io.downspout.cli.command;

import io.downspout.cli.console.DisplayFormat;
import io.downspout.cli.console.ExitStatus;
import io.downspout.cli.migration.OldApiScanner;
import io.downspout.cli.run.ConnectionChecker;
import io.downspout.cli.topology.LoadedTopology;
import io.downspout.cli.topology.OutputAccess;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.IModelTransformer;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.PositionalParamSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/**
 * {@code downspout check}: loads and validates a topology without running it. It can also try the
 * connectors' systems through {@link ConnectionChecker}, and have {@link OldApiScanner} list a
 * jar's uses of the old connectors, which are the libraries that Downspout replaces. Runs on the
 * main thread.
 */
@Command(
    name = "check",
    description = {
      "Report every error in a topology, without running it.",
      "With --jar, also list what the jar uses of the old connectors; FILE is then optional."
    },
    modelTransformer = CheckCommand.OptionalFile.class)
public final class CheckCommand implements Callable<Integer> {
  @picocli.CommandLine.Option(
      names = "--connect",
      description = "Also try each system that it names, and report each.")
  private boolean connect;

  @Spec private CommandSpec spec;
  @Mixin private TopologyArguments arguments;

  @Override
  public Integer call() {

    int oldUses = new OldApiScanner(arguments.jars()).print(spec.commandLine().getOut());
    if (!arguments.hasFile()) {
      if (arguments.jars().isEmpty()) {
        throw new ParameterException(spec.commandLine(), "Missing required parameter: 'FILE'");
      }
      if (oldUses == 0) {
        spec.commandLine().getOut().println("No class uses the old API.");
      }
      return oldUses == 0 ? 0 : ExitStatus.BAD_USAGE;
    }
    LoadedTopology loaded = arguments.load(null, connect ? OutputAccess.ALL : OutputAccess.LOCAL);
    loaded.validate(arguments.file());
    spec.commandLine()
        .getOut()
        .println(
            arguments.file()
                + ": no mistakes found in "
                + loaded.name()
                + " ("
                + DisplayFormat.countOf(loaded.topology().get_spouts_size(), "spout")
                + ", "
                + DisplayFormat.countOf(loaded.topology().get_bolts_size(), "bolt")
                + ")");
    return !connect || ConnectionChecker.probeAll(loaded, spec.commandLine().getOut())
        ? 0
        : ExitStatus.FAILED;
  }

  /**
   * Makes FILE optional for this command. The other commands that share {@link TopologyArguments}
   * require it.
   */
  public static final class OptionalFile implements IModelTransformer {
    @Override
    public CommandSpec transform(CommandSpec command) {
      PositionalParamSpec file = command.positionalParameters().get(0);
      return command
          .remove(file)
          .addPositional(file.toBuilder().arity("0..1").required(false).build());
    }
  }
}
