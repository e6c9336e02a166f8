package io.downspout.connector.internal.origin;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tests that a record's part can be computed for the paths that a topology had earlier. */
class PartTranslatorTest {
  /** Returns the part of an item as the components of a path compute it, one after the other. */
  private static long partOf(String path, int item) {
    Origin origin = new Origin(new LaneName(1, 1, 1), 0, 0, 0, 0);
    for (Lineage.Step step : Lineage.parse(path).paths().get(0)) {
      int index = step.split().isEmpty() ? 0 : item;
      origin = origin.ofOutput(Origin.streamHash(step.source(), step.stream()), index, index);
    }
    return origin.part();
  }

  private static List<Long> translate(String current, String earlier, int item) {
    return new PartTranslator(Lineage.parse(current), Lineage.parse(earlier))
        .earlierParts(partOf(current, item));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "new,default,                    | old,default,",
        "in,default,items new,default,   | in,default,items old,default,",
        "in,default, added,default,items split,default, | in,default,items split,default,",
        "in,default,                     | in,default, removed,default,"
      })
  void anItemIsFoundAfterAStepIsRenamedAddedOrRemoved(String current, String earlier) {
    assertThat(translate(current, earlier, 7)).containsExactly(partOf(earlier, 7));
  }

  @Test
  void renamedBranchesAreToldApartByTheirStreams() {
    String branch = "in,default, kind,orders,items %s,default,";
    String other = "\nin,default, kind,refunds,items %s2,default,";

    assertThat(
            translate(
                (branch + other).formatted("new", "new"),
                (branch + other).formatted("old", "old"),
                3))
        .containsExactly(partOf(branch.formatted("old"), 3));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "in,default,items split,default,  | in,default,",
        "in,default,items split,default,  | in,default,lines split,default,",
        "new,default,a x,default,b y,default, | old,default,a x,default,b y,default,"
      })
  void nothingIsGuessedIfTheItemsMayBeOthers(String current, String earlier) {
    assertThat(translate(current, earlier, 1)).isEmpty();
  }

  @Test
  void aDeadLetterOfAnItemGetsThePartThatTheItemNowHas() {
    Map<Long, Long> parts =
        new PartTranslator(
                Lineage.parse("in2,default,items split2,default,"),
                Lineage.parse("in,default,items split,default,"))
            .deadLetterParts(id -> id + "2");
    assertThat(parts)
        .containsEntry(
            partOf("in,default,items", 7) + Origin.streamHash("split", "default"),
            partOf("in2,default,items", 7) + Origin.streamHash("split2", "default"));
  }

  @Test
  void aLineageSurvivesItsStoredForm() {
    Lineage lineage =
        new Lineage(
            List.of(
                List.of(new Lineage.Step("a b,c", "x\ny", "")),
                List.of(new Lineage.Step("d", "e", "f.g"))));

    assertThat(Lineage.parse(lineage.toString())).isEqualTo(lineage);
  }
}
