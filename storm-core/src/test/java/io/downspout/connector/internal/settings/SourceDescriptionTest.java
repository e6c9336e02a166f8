package io.downspout.connector.internal.settings;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tests the description of a spout's source that an output stores. */
class SourceDescriptionTest {
  private static SourceDescription reading(String... globs) {
    return new SourceDescription(
        List.of("/in, out"), List.of(globs), "job-in", "locks", "", true, List.of());
  }

  @Test
  void aDescriptionSurvivesItsStoredForm() {
    assertThat(SourceDescription.parse(reading("{a,b} *", "ü%").toString()))
        .isEqualTo(reading("{a,b} *", "ü%"));
    assertThat(SourceDescription.parse(reading().toString())).isEqualTo(reading());
  }

  @ParameterizedTest
  @CsvSource({
    "orders-*, refunds-*, false",
    "*.csv, *.json, false",
    "orders-*, *.csv, true",
    "a/b*, c*, true",
    "[ab]x, [bc]x, true",
    "a.csv, b.csv, false"
  })
  void globsOverlapUnlessTheirPlainEndsDiffer(String one, String other, boolean overlap) {
    assertThat(reading(one).mayOverlap(reading(other))).isEqualTo(overlap);
    assertThat(reading(one).mayOverlap(reading())).isTrue();
  }

  @Test
  void aConflictAlsoNamesTheGroupThatTheJobMayHaveSwitchedTo() {
    SourceDescription stored =
        new SourceDescription(
            List.of("kafka://a/t"), List.of(), "old-in", "group", "old-in", true, List.of("12ab"));
    assertThat(stored.withPosition("new-in", List.of()).describeConflict("lake", stored))
        .contains("set group: old-in (or old-in-12ab, if Kafka has that group)");
  }

  @Test
  void aGroupKeepsItsNameWhenItsClusterGetsAnotherAddress() {
    SourceDescription stored =
        new SourceDescription(
            List.of("kafka://a/t"), List.of(), "new-in", "group", "old-in", true, List.of());
    SourceDescription edited =
        new SourceDescription(
            List.of("kafka://a,b/t"), List.of(), "new-in", "group", "new-in", true, List.of());
    assertThat(stored.movedTo(edited)).isEqualTo(edited.withPosition("old-in", List.of()));
  }
}
