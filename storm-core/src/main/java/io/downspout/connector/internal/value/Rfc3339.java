package io.downspout.connector.internal.value;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.Temporal;
import org.jspecify.annotations.Nullable;

/**
 * The fast path of {@link TimestampParser}, and of the decoder of JSON batches. It reads an RFC
 * 3339 time by the positions of its digits, many times faster than a pattern does. Any thread may
 * call it.
 */
public final class Rfc3339 {
  private static final int DATE_LENGTH = 10;
  private static final int SECONDS_END = 19;
  private static final int MAX_LENGTH = 35;
  private static final int MAX_OFFSET_SECONDS = 18 * 3600;
  private static final int NO_OFFSET = Integer.MIN_VALUE;

  /** The days before each month, and before the year's end, in a year that is not a leap year. */
  private static final int[] DAYS_BEFORE = {
    0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365
  };

  private static final long DAYS_BEFORE_1970 = 719_162;

  /**
   * Each thread's last result. A partitioner and a column read the same field one after the other.
   */
  private static final ThreadLocal<Last> LAST = ThreadLocal.withInitial(Last::new);

  private static final class Last {
    @Nullable String text;
    @Nullable Temporal time;
  }

  private Rfc3339() {}

  @SuppressWarnings("ReferenceEquality")
  static @Nullable Temporal read(String text) {
    Last last = LAST.get();
    if (text != last.text && text.length() <= MAX_LENGTH) {
      byte[] bytes = text.getBytes(ISO_8859_1);
      last.time = read(bytes, 0, bytes.length);
      last.text = text;
    }
    return text == last.text ? last.time : null;
  }

  /**
   * Returns a LocalDate, a LocalDateTime or an Instant; or null for any other spelling.
   *
   * @throws java.time.DateTimeException if there is no such day or time
   */
  public static @Nullable Temporal read(byte[] text, int from, int to) {
    int length = to - from;
    if ((length != DATE_LENGTH && length < SECONDS_END)
        || text[from + 4] != '-'
        || text[from + 7] != '-') {
      return null;
    }
    int year = 100 * twoDigits(text, from) + twoDigits(text, from + 2);
    int month = twoDigits(text, from + 5);
    int day = twoDigits(text, from + 8);
    if ((year | month | day) < 0) {
      return null;
    }
    if (length == DATE_LENGTH) {
      return LocalDate.of(year, month, day);
    }
    int hour = twoDigits(text, from + 11);
    int minute = twoDigits(text, from + 14);
    int second = twoDigits(text, from + 17);
    byte separator = text[from + DATE_LENGTH];
    if ((hour | minute | second) < 0
        || second == 60
        || (separator != 'T' && separator != ' ')
        || text[from + 13] != ':'
        || text[from + 16] != ':') {
      return null;
    }
    int at = from + SECONDS_END;
    int nanos = 0;
    if (at + 1 < to && text[at] == '.' && isDigit(text[at + 1])) {
      at++;
      for (int worth = 100_000_000; worth > 0 && at < to && isDigit(text[at]); worth /= 10) {
        nanos += worth * (text[at++] - '0');
      }
    }
    int offset = at == to ? NO_OFFSET : offsetSeconds(text, at, to);
    if (offset != NO_OFFSET
        && hour < 24
        && minute < 60
        && second < 60
        && existsEveryYear(year, month, day)) {
      return Instant.ofEpochSecond(
          86_400 * epochDay(year, month, day) + 3600L * hour + 60L * minute + second - offset,
          nanos);
    }
    LocalDateTime time = LocalDateTime.of(year, month, day, hour, minute, second, nanos);
    return at == to
        ? time
        : offset == NO_OFFSET ? null : time.toInstant(ZoneOffset.ofTotalSeconds(offset));
  }

  /** Returns whether a date is a day that every year has. */
  private static boolean existsEveryYear(int year, int month, int day) {
    return year > 0
        && month >= 1
        && month <= 12
        && day >= 1
        && day <= DAYS_BEFORE[month] - DAYS_BEFORE[month - 1];
  }

  private static long epochDay(int year, int month, int day) {
    int leapYears = month > 2 ? year : year - 1;
    return 365L * (year - 1)
        + leapYears / 4
        - leapYears / 100
        + leapYears / 400
        + DAYS_BEFORE[month - 1]
        + day
        - 1
        - DAYS_BEFORE_1970;
  }

  /** Reads Z, +01:00, or the +0100 and +01 that Java's old formats and PostgreSQL write. */
  private static int offsetSeconds(byte[] text, int at, int to) {
    byte sign = text[at];
    int length = to - at;
    if (length == 1) {
      return sign == 'Z' ? 0 : NO_OFFSET;
    }
    if ((sign != '+' && sign != '-')
        || (length != 3 && length != 5 && (length != 6 || text[at + 3] != ':'))) {
      return NO_OFFSET;
    }
    int hours = twoDigits(text, at + 1);
    int minutes = length == 3 ? 0 : twoDigits(text, to - 2);
    int seconds = 3600 * hours + 60 * minutes;
    return (hours | minutes) < 0 || minutes >= 60 || seconds > MAX_OFFSET_SECONDS
        ? NO_OFFSET
        : sign == '+' ? seconds : -seconds;
  }

  private static boolean isDigit(byte character) {
    return character >= '0' && character <= '9';
  }

  /**
   * Returns the number that two digits spell, or else one so far below zero that a year stays
   * negative.
   */
  private static int twoDigits(byte[] text, int at) {
    return isDigit(text[at]) && isDigit(text[at + 1])
        ? 10 * (text[at] - '0') + text[at + 1] - '0'
        : -100_000;
  }
}
