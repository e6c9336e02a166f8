package io.downspout.lake.internal.writer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class SimulationIT {
  /** The number of random runs. A soak sets it higher. */
  private static final int SEEDS = Integer.getInteger("downspout.simulations", 80);

  @ParameterizedTest
  @EnumSource
  void eachRecordIsThereOnceAfterACrashAtAnyStep(SimulatedStore.Kind kind) {
    int step = 0;
    for (boolean crashed = true; crashed; ) {
      Simulation run = new Simulation(1, kind, SimulatedStore.Flaw.NONE);
      run.scheduler.crashAt = ++step;
      assertThatCode(run::runAlone).as("a crash at step %d", step).doesNotThrowAnyException();
      crashed = run.scheduler.hasCrashed;
    }
    assertThat(step).isGreaterThan(150);
  }

  @ParameterizedTest
  @EnumSource
  void eachRecordIsThereOnceWhenConcurrentWritersPauseAndCrash(SimulatedStore.Kind kind) {
    for (int seed = 0; seed < SEEDS; seed++) {
      assertThatCode(new Simulation(seed, kind, SimulatedStore.Flaw.NONE)::runConcurrently)
          .as("seed %d", seed)
          .doesNotThrowAnyException();
    }
  }

  @ParameterizedTest
  @EnumSource
  void eachRecordIsThereOnceWhenJobsAreRenamedAndEditedAndClocksAreWrong(SimulatedStore.Kind kind) {
    for (int seed = 0; seed < SEEDS / 2; seed++) {
      assertThatCode(new Simulation(seed, kind, SimulatedStore.Flaw.NONE)::runWithEdits)
          .as("seed %d", seed)
          .doesNotThrowAnyException();
    }
  }

  @ParameterizedTest
  @CsvSource({
    "APPEND_AND_RENAME, true",
    "APPEND_AND_RENAME, false",
    "UPLOAD, true",
    "UPLOAD, false"
  })
  void eachRecordIsThereOnceWhenTheLogIsDeletedAtAnyStep(
      SimulatedStore.Kind kind, boolean deletesAll) {
    int step = 0;
    for (boolean deleted = true; deleted; ) {
      Simulation run = new Simulation(1, kind, SimulatedStore.Flaw.NONE);
      long at = ++step;
      assertThatCode(() -> run.runWithDeletion(at, deletesAll))
          .as("a deletion at step %d", at)
          .doesNotThrowAnyException();
      deleted = run.hasDeleted;
    }
    assertThat(step).isGreaterThan(150);
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "NONE")
  void aBrokenRuleLosesOrDoublesRecords(SimulatedStore.Flaw flaw) {
    assertThat(
            IntStream.range(0, 150)
                .mapToObj(
                    seed ->
                        catchThrowable(
                            new Simulation(seed, SimulatedStore.Kind.APPEND_AND_RENAME, flaw)
                                ::runConcurrently))
                .anyMatch(
                    error ->
                        error != null
                            && String.valueOf(error.getMessage())
                                .contains("the records in the lake")))
        .isTrue();
  }
}
