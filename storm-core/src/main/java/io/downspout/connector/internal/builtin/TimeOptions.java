package io.downspout.connector.internal.builtin;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.TimeUnit.MICROSECONDS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.downspout.connector.TimeSettings;
import io.downspout.connector.internal.text.Spelling;
import io.downspout.connector.internal.value.TimestampParser;
import io.downspout.connector.option.Option;
import io.downspout.connector.option.OptionException;
import io.downspout.connector.option.Options;
import io.downspout.connector.option.ValueType;
import java.time.DateTimeException;
import java.time.ZoneId;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * The options of the YAML short form ({@code type} and {@code with}) that say how times are read,
 * and their conversion to {@link TimeSettings}. Each takes one value for all fields, or a map from
 * fields to values.
 */
public final class TimeOptions {
  private static final Map<String, TimeUnit> UNITS =
      Map.of(
          "d",
          TimeUnit.DAYS,
          "s",
          SECONDS,
          "ms",
          MILLISECONDS,
          "us",
          MICROSECONDS,
          "ns",
          NANOSECONDS);
  private static final ValueType<String> UNIT_NAMES = ValueType.oneOf("d", "s", "ms", "us", "ns");

  private static final Option<Map<String, ZoneId>> ZONE =
      Option.withDefault(
          "zone",
          byField("time zone", TimeOptions::zone),
          "UTC",
          "The zone of times that name none, and in which days begin. For all fields, or as {field:"
              + " zone}.");
  private static final Option<Map<String, String>> FORMAT =
      Option.optional(
          "time-format",
          byField("text", TimestampParser::checkPattern),
          "How times are written, such as d/M/yyyy, where that is ambiguous. For all fields, or as"
              + " {field: pattern}.");
  private static final Option<Map<String, TimeUnit>> UNIT =
      Option.optional(
          "time-unit",
          byField(UNIT_NAMES.label(), text -> requireNonNull(UNITS.get(UNIT_NAMES.parse(text)))),
          "What numbers since 1970 count. For all fields, or as {field: unit}. Default: their size"
              + " tells.");

  /** The three options. */
  public static final List<Option<?>> ALL = List.of(ZONE, FORMAT, UNIT);

  private TimeOptions() {}

  /** Returns the given options, followed by the three time options. */
  public static List<Option<?>> withTimeOptions(List<Option<?>> others) {
    return Stream.concat(others.stream(), ALL.stream()).toList();
  }

  /** Returns a bolt's settings. */
  public static TimeSettings of(Options options) {
    return new TimeSettings(
        valuesByField(options, ZONE), valuesByField(options, FORMAT), valuesByField(options, UNIT));
  }

  /**
   * Checks that each field with a setting of its own is read as a time.
   *
   * @param used the fields that are read as times
   */
  public static void requireAmong(Options options, Collection<String> used) {
    for (Option<? extends Map<String, ?>> option : List.of(ZONE, FORMAT, UNIT)) {
      Map<String, ?> values = options.find(option);
      for (String field : values == null ? Set.<String>of() : values.keySet()) {
        if (!field.equals(TimeSettings.ALL) && !used.contains(field)) {
          throw new OptionException(
              option, "nothing reads \"" + field + "\" as a time" + Spelling.suggest(field, used));
        }
      }
    }
  }

  private static <T> Map<String, T> valuesByField(Options options, Option<Map<String, T>> option) {
    return requireNonNullElse(options.find(option), Map.of());
  }

  private static <T> ValueType<Map<String, T>> byField(String label, Function<String, T> parser) {
    ValueType<T> one = ValueType.scalar(label, parser);
    return ValueType.structured(
        label,
        written -> {
          Map<String, T> values = new HashMap<>();
          (written instanceof Map<?, ?> map ? map : Map.of(TimeSettings.ALL, written))
              .forEach((field, value) -> values.put(field.toString(), one.parse(value)));
          return values;
        });
  }

  private static ZoneId zone(String name) {
    try {
      return ZoneId.of(name.strip());
    } catch (DateTimeException e) {
      throw new IllegalArgumentException(
          "there is no time zone \"" + name + "\"; write one like UTC, Europe/Oslo or +02:00", e);
    }
  }
}
