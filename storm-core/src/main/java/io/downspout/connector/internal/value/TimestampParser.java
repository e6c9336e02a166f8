package io.downspout.connector.internal.value;

import static java.util.Objects.requireNonNullElse;

import io.downspout.connector.BadRecordException;
import io.downspout.connector.TimeSettings;
import io.downspout.connector.internal.model.ValueKind;
import java.math.BigDecimal;
import java.text.ParsePosition;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.Month;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.time.temporal.Temporal;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalQueries;
import java.time.zone.ZoneRules;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads a point in time from text, a number or a Java time object, and refuses what is ambiguous.
 * Partitioners, typed columns and {@code transform} all use it, so that they agree. It is
 * immutable, and any thread may call it.
 */
public final class TimestampParser {
  private static final String MONTH = "(?<month>\\p{Alpha}{3,9})\\.?";
  private static final String DAY = "(?<day>\\d{1,2})(?:st|nd|rd|th)?";
  private static final String TIME =
      "(?:(?:T|:|,?\\s+(?:at\\s+)?)(?<hour>\\d{1,2}):?(?<minute>\\d\\d)(?::?(?<second>\\d\\d)(?:[.,](?<fraction>\\d{1,9}))?)?\\s*(?<half>[ap]\\.?m\\.?)?)?"
          + "\\s*(?<zone>Z|UTC|GMT|(?:UTC|GMT)?[+-]\\d\\d(?::?\\d\\d)?)?(?:\\[(?<region>[\\w/+-]+)])?";
  private static final Pattern SLASHED =
      date("(?<day>\\d{1,2})(?<mark>[-/.]) ?(?<month>\\d{1,2})\\k<mark> ?(?<year>\\d{4})");
  private static final Pattern COMPACT =
      date("(?<year>(?:19|20|21)\\d\\d)(?<month>\\d\\d)(?<day>\\d\\d)");
  private static final List<Pattern> FORMS =
      List.of(
          date("(?<year>\\d{4})[-/.](?<month>\\d{1,2})[-/.]" + DAY),
          COMPACT,
          SLASHED,
          date(DAY + "\\.?[-/ ]" + MONTH + "[-/, ]+(?<year>\\d{4})"),
          date(MONTH + "[-/ ]+" + DAY + "[-/, ]+(?<year>\\d{4})"));
  private static final Pattern DAY_NUMBER = Pattern.compile("\\d{5}([.,]\\d+)?");
  private static final Pattern NUMBER = Pattern.compile("-?\\d+(\\.\\d+)?([eE][+-]?\\d{1,3})?");

  /** A day with a zone, and no time of day. */
  private record ZonedDay(LocalDate day, ZoneId zone) {}

  private final ZoneId zone;
  private final ZoneRules rules;
  private final @Nullable TimeUnit unit;

  /** Whether the unit was given for all fields, and not for this one by name. */
  private final boolean isUnitShared;

  private final @Nullable DateTimeFormatter format;

  /**
   * Creates a parser.
   *
   * @param zone for values that name none
   * @param pattern a {@link DateTimeFormatter} pattern that is tried first, or null
   */
  public TimestampParser(ZoneId zone, @Nullable String pattern) {
    this(zone, pattern, null, false);
  }

  /** Returns the parser for a field. */
  public static TimestampParser of(TimeSettings settings, String field) {
    return new TimestampParser(
        requireNonNullElse(forField(settings.zones(), field), ZoneOffset.UTC),
        forField(settings.formats(), field),
        forField(settings.units(), field),
        !settings.units().containsKey(field));
  }

  private static <T> @Nullable T forField(Map<String, T> setting, String field) {
    return setting.containsKey(field) ? setting.get(field) : setting.get(TimeSettings.ALL);
  }

  private TimestampParser(
      ZoneId zone, @Nullable String pattern, @Nullable TimeUnit unit, boolean isUnitShared) {
    this.unit = unit;
    this.isUnitShared = isUnitShared;
    this.zone = zone;
    rules = zone.getRules();
    this.format =
        pattern == null
            ? null
            : new DateTimeFormatterBuilder()
                .parseCaseInsensitive()
                .appendPattern(pattern)
                .parseDefaulting(ChronoField.ERA, 1)
                .toFormatter(Locale.ENGLISH)
                .withResolverStyle(ResolverStyle.STRICT);
  }

  private static Pattern date(String date) {
    return Pattern.compile(
        "(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\\s+)?" + date + TIME, Pattern.CASE_INSENSITIVE);
  }

  public ZoneId zone() {
    return zone;
  }

  /**
   * Whether text means what {@link Rfc3339} reads it as. A pattern of the user's would come first.
   */
  public boolean startsWithRfc3339() {
    return format == null;
  }

  /**
   * Returns whether the settings or the number's size say what time a whole number is. If not, a
   * column may read the number in its own unit.
   */
  public boolean understands(long number) {
    return unit != null
        // Eight digits are the fewest that spell a date, such as 20260314.
        || (number >= 10_000_000
            && (EpochTimes.unitOf(number) != null || EpochTimes.looksLikeDate(number)))
        || (format != null && fits(format, Long.toString(number)));
  }

  /**
   * Whether a small number in a date column more likely counts days than the unit that was set for
   * all fields. In that unit it would be a moment within a day at the start of 1970.
   */
  public boolean mayCountDays(long number) {
    return unit != null && isUnitShared && number % unit.convert(1, TimeUnit.DAYS) != 0;
  }

  private static boolean fits(DateTimeFormatter format, String text) {
    ParsePosition position = new ParsePosition(0);
    return format.parseUnresolved(text, position) != null && position.getIndex() == text.length();
  }

  /**
   * Returns the instant that a value stands for.
   *
   * @throws BadRecordException if it stands for none, or could stand for two
   */
  public Instant read(@Nullable Object value) {
    Object time = interpret(value);
    return time instanceof Instant instant
        ? instant
        : time instanceof ZonedDay day
            ? day.day().atStartOfDay(day.zone()).toInstant()
            : inZone(local(time));
  }

  /**
   * Converts a local time to an instant, and refuses one that daylight saving skips. Midnight is
   * not refused: it stands for a whole day, which then begins an hour later.
   */
  private Instant inZone(LocalDateTime clock) {
    ZonedDateTime time = clock.atZone(zone);
    if (!time.toLocalDateTime().equals(clock) && !clock.toLocalTime().equals(LocalTime.MIDNIGHT)) {
      throw new BadRecordException("the clocks in " + zone + " skip " + clock + "; check the zone");
    }
    return time.toInstant();
  }

  /**
   * Returns a value's local time in the zone. A date, or a time with no zone, stays as it is
   * written.
   */
  public LocalDateTime local(@Nullable Object value) {
    Object time = interpret(value);
    if (time instanceof Instant instant) {
      return LocalDateTime.ofInstant(instant, zone);
    }
    return time instanceof LocalDateTime clock
        ? clock
        : (time instanceof ZonedDay day ? day.day() : (LocalDate) time).atStartOfDay();
  }

  /** As {@link #local}, in local seconds since 1970. */
  public long localSecond(@Nullable Object value) {
    return interpret(value) instanceof Instant instant
        ? instant.getEpochSecond() + rules.getOffset(instant).getTotalSeconds()
        : local(value).toEpochSecond(ZoneOffset.UTC);
  }

  /** As {@link #local}, with the zone. */
  public ZonedDateTime zoned(@Nullable Object value) {
    Object time = interpret(value);
    return time instanceof Instant instant
        ? instant.atZone(zone)
        : local(time instanceof ZonedDay day ? day.day() : time).atZone(zone);
  }

  /** Returns an Instant, a LocalDateTime, a LocalDate or a ZonedDay. */
  private Object interpret(@Nullable Object value) {
    if (value == null || value instanceof Instant) {
      return value == null ? interpretText("") : value;
    }
    return switch (ValueKind.of(value)) {
      case NULL -> interpretText("");
      case DATE, TIME, TIMESTAMP, LOCAL_TIMESTAMP -> resolve(ValueKind.temporal(value));
      // With no unit, a number of up to eight digits is read as text, as it may spell a date.
      case LONG ->
          format == null && (unit != null || (Long) value >= 100_000_000)
              ? ofNumber(EpochTimes.read((Long) value, unit))
              : interpretText(value.toString());
      case OTHER ->
          value instanceof TemporalAccessor time
              ? resolve(time)
              : interpretText(Utf8.textOf(value));
      case BOOLEAN, INT, BIG_INTEGER, FLOAT, DOUBLE, DECIMAL, NUMERAL, TEXT, BYTES, LIST, MAP ->
          interpretText(Utf8.textOf(value));
    };
  }

  private Object interpretText(String text) {
    try {
      Temporal common = format == null ? Rfc3339.read(text) : null;
      return common != null
          ? common
          : parse(text.replace('\u00a0', ' ').replace('\u202f', ' ').strip());
    } catch (DateTimeException e) {
      throw new BadRecordException(
          "\"" + text.strip() + "\" is not a valid date: " + e.getMessage());
    }
  }

  /** A count of days is a date in any zone, and no instant. */
  private Object ofNumber(Instant time) {
    return unit == TimeUnit.DAYS ? LocalDateTime.ofInstant(time, ZoneOffset.UTC) : time;
  }

  private Object parse(String text) {
    if (text.isEmpty()) {
      throw new BadRecordException("the date is missing");
    }
    if (format != null && fits(format, text)) {
      return resolve(format.parse(text));
    }
    boolean isNumber = NUMBER.matcher(text).matches() && text.length() < 100;
    if (isNumber && unit != null) {
      return ofNumber(EpochTimes.read(new BigDecimal(text), unit));
    }
    if (DAY_NUMBER.matcher(text).matches()) {
      throw new BadRecordException(
          "\""
              + text
              + "\" looks like a spreadsheet's day number; give its column a date or time format"
              + " before saving, or set time-unit");
    }
    if (isNumber && !COMPACT.matcher(text).matches()) {
      return EpochTimes.read(new BigDecimal(text), null);
    }
    for (Pattern form : FORMS) {
      Matcher match = form.matcher(text);
      if (match.matches()) {
        LocalDate date = dateOf(match, text);
        String offset = match.group("zone");
        if (offset == null && match.group("region") == null) {
          return date.atTime(timeOf(match));
        }
        // In 20260314-1005 the digits after the day are more likely its time.
        if (offset != null && match.group("hour") == null && offset.matches("[+-]\\d+")) {
          break;
        }
        ZoneId own =
            ZoneId.of(offset == null ? match.group("region") : offset.toUpperCase(Locale.ROOT));
        return match.group("hour") == null
            ? new ZonedDay(date, own)
            : date.atTime(timeOf(match)).atZone(own).toInstant();
      }
    }
    throw new BadRecordException(
        "\""
            + text
            + "\" is not a date in a form that is known; give its pattern as the time format"
            + " (time-format), such as dd/MM/yy");
  }

  @SuppressWarnings("ReferenceEquality")
  private LocalDate dateOf(Matcher match, String text) {
    int day = Integer.parseInt(match.group("day"));
    int month = monthOf(match.group("month"));
    int year = Integer.parseInt(match.group("year"));
    // With dots the day comes first everywhere. With slashes and hyphens it depends on the country.
    if (match.pattern() == SLASHED && !match.group("mark").equals(".")) {
      if (day <= 12 && month <= 12 && day != month) {
        throw new BadRecordException(
            "\""
                + text
                + "\" may have the day or the month first; give the time format (time-format), such as d/M/yyyy or M/d/yyyy"
                    .replace("/", match.group("mark")));
      }
      if (month > 12) {
        return LocalDate.of(year, day, month);
      }
    }
    return LocalDate.of(year, month, day);
  }

  private static int monthOf(String text) {
    if (Character.isDigit(text.charAt(0))) {
      return Integer.parseInt(text);
    }
    for (Month month : Month.values()) {
      if (month.name().startsWith(text.toUpperCase(Locale.ROOT))) {
        return month.getValue();
      }
    }
    throw new DateTimeException("there is no month \"" + text + "\" in English");
  }

  private static LocalTime timeOf(Matcher match) {
    if (match.group("hour") == null) {
      return LocalTime.MIDNIGHT;
    }
    int hour = Integer.parseInt(match.group("hour"));
    String half = match.group("half");
    if (half != null) {
      hour =
          ChronoField.CLOCK_HOUR_OF_AMPM.checkValidIntValue(hour) % 12
              + (Character.toLowerCase(half.charAt(0)) == 'p' ? 12 : 0);
    }
    int second = Integer.parseInt(requireNonNullElse(match.group("second"), "0"));
    String fraction = requireNonNullElse(match.group("fraction"), "");
    int minute = Integer.parseInt(match.group("minute"));
    // A leap second is counted with the second before it. In any zone, it ends a quarter of an
    // hour.
    return LocalTime.of(
        hour,
        minute,
        second == 60 && minute % 15 == 14 ? 59 : second,
        Integer.parseInt((fraction + "000000000").substring(0, 9)));
  }

  private static Object resolve(TemporalAccessor time) {
    if (time instanceof LocalDateTime || time instanceof LocalDate) {
      return time;
    }
    if (time.isSupported(ChronoField.INSTANT_SECONDS)) {
      return Instant.from(time);
    }
    LocalDate date = time.query(TemporalQueries.localDate());
    if (date == null) {
      throw new BadRecordException("\"" + time + "\" has no year, month and day");
    }
    LocalTime clock = time.query(TemporalQueries.localTime());
    if (clock == null
        && Arrays.stream(ChronoField.values())
            .anyMatch(field -> field.isTimeBased() && time.isSupported(field))) {
      throw new BadRecordException(
          "the time-format gives no whole time of day; the hour is HH, or hh with a for AM and PM,"
              + " the minute mm and the second ss");
    }
    ZoneId own = time.query(TemporalQueries.zone());
    return own == null
        ? date.atTime(requireNonNullElse(clock, LocalTime.MIDNIGHT))
        : clock == null ? new ZonedDay(date, own) : date.atTime(clock).atZone(own).toInstant();
  }

  /**
   * Validates and returns a pattern. It refuses look-alikes of {@code yyyy-MM-dd}, such as {@code
   * YYYY-mm-DD}, which Java accepts but which would put records in the wrong folder.
   */
  public static String checkPattern(String pattern) {
    String letters = pattern.replaceAll("'[^']*'", "");
    String sample;
    try {
      sample =
          DateTimeFormatter.ofPattern(pattern, Locale.ENGLISH)
              .format(Instant.EPOCH.atZone(ZoneOffset.UTC));
    } catch (IllegalArgumentException | DateTimeException e) {
      throw new IllegalArgumentException(
          "\"" + pattern + "\" is not a time pattern: " + e.getMessage(), e);
    }
    boolean wrong =
        (letters.contains("Y") && !letters.contains("w"))
            || (letters.contains("D") && letters.contains("M"))
            || (letters.matches(".*[hK].*") && !letters.matches(".*[aB].*"))
            || (letters.contains("m") && !letters.matches(".*[HhKk].*"));
    if (wrong || sample.isEmpty()) {
      throw new IllegalArgumentException(
          "\""
              + pattern
              + "\" is probably not what is meant; the year is yyyy, the month MM, the day dd, the"
              + " hour HH and the minute mm");
    }
    return pattern;
  }
}
