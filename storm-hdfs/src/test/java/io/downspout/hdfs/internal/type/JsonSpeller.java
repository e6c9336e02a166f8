package io.downspout.hdfs.internal.type;

import static java.util.stream.Collectors.joining;

import io.downspout.connector.internal.model.ValueKind;
import io.downspout.connector.internal.value.JsonWriter;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;

/** Writes values as JSON in the many ways that producers do, for {@link BatchDecodingTest}. */
record JsonSpeller(Random random) {
  private static final List<String> ODD_VALUES =
      List.of(
          "null",
          "\"\"",
          "0",
          "-0",
          "-0.0",
          "1e2",
          "\"7\"",
          "true",
          "\"true\"",
          "[]",
          "{}",
          "\"[1]\"",
          "0.1",
          "9223372036854775807",
          "-9223372036854775808",
          "12345678901234567890",
          "1773479100000",
          "\"2026-02-29\"",
          "\"2024-02-29 10:05:00\"",
          "\"2026-03-14T09:05:60Z\"",
          "\"\\ud83d\"",
          "{\"a\":[{\"b\":1,\"c\":{}}]}",
          "{\"a\":1,\"a\":2}",
          "01",
          "1.");

  String spell(Object value) {
    return space() + (random.nextInt(150) == 0 ? pick(ODD_VALUES) : plain(value)) + space();
  }

  private String plain(Object value) {
    return switch (ValueKind.of(value)) {
      case MAP -> object((Map<?, ?>) value);
      case LIST ->
          ((List<?>) value).stream().map(this::spell).collect(joining(",", "[", space() + "]"));
      case TEXT -> text((String) value);
      case INT, LONG, DECIMAL, DOUBLE, FLOAT -> number(JsonWriter.text(value));
      case TIMESTAMP ->
          text(
              DateTimeFormatter.ofPattern(
                      pick(
                          List.of(
                              "uuuu-MM-dd'T'HH:mm:ss.nnnnnnnnnXXX",
                              "uuuu-MM-dd HH:mm:ss.nnnnnnnnnX",
                              "uuuu-MM-dd'T'HH:mm:ss.nnnnnnnnnZ")))
                  .format(
                      ((Instant) value)
                          .atOffset(ZoneOffset.ofTotalSeconds(1800 * random.nextInt(-3, 4)))));
      default -> JsonWriter.text(value);
    };
  }

  private String object(Map<?, ?> fields) {
    List<String> members = new ArrayList<>();
    fields.forEach(
        (key, value) -> {
          if (value != null || random.nextBoolean()) {
            members.add(space() + text((String) key) + space() + ":" + spell(value));
          }
        });
    if (random.nextInt(8) == 0) {
      members.add(
          text(
                  pick(
                      List.of(
                          "extra",
                          "a key of more than sixteen bytes",
                          "f00",
                          "F1",
                          "f0",
                          "nested.id")))
              + ":"
              + pick(ODD_VALUES));
    }
    if (random.nextInt(3) == 0) {
      Collections.shuffle(members, random);
    }
    return "{" + String.join(",", members) + space() + "}";
  }

  private String text(String text) {
    return random.nextInt(6) > 0
        ? JsonWriter.text(text)
        : text.chars().mapToObj("\\u%04X"::formatted).collect(joining("", "\"", "\""));
  }

  private String number(String digits) {
    return switch (random.nextInt(12)) {
      case 0 -> '"' + digits + '"';
      case 1 -> new BigDecimal(digits).movePointLeft(3).toPlainString() + "E+3";
      case 2 -> new BigDecimal(digits).stripTrailingZeros().toPlainString();
      default -> digits;
    };
  }

  private String space() {
    return random.nextInt(5) > 0 ? "" : pick(List.of(" ", "\r\n\t "));
  }

  private String pick(List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
