package io.downspout.connector.internal.value;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.downspout.connector.BadRecordException;
import io.downspout.connector.TimeSettings;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Date;
import java.util.List;
import java.util.Map;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.LongRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TimestampParserTest {
  private final TimestampParser oslo = new TimestampParser(ZoneId.of("Europe/Oslo"), null);

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          2026-03-14T09:05:00Z              | 2026-03-14T09:05:00Z
          2026-03-14 10:05                  | 2026-03-14T09:05:00Z
          2026/3/14 10:05:00,250            | 2026-03-14T09:05:00.250Z
          2026-03-14T04:05:00-05:00         | 2026-03-14T09:05:00Z
          20260314T090500Z                  | 2026-03-14T09:05:00Z
          20260314                          | 2026-03-13T23:00:00Z
          04.03.2026                        | 2026-03-03T23:00:00Z
          14/03/2026 10:05                  | 2026-03-14T09:05:00Z
          3/14/2026 12:05 AM                | 2026-03-13T23:05:00Z
          03/03/2026                        | 2026-03-02T23:00:00Z
          14-Mar-2026                       | 2026-03-13T23:00:00Z
          March 14th, 2026 1:05 pm          | 2026-03-14T12:05:00Z
          Sat, 14 Mar 2026 09:05:00 GMT     | 2026-03-14T09:05:00Z
          14/Mar/2026:02:05:00 -0700        | 2026-03-14T09:05:00Z
          1773479100                        | 2026-03-14T09:05:00Z
          1773479100000                     | 2026-03-14T09:05:00Z
          """)
  void readsCommonSpellings(String text, Instant expected) {
    assertThat(oslo.read(text)).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource({
    "01/02/2026, day or the month first",
    "14/03/26, time format",
    "46095, time format",
    "2026-02-30, not a valid date",
    "2026-03-14 10:05 EST, time format",
    "'', missing"
  })
  void anAmbiguousOrInvalidTimeIsABadRecord(String text, String reason) {
    assertThatThrownBy(() -> oslo.read(text))
        .isInstanceOf(BadRecordException.class)
        .hasMessageContaining(reason)
        .hasMessageContaining(text);
  }

  @Test
  void aGivenPatternDecidesTheOrderOfDayAndMonth() {
    assertThat(new TimestampParser(ZoneOffset.UTC, "M/d/yy").read("01/02/26"))
        .isEqualTo("2026-01-02T00:00:00Z");
  }

  @Property(tries = 300, seed = "4")
  void readsWhatJavaWrites(
      @ForAll @IntRange(min = 200_000_000) int seconds,
      @ForAll @IntRange(min = -12, max = 14) int hours) {
    Assume.that(!EpochTimes.looksLikeDate(seconds) && !EpochTimes.looksLikeDate(1000L * seconds));
    Instant instant = Instant.ofEpochSecond(seconds);
    OffsetDateTime time = instant.atOffset(ZoneOffset.ofHours(hours));
    for (Object form :
        List.of(
            time,
            time.toString(),
            DateTimeFormatter.RFC_1123_DATE_TIME.format(time),
            seconds,
            instant.toEpochMilli(),
            Date.from(instant))) {
      assertThat(oslo.read(form)).isEqualTo(instant);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "1773479100, 00",
    "1773479100000, 00",
    "1773479100000001, 00.000001",
    "1773479100000000001, 00.000000001",
    "1773479100.750, 00.750",
    "1773479100000.5, 00.000500",
    "1.7734791e9, 00"
  })
  void theSizeOfANumberTellsItsUnit(String number, String seconds) {
    assertThat(new TimestampParser(ZoneOffset.UTC, null).read(number))
        .isEqualTo("2026-03-14T09:05:" + seconds + "Z");
  }

  @ParameterizedTest
  @ValueSource(
      longs = {
        0,
        -1_000_000_000L,
        86_400,
        20_260_314_090_500L,
        202_603_140_905L,
        2_026_031_409L,
        50_000_000_000L,
        253_402_300_799_000L
      })
  void aNumberThatCouldBeSeveralTimesNeedsItsUnit(long number) {
    TimeSettings settings = new TimeSettings(Map.of(), Map.of(), Map.of("at", MILLISECONDS));

    assertThatThrownBy(() -> TimestampParser.of(settings, "other").read(number))
        .hasMessageContaining("time-unit");
    assertThat(TimestampParser.of(settings, "at").read(number))
        .isEqualTo(Instant.ofEpochMilli(number));
  }

  @Property(tries = 1000, seed = "9")
  void rfc3339IsReadAsTheJdkReadsIt(
      @ForAll @LongRange(max = 200_000_000_000L) long second,
      @ForAll @IntRange(max = 999_999_999) int nanos,
      @ForAll @IntRange(min = -56, max = 56) int quarters) {
    Instant time = Instant.ofEpochSecond(second, nanos);

    assertThat(
            Rfc3339.read(
                DateTimeFormatter.ISO_OFFSET_DATE_TIME.format(
                    time.atOffset(ZoneOffset.ofTotalSeconds(900 * quarters)))))
        .isEqualTo(time);
  }

  @Test
  void aDateWithAnOffsetIsThatDateInAnyZone() {
    assertThat(new TimestampParser(ZoneOffset.UTC, null).local("2026-03-14+02:00"))
        .isEqualTo("2026-03-14T00:00:00");
  }

  @Test
  void aTimeIsNeverMovedToMakeItFit() {
    assertThatThrownBy(
            () -> new TimestampParser(ZoneOffset.UTC, "yyyy-MM-dd hh:mm").read("2026-03-14 09:05"))
        .hasMessageContaining("HH");
    assertThatThrownBy(() -> oslo.read("2026-03-29 02:30")).hasMessageContaining("skip");
    assertThatThrownBy(() -> oslo.read("20260314-1005")).hasMessageContaining("time-format");
    assertThat(oslo.read("2026-03-14T10:05:00[Asia/Tokyo]")).isEqualTo("2026-03-14T01:05:00Z");
  }

  @Test
  void secondSixtyIsRefusedWhereNoLeapSecondCanBe() {
    assertThatThrownBy(
            () -> TimestampParser.of(TimeSettings.DEFAULT, "at").read("2026-03-14T10:05:60Z"))
        .isInstanceOf(BadRecordException.class);
  }
}
