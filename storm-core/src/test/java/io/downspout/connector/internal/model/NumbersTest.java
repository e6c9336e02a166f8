package io.downspout.connector.internal.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.stream.Stream;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/** Tests that numbers are converted without losing digits. */
class NumbersTest {
  @Property(tries = 2000, seed = "3")
  void aDoubleIsReadBackFromItsTextAndFromSeventeenDigits(@ForAll long bits) {
    // The odd multiplier spreads jqwik's mostly small numbers over all bit patterns.
    double value = Double.longBitsToDouble(bits * 0x9E3779B97F4A7C15L);
    Assume.that(Double.isFinite(value));

    assertThat(Numbers.toDouble(Numbers.text(value))).isEqualTo(value);
    assertThat(
            Numbers.toDouble(
                new BigDecimal(value).round(new MathContext(17, RoundingMode.HALF_EVEN))))
        .isEqualTo(value);
  }

  @Test
  void aConversionThatWouldRoundReturnsNull() {
    assertThat(Numbers.toDouble("9007199254740993")).isNull();
    assertThat(Numbers.toDouble("1e400")).isNull();
    assertThat(Numbers.toFloat("1234567.89")).isNull();
    assertThat(Numbers.toFloat(0.1)).isEqualTo(0.1f);
  }

  @Test
  void ordinaryNumbersHaveNoExponent() {
    assertThat(
            Stream.<Number>of(12345678.9, 0.0001, 1e10, 2e23, new BigDecimal("1E-8"))
                .map(Numbers::text))
        .containsExactly("12345678.9", "0.0001", "10000000000.0", "2.0E23", "0.00000001");
  }

  @Test
  void aNegativeZeroKeepsItsSignAsAFloat() {
    assertThat((Object) Numbers.toFloat("-0.0")).isEqualTo(-0f);
  }
}
