package io.downspout.connector.internal.value;

import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.Temporal;
import org.jspecify.annotations.Nullable;

/**
 * Reads the commonest spelling of a time by the places of its digits, many times faster than a
 * pattern does.
 */
final class Rfc3339 {
  private static final int DATE = 10;
  private static final int SECONDS_END = 19;

  private Rfc3339() {}

  /** Returns a LocalDate, a LocalDateTime or an Instant; or null for any other spelling. */
  static @Nullable Temporal read(String text) {
    int length = text.length();
    if ((length != DATE && length < SECONDS_END)
        || text.charAt(4) != '-'
        || text.charAt(7) != '-') {
      return null;
    }
    int year = digits(text, 0, 4);
    int month = digits(text, 5, 7);
    int day = digits(text, 8, DATE);
    if ((year | month | day) < 0) {
      return null;
    }
    LocalDate date = LocalDate.of(year, month, day);
    if (length == DATE) {
      return date;
    }
    int hour = digits(text, 11, 13);
    int minute = digits(text, 14, 16);
    int second = digits(text, 17, SECONDS_END);
    if ((hour | minute | second) < 0
        || second == 60
        || (text.charAt(DATE) != 'T' && text.charAt(DATE) != ' ')
        || text.charAt(13) != ':'
        || text.charAt(16) != ':') {
      return null;
    }
    int at = SECONDS_END;
    int nanos = 0;
    if (at + 1 < length && text.charAt(at) == '.' && digits(text, at + 1, at + 2) >= 0) {
      at++;
      for (int worth = 100_000_000;
          worth > 0 && at < length && digits(text, at, at + 1) >= 0;
          worth /= 10) {
        nanos += worth * (text.charAt(at++) - '0');
      }
    }
    LocalDateTime time = date.atTime(hour, minute, second, nanos);
    if (at == length) {
      return time;
    }
    ZoneOffset offset = offset(text, at);
    return offset == null ? null : time.toInstant(offset);
  }

  private static @Nullable ZoneOffset offset(String text, int at) {
    char sign = text.charAt(at);
    if (text.length() == at + 1) {
      return sign == 'Z' ? ZoneOffset.UTC : null;
    }
    if (text.length() != at + 6 || (sign != '+' && sign != '-') || text.charAt(at + 3) != ':') {
      return null;
    }
    int hours = digits(text, at + 1, at + 3);
    int minutes = digits(text, at + 4, at + 6);
    int direction = sign == '+' ? 1 : -1;
    return (hours | minutes) < 0
        ? null
        : ZoneOffset.ofHoursMinutes(direction * hours, direction * minutes);
  }

  /** Returns the number between two places, or -1. */
  private static int digits(String text, int from, int to) {
    int number = 0;
    for (int i = from; i < to; i++) {
      int digit = text.charAt(i) - '0';
      if (digit < 0 || digit > 9) {
        return -1;
      }
      number = 10 * number + digit;
    }
    return number;
  }
}
