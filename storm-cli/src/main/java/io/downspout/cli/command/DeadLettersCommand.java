package io.downspout.cli.command;

import io.downspout.cli.console.DisplayFormat;
import io.downspout.cli.deadletter.DeadLetter;
import io.downspout.cli.deadletter.DeadLetterLineReader;
import io.downspout.cli.topology.OutputAccess;
import io.downspout.connector.BadRecordException;
import io.downspout.connector.internal.value.Utf8;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/**
 * {@code downspout dead-letters}: lists the dead letters in a topology's state folder, including
 * those that an unfinished replay has taken.
 */
@Command(
    name = "dead-letters",
    description = "List a topology's dead letters. Give the -p and --state-dir of its run.")
public final class DeadLettersCommand implements Callable<Integer> {
  @picocli.CommandLine.Spec private picocli.CommandLine.Model.CommandSpec spec;
  @Mixin private TopologyArguments arguments;
  @Mixin private StateDirectoryFlag stateFlag;

  @Override
  public Integer call() throws IOException {
    Path state = arguments.load(stateFlag.directory, OutputAccess.NONE).stateDirectory();
    PrintWriter out = spec.commandLine().getOut();
    long count = 0;
    for (Path file : List.of(state.resolve(DeadLetter.REPLAYING), state.resolve(DeadLetter.FILE))) {
      try (DeadLetterLineReader lines = new DeadLetterLineReader(file)) {
        for (byte[] line = lines.next(); line != null; line = lines.next()) {
          out.println(
              describe(line, file + ":" + lines.lineNumber()).replaceAll("[\\p{Cc}&&[^\\n]]", "?"));
          count++;
        }
      }
    }
    out.println(
        DisplayFormat.countOf(count, "dead letter")
            + " in "
            + DisplayFormat.location(state.toString()));
    if (stateFlag.directory == null) {
      SiblingStateFolders.printDeadLetterHints(state, out);
    }
    return 0;
  }

  private static String describe(byte[] line, String location) {
    try {
      DeadLetter deadLetter = DeadLetter.parse(Utf8.decode(line));
      return deadLetter.time()
          + "  "
          + deadLetter.origin()
          + ": "
          + deadLetter.reason()
          + "\n    "
          + deadLetter.excerpt().replace("\n", "\\n");
    } catch (BadRecordException e) {
      return DisplayFormat.location(location) + " is not a dead letter: " + e.getMessage();
    }
  }
}
