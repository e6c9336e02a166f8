package io.downspout.cli.deadletter;

import static org.assertj.core.api.Assertions.assertThat;

import io.downspout.connector.internal.model.BinaryText;
import io.downspout.connector.internal.model.Missing;
import io.downspout.connector.internal.model.UnionMember;
import io.downspout.connector.internal.value.JsonWriter;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Tests that a dead letter's values get their Java types back after being stored as JSON. */
class DeadLetterTypeHintsTest {
  private static Object roundTrip(Map<String, ?> fields) {
    Map<String, Object> types = DeadLetterTypeHints.hintsFor(fields);
    return DeadLetter.parse(
            JsonWriter.text(
                Map.of(
                    "version",
                    DeadLetterTypeHints.versionFor(types),
                    "fields",
                    fields,
                    "types",
                    types)))
        .payload();
  }

  @Test
  void typesThatJsonLacksComeBackAtAnyDepth() {
    Map<String, ?> fields =
        Map.of(
            "bytes",
            new byte[] {0, -1},
            "int",
            7,
            "float",
            0.1f,
            "gone",
            Missing.KEY,
            "deleted",
            Missing.TOMBSTONE,
            "*",
            Map.of(
                "at",
                List.of("text", Instant.EPOCH, LocalDate.EPOCH, LocalTime.NOON),
                "sum",
                new BigDecimal("1.50")));

    assertThat(roundTrip(fields)).usingRecursiveComparison().isEqualTo(fields);
  }

  @Test
  void aDeadLetterThatTheFirstVersionCanHoldKeepsThatVersion() {
    assertThat(
            DeadLetterTypeHints.versionFor(
                DeadLetterTypeHints.hintsFor(Map.of("n", 7, "text", "a"))))
        .isEqualTo(1);
    assertThat(
            DeadLetterTypeHints.versionFor(DeadLetterTypeHints.hintsFor(Map.of("n", Missing.KEY))))
        .isEqualTo(2);
  }

  @Test
  void theMembersOfUnionsAndBinaryTextComeBack() {
    UnionMember.Row row = new UnionMember.Row("Frozen");
    row.put("colour", new UnionMember.Symbol("Colour", "RED"));
    Map<String, ?> fields =
        Map.of(
            "change",
            row,
            "key",
            new BinaryText(new byte[] {-1}),
            "pair",
            new UnionMember.Fixed("Pair", new byte[2]));

    Map<?, ?> restored = (Map<?, ?>) roundTrip(fields);

    assertThat(restored).isEqualTo(fields);
    assertThat(((UnionMember) restored.get("change")).branch()).isEqualTo("Frozen");
  }
}
