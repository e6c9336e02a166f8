package io.downspout.it.stored.recorder;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import io.downspout.it.stored.Fixture;
import io.downspout.it.stored.Workplace;
import io.downspout.it.stored.job.Hold;
import io.downspout.testing.Checkout;
import io.downspout.testing.ChildProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** One fixture in the making, by the release that {@code bin/record-stored} was given. */
final class Recording {
  final Fixture fixture;

  /** Where the release runs. */
  final Workplace place;

  private final Path scratch;
  private final String classPath = System.getProperty("stored.classpath");

  /** Skips the recorder if its fixture is there: what a release wrote is never replaced. */
  Recording(String name, Path scratch) throws IOException {
    assertThat(classPath).as("the class path that bin/record-stored passes on").isNotBlank();
    this.scratch = scratch;
    fixture = new Fixture(System.getProperty("stored.release"), name);
    assumeFalse(fixture.exists(), fixture + " is recorded already");
    place = with();
  }

  /**
   * Returns the same place with more options for the JVM. The user's name goes into a claimant's
   * machine, so no test takes a recorded process id for one that it can look up.
   */
  Workplace with(String... jvmOptions) throws IOException {
    return new Workplace(
        classPath,
        Stream.concat(Stream.of("-Duser.name=stored-data-recorder"), Stream.of(jvmOptions))
            .toList(),
        scratch);
  }

  Path write(String path, String text) throws IOException {
    Files.createDirectories(place.resolve(path).getParent());
    return Files.writeString(place.resolve(path), text);
  }

  /** Starts a command whose components stop where a recording wants them. */
  ChildProcess startHeld(String command, String... flags) throws IOException {
    return with("-D" + Hold.PROPERTY + "=true").start(command, flags);
  }

  /** Runs a command until a thread is at each {@link Hold}, and then sends SIGKILL. */
  void killAt(List<String> holds, String command, String... flags) throws IOException {
    try (ChildProcess process = startHeld(command, flags)) {
      holds.forEach(hold -> process.awaitOutput(Hold.sign(hold)));
    }
  }

  /** Keeps the working folder, unless it names a folder of this machine. */
  void save() throws IOException {
    try (Stream<Path> entries = Files.walk(place.folder())) {
      for (Path file : entries.filter(Files::isRegularFile).toList()) {
        assertThat(Files.readString(file, ISO_8859_1))
            .as("the content of %s", file)
            .doesNotContain(scratch.getFileName().toString(), Checkout.root().toString());
      }
    }
    fixture.save(place.folder());
  }
}
