package io.downspout.bench;

import io.downspout.connector.internal.model.Missing;
import io.downspout.connector.internal.value.JsonWriter;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.StringJoiner;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The shapes of JSON record that the lake benchmarks write. Each has an {@code id}, a time {@code
 * created} and a decimal {@code total}, by which an output is partitioned and checked.
 */
enum RecordShape {
  /** Five flat fields in about 110 bytes, spread at random over a week. */
  ORDERS(1),

  /**
   * Nested objects and lists in about 620 bytes, with escapes, several scripts and keys that come
   * and go.
   */
  EVENTS(0.3),

  /** About twelve of 300 further columns in about 350 bytes, in any order and with spaces. */
  WIDE(0.2);

  private static final Instant START = Instant.parse("2026-03-01T00:00:00Z");
  private static final long WEEK_MILLIS = Duration.ofDays(7).toMillis();
  private static final DateTimeFormatter WITH_MILLIS =
      new DateTimeFormatterBuilder().appendInstant(3).toFormatter(Locale.ROOT);
  private static final List<String> COUNTRIES =
      List.of("BR", "DE", "ES", "FR", "GB", "IN", "JP", "NO", "SE", "US");
  private static final List<String> ACTIONS =
      List.of("view", "scroll", "search", "add_to_cart", "checkout");
  private static final List<String> CITIES =
      List.of("Bergen", "Zürich", "Bogotá", "大阪", "Denver", "Київ");
  private static final List<String> WIDE_TYPES = List.of("long", "string", "double", "boolean");
  private static final int WIDE_COLUMNS = 300;

  /** How many records a benchmark has, for each order that it has. */
  final double share;

  RecordShape(double share) {
    this.share = share;
  }

  /** Returns the value of the {@code columns} option. */
  Map<String, Object> columns() {
    Map<String, Object> columns = ordered("id", "long", "created", "timestamp");
    switch (this) {
      case ORDERS -> columns.putAll(ordered("country", "string", "customer", "string"));
      case EVENTS ->
          columns.putAll(
              ordered(
                  "uuid",
                  "string",
                  "action",
                  "string",
                  "visitor",
                  ordered(
                      "id",
                      "long",
                      "name",
                      "string",
                      "known",
                      "boolean",
                      "place",
                      ordered("city", "string", "lat", "double", "lon", "double")),
                  "page",
                  ordered("url", "string", "title", "string", "referrer", "string"),
                  "agent",
                  "string",
                  "tags",
                  List.of("string"),
                  "items",
                  List.of(ordered("sku", "string", "quantity", "int", "price", "decimal(12,2)")),
                  "coupon",
                  "string"));
      case WIDE ->
          IntStream.range(0, WIDE_COLUMNS)
              .forEach(i -> columns.put("attribute_" + i, WIDE_TYPES.get(i % WIDE_TYPES.size())));
    }
    columns.put("total", "decimal(12,2)");
    return columns;
  }

  private static Map<String, Object> ordered(Object... keysAndValues) {
    Map<String, Object> map = new LinkedHashMap<>();
    for (int i = 0; i < keysAndValues.length; i += 2) {
      map.put((String) keysAndValues[i], keysAndValues[i + 1]);
    }
    return map;
  }

  /** Returns one record. */
  String json(long id, BigDecimal total, SplittableRandom random) {
    long millis = this == ORDERS ? random.nextLong(WEEK_MILLIS) : 100 * id + random.nextInt(100);
    String created = WITH_MILLIS.format(START.plusMillis(millis));
    if (this == WIDE) {
      return "{\"id\": "
          + id
          + ", \"created\": \""
          + created
          + "\", "
          + attributes(random)
          + ", \"total\": "
          + total
          + "}";
    }
    Map<String, Object> record = ordered("id", id, "created", created);
    record.putAll(
        this == EVENTS
            ? event(random)
            : ordered(
                "country",
                pick(COUNTRIES, random),
                "customer",
                "customer-" + random.nextInt(100_000)));
    record.put("total", total);
    return JsonWriter.text(record);
  }

  private static String pick(List<String> choices, SplittableRandom random) {
    return choices.get(random.nextInt(choices.size()));
  }

  private static Map<String, Object> event(SplittableRandom random) {
    Map<String, Object> page =
        ordered(
            "url",
                "https://store.example/c/"
                    + random.nextInt(300)
                    + "/p/"
                    + random.nextInt(50_000)
                    + "?ref="
                    + Long.toHexString(random.nextLong()),
            "title", "Model \"" + random.nextInt(50_000) + "\" in stock");
    if (random.nextInt(3) > 0) {
      page.put("referrer", "https://finder.example/?q=" + random.nextInt(100_000));
    }
    Map<String, Object> place =
        ordered(
            "city",
            pick(CITIES, random),
            "lat",
            random.nextInt(10_000, 810_000) / 1e4,
            "lon",
            random.nextInt(10_000, 1_710_000) / 1e4);
    return ordered(
        "uuid", new UUID(random.nextLong(), random.nextLong()).toString(),
        "action", pick(ACTIONS, random),
        "visitor",
            ordered(
                "id",
                random.nextInt(1_000_000),
                "name",
                "visitor-" + random.nextInt(1_000_000),
                "known",
                random.nextBoolean(),
                "place",
                place),
        "page", page,
        "agent",
            "Mozilla/5.0 (Windows NT 10.0; Win64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/"
                + random.nextInt(120, 150)
                + ".0 Safari/537.36",
        "tags", Stream.generate(() -> "tag" + random.nextInt(40)).limit(random.nextInt(4)).toList(),
        "items",
            Stream.generate(
                    () ->
                        ordered(
                            "sku",
                            "SKU-" + random.nextInt(50_000),
                            "quantity",
                            random.nextInt(1, 6),
                            "price",
                            BigDecimal.valueOf(random.nextInt(50_000), 2)))
                .limit(random.nextInt(5))
                .toList(),
        "coupon", random.nextInt(10) == 0 ? "SAVE" + random.nextInt(50) : Missing.KEY);
  }

  private static String attributes(SplittableRandom random) {
    StringJoiner members = new StringJoiner(", ");
    for (int column :
        random.ints(0, WIDE_COLUMNS).distinct().limit(random.nextInt(6, 19)).toArray()) {
      Object value =
          switch (WIDE_TYPES.get(column % WIDE_TYPES.size())) {
            case "long" -> random.nextInt(100_000);
            case "string" -> "\"value-" + random.nextInt(1000) + '"';
            case "double" -> random.nextInt(1, 1_000_000) / 100.0;
            default -> random.nextBoolean();
          };
      members.add("\"attribute_" + column + "\": " + value);
    }
    return members.toString();
  }
}
