package io.downspout.connector.internal.value;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import io.downspout.connector.BadRecordException;
import io.downspout.connector.internal.model.Missing;
import io.downspout.connector.internal.model.Numeral;
import io.downspout.connector.internal.model.PlainValueConverter;
import io.downspout.connector.internal.text.Spelling;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.storm.tuple.Values;
import org.jspecify.annotations.Nullable;

/**
 * Reads the named fields of a JSON object. It gives either exact values, which keep a number's
 * digits and tell a missing key from null, or their {@linkplain PlainValueConverter plain forms}.
 * Payload formats and the file spout use it. It tries {@link FlatJsonReader} first, and otherwise
 * parses with Jackson. It is thread-safe.
 */
public final class JsonFieldReader {
  /** How deeply objects and lists may be nested. */
  public static final int MAX_DEPTH = 500;

  /**
   * How many values a record may have. Each takes far more memory than its text does, so the limit
   * is one for each KB of heap.
   */
  public static final int MAX_VALUES =
      (int)
          Math.min(
              Integer.MAX_VALUE - 1, Math.max(250_000, Runtime.getRuntime().maxMemory() >> 10));

  private static final JsonFactory FACTORY =
      new JsonFactoryBuilder()
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
          .streamReadConstraints(
              StreamReadConstraints.builder().maxStringLength(Integer.MAX_VALUE).build())
          .build();

  private final List<String> names;

  private final boolean isExact;
  private final boolean isFlat;

  /** The fast reader, or null while a thread uses it. */
  private final AtomicReference<@Nullable FlatJsonReader> idleFlatReader = new AtomicReference<>();

  private final Map<String, Integer> indexByName = new HashMap<>();
  private final Map<String, Integer> indexByFoldedName = new HashMap<>();

  /**
   * Creates a reader of plain values. If a field's exact key is absent, a key that differs only in
   * case or spacing is used.
   */
  public JsonFieldReader(List<String> names) {
    this(names, false);
  }

  /** Creates a reader of exact or plain values. */
  public JsonFieldReader(List<String> paths, boolean exactValues) {
    isExact = exactValues;
    names = List.copyOf(paths);
    isFlat =
        names.stream().noneMatch(path -> path.equals(FieldPaths.ALL) || FieldPaths.isNested(path))
            && Set.copyOf(names).size() == names.size();
    for (int i = 0; i < names.size(); i++) {
      indexByName.put(names.get(i), i);
      indexByFoldedName.put(Spelling.fold(names.get(i)), i);
    }
  }

  /**
   * Returns the values in the order of the names.
   *
   * @throws BadRecordException if the text is not one JSON object with at least one of the fields
   */
  public List<Object> parse(String text) {
    List<Object> simple = isFlat ? readFlat(text) : null;
    return simple == null
        ? parseFully(text)
        : isExact ? simple : PlainValueConverter.inPlace(simple);
  }

  private @Nullable List<Object> readFlat(String text) {
    FlatJsonReader reader = idleFlatReader.getAndSet(null);
    reader = reader == null ? new FlatJsonReader(names.size(), this::fieldIndexOf) : reader;
    List<Object> values = reader.read(text);
    idleFlatReader.setRelease(reader);
    return values;
  }

  private int fieldIndexOf(String key) {
    Integer index = indexByName.get(key);
    return index != null
        ? index
        : indexByFoldedName.containsKey(Spelling.fold(key))
            ? FlatJsonReader.AMBIGUOUS
            : FlatJsonReader.UNWANTED;
  }

  /** Parses with Jackson, without trying the fast path. */
  List<Object> parseFully(String text) {
    try (JsonParser json = FACTORY.createParser(text)) {
      if (json.nextToken() != JsonToken.START_OBJECT) {
        throw new BadRecordException("expected a JSON object");
      }
      ValueBuilder builder = new ValueBuilder(json);
      List<Object> values =
          isFlat
              ? pick(json, builder)
              : FieldSelection.pick(names, builder.object(1), "JSON object");
      if (json.nextToken() != null) {
        throw new BadRecordException("there is more after the JSON object");
      }
      return isExact ? values : PlainValueConverter.inPlace(values);
    } catch (JsonProcessingException e) {
      String where =
          e.getLocation() == null
              ? ""
              : " at "
                  + (e.getLocation().getLineNr() > 1
                      ? "its line " + e.getLocation().getLineNr() + ", "
                      : "")
                  + "column "
                  + e.getLocation().getColumnNr();
      throw new BadRecordException(
          "invalid JSON"
              + where
              + ": "
              + e.getOriginalMessage()
                  .replaceAll("(?s)\\s*\\(?(start marker at|for \\w+ starting at) \\[.*", ""));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Returns the exact value of a JSON object or array, or null if the text is not one. */
  public static @Nullable Object documentIn(String text) {
    try (JsonParser json = FACTORY.createParser(text)) {
      JsonToken first = json.nextToken();
      Object value =
          first != null && first.isStructStart() ? new ValueBuilder(json).value(0) : null;
      return json.nextToken() == null ? value : null;
    } catch (IOException e) {
      return null;
    }
  }

  /** Reads a top-level object, and builds only the values that are wanted. */
  private List<Object> pick(JsonParser json, ValueBuilder builder) throws IOException {
    @Nullable Object[] values = new Object[names.size()];
    Arrays.fill(values, Missing.KEY);
    boolean foundAny = false;
    // The exact key decides between loose ones, and it may come last.
    BitSet exact = new BitSet();
    BitSet ambiguous = new BitSet();
    for (String key = json.nextFieldName(); key != null; key = json.nextFieldName()) {
      json.nextToken();
      Integer index = indexByName.get(key);
      boolean isSame = index != null;
      if (index == null) {
        index = indexByFoldedName.get(Spelling.fold(key));
      }
      if (index == null) {
        json.skipChildren();
      } else if (isSame || values[index] instanceof Missing) {
        values[index] = builder.value(1);
        exact.set(index, isSame);
        foundAny = true;
      } else {
        ambiguous.set(index);
        json.skipChildren();
      }
    }
    ambiguous.andNot(exact);
    if (!ambiguous.isEmpty()) {
      throw FieldSelection.ambiguous(names.get(ambiguous.nextSetBit(0)));
    }
    if (!foundAny) {
      throw new BadRecordException("the JSON object has none of the fields " + names);
    }
    return new Values(values);
  }

  /** Builds the values of one record, within the limits. */
  private static final class ValueBuilder {
    private final JsonParser json;
    private int count;

    ValueBuilder(JsonParser json) {
      this.json = json;
    }

    @Nullable Object value(int depth) throws IOException {
      if (depth > MAX_DEPTH || ++count > MAX_VALUES) {
        throw new BadRecordException(
            "the JSON is over the limit of "
                + (depth > MAX_DEPTH
                    ? MAX_DEPTH + " levels"
                    : MAX_VALUES + " values, which grows with the heap (-Xmx)"));
      }
      return switch (json.currentToken()) {
        case START_OBJECT -> object(depth + 1);
        case START_ARRAY -> list(depth + 1);
        case VALUE_NUMBER_INT ->
            json.getNumberType() == JsonParser.NumberType.BIG_INTEGER
                ? json.getBigIntegerValue()
                : (Object) json.getLongValue();
        case VALUE_NUMBER_FLOAT -> new Numeral(json.getText());
        case VALUE_TRUE, VALUE_FALSE -> json.getBooleanValue();
        case VALUE_NULL -> null;
        default -> json.getText();
      };
    }

    Map<String, @Nullable Object> object(int depth) throws IOException {
      Map<String, @Nullable Object> map = new LinkedHashMap<>();
      for (String key = json.nextFieldName(); key != null; key = json.nextFieldName()) {
        json.nextToken();
        map.put(key, value(depth));
      }
      return map;
    }

    private List<@Nullable Object> list(int depth) throws IOException {
      List<@Nullable Object> list = new ArrayList<>();
      while (json.nextToken() != JsonToken.END_ARRAY) {
        list.add(value(depth));
      }
      return list;
    }
  }
}
