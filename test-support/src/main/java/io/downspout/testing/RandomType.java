package io.downspout.testing;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toCollection;

import io.downspout.connector.internal.model.UnionMember;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A random record type with a generator of its exact values, for seeded tests of the formats. The
 * values favour the edges of each type.
 *
 * @param schema the type as the JSON of an Avro schema
 */
public record RandomType(String schema, Function<Random, @Nullable Object> values) {
  /** The kinds of type that some formats change by design. */
  public enum Extra {
    /** Bytes, which are Base64 in JSON. */
    BYTES,
    /** Unions of several types, which are groups in Parquet and have no names in JSON. */
    UNIONS
  }

  private static final int MAX_DEPTH = 3;
  private static final List<String> TEXTS =
      List.of(
          "",
          "a",
          "NO",
          "say \"hi\"\\\n\t/",
          "München",
          "東京",
          "\uD83D\uDE00\u0001",
          "12",
          "a longer text that spans words");

  /** Returns a record type whose fields are named f0, f1 and so on. */
  public static RandomType record(Random random, Set<Extra> extras) {
    return new Generator(random, extras).record(0);
  }

  /** Returns a record of a type that {@link #record} has made. */
  public Map<String, @Nullable Object> nextRecord(Random random) {
    Map<String, @Nullable Object> record = new LinkedHashMap<>();
    ((Map<?, ?>) requireNonNull(values.apply(random)))
        .forEach((name, value) -> record.put(name.toString(), value));
    return record;
  }

  private static RandomType of(String schema, Function<Random, @Nullable Object> values) {
    return new RandomType(schema.replace('\'', '"'), values);
  }

  private static <T> T pick(Random random, List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private static long anySize(Random random) {
    return random.nextLong() >> random.nextInt(Long.SIZE);
  }

  private static byte[] bytes(Random random, int length) {
    byte[] bytes = new byte[length];
    random.nextBytes(bytes);
    return bytes;
  }

  private static Instant instant(Random random, int nanosPerUnit) {
    return Instant.ofEpochSecond(
        random.nextLong(-2_000_000_000L, 4_000_000_000L),
        (long) random.nextInt(1_000_000_000 / nanosPerUnit) * nanosPerUnit);
  }

  private static final class Generator {
    private final Random random;
    private final Set<Extra> extras;
    private int names;

    Generator(Random random, Set<Extra> extras) {
      this.random = random;
      this.extras = extras;
    }

    RandomType record(int depth) {
      String name = "R" + names++;
      List<RandomType> fields =
          Stream.generate(() -> field(depth + 1))
              .limit(1 + random.nextInt(depth == 0 ? 8 : 3))
              .toList();
      String declared =
          IntStream.range(0, fields.size())
              .mapToObj(i -> "{'name': 'f%d', 'type': %s}".formatted(i, fields.get(i).schema))
              .collect(joining(", "));
      return of(
          "{'type': 'record', 'name': '%s', 'fields': [%s]}".formatted(name, declared),
          source -> {
            Map<String, @Nullable Object> record =
                depth > 0 && extras.contains(Extra.UNIONS)
                    ? new UnionMember.Row(name)
                    : new LinkedHashMap<>();
            fields.forEach(field -> record.put("f" + record.size(), field.values.apply(source)));
            return record;
          });
    }

    private RandomType field(int depth) {
      List<RandomType> branches = new ArrayList<>();
      if (depth < MAX_DEPTH && extras.contains(Extra.UNIONS) && random.nextInt(8) == 0) {
        branches.addAll(List.of(record(depth), scalar(), record(depth)));
      } else {
        branches.add(present(depth));
      }
      if (random.nextInt(4) > 0) {
        branches.add(random.nextBoolean() ? 0 : branches.size(), of("'null'", source -> null));
      }
      return branches.size() == 1
          ? branches.get(0)
          : of(
              branches.stream().map(RandomType::schema).toList().toString(),
              source -> pick(source, branches).values.apply(source));
    }

    private RandomType present(int depth) {
      return switch (depth < MAX_DEPTH ? random.nextInt(8) : -1) {
        case 0 -> record(depth);
        case 1 -> {
          RandomType item = field(depth + 1);
          yield of(
              "{'type': 'array', 'items': " + item.schema + "}",
              source ->
                  Stream.generate(() -> item.values.apply(source))
                      .limit(source.nextInt(40) == 0 ? 70 : source.nextInt(4))
                      .collect(toCollection(ArrayList::new)));
        }
        case 2 -> {
          RandomType item = field(depth + 1);
          yield of(
              "{'type': 'map', 'values': " + item.schema + "}",
              source -> {
                Map<String, @Nullable Object> map = new LinkedHashMap<>();
                IntStream.range(0, source.nextInt(4))
                    .forEach(i -> map.put(pick(source, TEXTS), item.values.apply(source)));
                return map;
              });
        }
        default -> scalar();
      };
    }

    private RandomType scalar() {
      return switch (random.nextInt(extras.contains(Extra.BYTES) ? 14 : 12)) {
        case 0 -> of("'boolean'", Random::nextBoolean);
        case 1 -> of("'int'", source -> (int) anySize(source));
        case 2 -> of("'long'", RandomType::anySize);
        case 3 ->
            of(
                "'float'",
                source ->
                    source.nextBoolean()
                        ? source.nextFloat()
                        : (source.nextInt(20_000) - 10_000) / 100f);
        case 4 ->
            of(
                "'double'",
                source ->
                    source.nextBoolean()
                        ? Math.scalb(source.nextGaussian(), source.nextInt(200) - 100)
                        : anySize(source) % 1_000_000_000 / 1e4);
        case 5, 6 ->
            of(
                "'string'",
                source -> pick(source, TEXTS) + (source.nextInt(4) == 0 ? source.nextInt() : ""));
        case 7 ->
            of(
                "{'type': 'enum', 'name': 'E%d', 'symbols': ['X', 'Y']}".formatted(names++),
                source -> source.nextBoolean() ? "X" : "Y");
        case 8, 9 -> decimal();
        case 10, 11 -> time();
        case 12 -> of("'bytes'", source -> bytes(source, source.nextInt(12)));
        default ->
            of(
                "{'type': 'fixed', 'name': 'F%d', 'size': 3}".formatted(names++),
                source -> bytes(source, 3));
      };
    }

    private RandomType decimal() {
      int precision = 1 + random.nextInt(random.nextBoolean() ? 18 : 38);
      int scale = random.nextInt(Math.min(precision, 8) + 1);
      String storage =
          random.nextInt(5) == 0
              ? "'fixed', 'name': 'D%d', 'size': 16".formatted(names++)
              : "'bytes'";
      BigInteger limit = BigInteger.TEN.pow(precision);
      return of(
          "{'type': %s, 'logicalType': 'decimal', 'precision': %d, 'scale': %d}"
              .formatted(storage, precision, scale),
          source -> {
            BigInteger digits =
                source.nextInt(10) == 0
                    ? limit.subtract(BigInteger.ONE)
                    : new BigInteger(source.nextInt(130), source).mod(limit);
            return new BigDecimal(source.nextBoolean() ? digits : digits.negate(), scale);
          });
    }

    private RandomType time() {
      String logical = "{'type': '%s', 'logicalType': '%s'}";
      return pick(
          random,
          List.of(
              of(
                  logical.formatted("int", "date"),
                  source -> LocalDate.ofEpochDay(source.nextInt(50_000) - 10_000)),
              of(
                  logical.formatted("int", "time-millis"),
                  source -> LocalTime.ofInstant(instant(source, 1_000_000), ZoneOffset.UTC)),
              of(
                  logical.formatted("long", "time-micros"),
                  source -> LocalTime.ofInstant(instant(source, 1000), ZoneOffset.UTC)),
              of(
                  logical.formatted("long", "timestamp-millis"),
                  source -> instant(source, 1_000_000)),
              of(logical.formatted("long", "timestamp-micros"), source -> instant(source, 1000)),
              of(logical.formatted("long", "timestamp-nanos"), source -> instant(source, 1)),
              of(
                  logical.formatted("long", "local-timestamp-micros"),
                  source -> LocalDateTime.ofInstant(instant(source, 1000), ZoneOffset.UTC))));
    }
  }
}
