package io.downspout.connector.internal.value;

import static java.util.concurrent.TimeUnit.MICROSECONDS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.downspout.connector.BadRecordException;
import io.downspout.connector.internal.model.Numbers;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads a number as a time since 1970, for {@link TimestampParser}. If no unit is set, it is
 * inferred from the number's size, and an ambiguous number is a bad record.
 */
final class EpochTimes {
  private static final List<TimeUnit> UNITS =
      List.of(SECONDS, MILLISECONDS, MICROSECONDS, NANOSECONDS);

  /** The seconds since 1970 of a time in 1973. A unit is inferred only for later times. */
  private static final long FIRST_SECOND = 100_000_000L;

  /** The seconds since 1970 of a time in 2286. A unit is inferred only for earlier times. */
  private static final long END_SECOND = 10_000_000_000L;

  private static final long FIRST_OF_YEAR_ZERO = -62_167_219_200L;
  private static final long END_OF_YEAR_9999 = 253_402_300_800L;

  /**
   * Matches ten or twelve digits that also spell a date from 2000 to 2039, with its hour or minute.
   */
  private static final Pattern ALSO_A_DATE =
      Pattern.compile("20[0-3]\\d(0[1-9]|1[0-2])(0[1-9]|[12]\\d|3[01])([01]\\d|2[0-3])([0-5]\\d)?");

  private static final Pattern DATE =
      Pattern.compile(
          "(19|20)\\d\\d(0[1-9]|1[0-2])(0[1-9]|[12]\\d|3[01])(([01]\\d|2[0-3])([0-5]\\d){0,2})?");

  /** Two days in seconds: how near to the end of the year 9999 a time counts as "never". */
  private static final long NEVER_TOLERANCE_SECONDS = 2 * 86_400;

  private EpochTimes() {}

  /**
   * Returns the one unit in which a number is a time from 1973 to 2286, or null if there is none or
   * the number is ambiguous.
   */
  static @Nullable TimeUnit unitOf(long number) {
    for (TimeUnit unit : UNITS) {
      long second = unit.toSeconds(number);
      if (second >= FIRST_SECOND && second < END_SECOND) {
        // This is a cheap check that the digits begin with 20, which saves most matches.
        boolean startsWith20 = second / FIRST_SECOND == 20 || second / (FIRST_SECOND / 10) == 20;
        boolean isDate = startsWith20 && ALSO_A_DATE.matcher(Long.toString(number)).matches();
        // The end of the year 9999 is used for "never". Read in the next finer unit, it would be a
        // day of 1978.
        boolean isNever =
            Math.abs(unit.toMillis(number) - END_OF_YEAR_9999) <= NEVER_TOLERANCE_SECONDS;
        return isDate || isNever ? null : unit;
      }
    }
    return null;
  }

  static Instant read(long number, @Nullable TimeUnit configuredUnit) {
    TimeUnit unit = configuredUnit == null ? inferUnit(number, number) : configuredUnit;
    long perSecond = unit.convert(1, SECONDS);
    if (perSecond == 0) {
      return checked(unit.toSeconds(number), 0, number);
    }
    return checked(
        Math.floorDiv(number, perSecond), unit.toNanos(Math.floorMod(number, perSecond)), number);
  }

  static Instant read(BigDecimal number, @Nullable TimeUnit configuredUnit) {
    if (number.abs().compareTo(BigDecimal.valueOf(Long.MAX_VALUE)) > 0) {
      throw outOfRange(number);
    }
    BigDecimal nanos =
        number.multiply(
            BigDecimal.valueOf(
                (configuredUnit == null ? inferUnit(number.longValue(), number) : configuredUnit)
                    .toNanos(1)));
    if (nanos.stripTrailingZeros().scale() > 0) {
      throw new BadRecordException(Numbers.text(number) + " is finer than a nanosecond");
    }
    BigDecimal seconds = nanos.movePointLeft(9).setScale(0, RoundingMode.FLOOR);
    return checked(
        seconds.longValue(), nanos.subtract(seconds.movePointRight(9)).longValue(), number);
  }

  private static TimeUnit inferUnit(long whole, Number number) {
    TimeUnit unit = unitOf(whole);
    if (unit == null) {
      throw new BadRecordException(
          Numbers.text(number)
              + " may be a time in more than one way; set time-unit to s, ms, us or ns, or for"
              + " digits such as yyyyMMddHHmmss set time-format");
    }
    return unit;
  }

  private static Instant checked(long second, long nanos, Number number) {
    if (second < FIRST_OF_YEAR_ZERO || second >= END_OF_YEAR_9999) {
      throw outOfRange(number);
    }
    return Instant.ofEpochSecond(second, nanos);
  }

  private static BadRecordException outOfRange(Number number) {
    return new BadRecordException(
        Numbers.text(number) + " is outside the years 0 to 9999; check the time-unit");
  }

  /** Whether the digits spell a date, with or without a time of day. */
  static boolean looksLikeDate(long number) {
    return DATE.matcher(Long.toString(number)).matches();
  }
}
