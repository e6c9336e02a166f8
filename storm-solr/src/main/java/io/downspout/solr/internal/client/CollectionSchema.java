package io.downspout.solr.internal.client;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toCollection;

import io.downspout.connector.BadRecordException;
import io.downspout.connector.internal.model.Numbers;
import io.downspout.connector.internal.support.LruCache;
import io.downspout.connector.internal.timing.IntervalTimer;
import io.downspout.connector.internal.value.TimestampParser;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.solr.client.solrj.SolrClient;
import org.apache.solr.client.solrj.SolrServerException;
import org.apache.solr.client.solrj.request.schema.SchemaRequest;
import org.apache.solr.client.solrj.response.schema.SchemaRepresentation;
import org.apache.solr.common.SolrException;
import org.apache.solr.common.SolrInputDocument;
import org.apache.solr.common.SolrInputField;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The sink's cached copy of its collection's schema: the unique key, and the type of each field. It
 * is used to drop blank values, and to detect values that Solr would silently change. Each {@code
 * SolrSink} has one, refreshes it before a batch, and uses it only on its own thread.
 */
public final class CollectionSchema {
  private static final Logger LOG = LoggerFactory.getLogger(CollectionSchema.class);
  private static final Pattern BOOLEAN_TEXT = Pattern.compile("(?i)true|false|[tf01]");
  private static final Pattern FINER_THAN_MILLIS =
      Pattern.compile(".*:\\d\\d\\.\\d{3}\\d*[1-9]\\d*Z");

  private static final TimestampParser IN_UTC = new TimestampParser(ZoneOffset.UTC, null);
  private static final TimestampParser IN_ANOTHER_ZONE =
      new TimestampParser(ZoneOffset.ofHours(1), null);

  /** Matches the classes of the field types that cannot hold text. */
  private static final Pattern NON_TEXT_TYPE =
      Pattern.compile(
          "(Bool|Int|Long|Float|Double|Date|DateRange|UUID|Enum|Currency|LatLon|Spatial|BBox|DenseVector)\\w*|Type");

  private final IntervalTimer refresh = new IntervalTimer(Duration.ofSeconds(30));

  /**
   * The class of each field's type, such as {@code IntField}, by the field's name or dynamic
   * pattern.
   */
  private final Map<String, String> classes = new HashMap<>();

  /** The class that each field name in a document has resolved to. */
  private LruCache<String, String> resolvedClasses = new LruCache<>(0);

  private String uniqueKey = "id";
  private boolean hasRead;

  /**
   * Reads the schema, at most every 30 seconds. If the user may not read it, no field types are
   * known and no values are checked against them.
   */
  public void refreshIfDue(SolrClient client, String collection)
      throws IOException, SolrServerException {
    if (hasRead && !refresh.elapsed()) {
      return;
    }
    try {
      SchemaRepresentation schema =
          new SchemaRequest().process(client, collection).getSchemaRepresentation();
      Map<Object, String> types = new HashMap<>();
      schema
          .getFieldTypes()
          .forEach(
              type ->
                  types.put(
                      type.getAttributes().get("name"),
                      String.valueOf(type.getAttributes().get("class"))));
      classes.clear();
      Stream.concat(schema.getFields().stream(), schema.getDynamicFields().stream())
          .forEach(
              field ->
                  classes.put(
                      String.valueOf(field.get("name")),
                      types
                          .getOrDefault(field.get("type"), "")
                          .replaceAll(".*\\.|Trie|Point", "")));
      resolvedClasses = new LruCache<>(10_000);
      uniqueKey = requireNonNullElse(schema.getUniqueKey(), "id");
    } catch (SolrException e) {
      // Only a failure of the first read is an outage. Later, the last schema stays in use until
      // the server recovers.
      if (!hasRead && (e.code() >= 500 || e.code() == 429)) {
        throw e;
      }
      if (!hasRead) {
        LOG.warn(
            "The schema of {} cannot be read, so Solr may round or retype values that do not fit"
                + " their fields",
            collection);
      }
    }
    hasRead = true;
  }

  /** Returns the field that identifies a document; {@code id} if that is not known. */
  public String uniqueKey() {
    return uniqueKey;
  }

  /** Whether the schema declares a field of exactly this name. */
  public boolean declares(String field) {
    return classes.containsKey(field);
  }

  /**
   * Whether a value is blank text for a field that cannot hold text, and so should be left out.
   * Solr would read it as false, generate a UUID, or refuse the document.
   */
  public boolean isBlankInNonTextField(String field, @Nullable Object value) {
    return value instanceof String text
        && text.isBlank()
        && !field.equals(uniqueKey)
        && NON_TEXT_TYPE.matcher(resolvedClasses.get(field, this::classOf)).matches();
  }

  /**
   * Removes the {@linkplain #isBlankInNonTextField blank values of non-text fields} from a
   * document.
   */
  public void dropBlanks(SolrInputDocument document) {
    for (Iterator<SolrInputField> fields = document.iterator(); fields.hasNext(); ) {
      SolrInputField field = fields.next();
      if (isBlankInNonTextField(field.getName(), field.getValue())) {
        fields.remove();
      } else if (field.getValue() instanceof Collection<?> items
          && items.stream().anyMatch(item -> isBlankInNonTextField(field.getName(), item))) {
        field.setValue(
            items.stream()
                .filter(item -> !isBlankInNonTextField(field.getName(), item))
                .collect(toCollection(ArrayList::new)));
      }
    }
  }

  /**
   * Spells the times in date fields as Solr needs them, in UTC. It takes no offset and no Unix
   * time.
   */
  public void normalizeDates(SolrInputDocument document) {
    for (SolrInputField field : document) {
      if (resolvedClasses.get(field.getName(), this::classOf).equals("DateField")) {
        field.setValue(
            field.getValue() instanceof Collection<?> items
                ? items.stream().map(CollectionSchema::inUtc).collect(toCollection(ArrayList::new))
                : inUtc(field.getValue()));
      }
    }
  }

  /** A value that names no instant by itself is left to Solr, which may know it, as it does NOW. */
  private static @Nullable Object inUtc(@Nullable Object value) {
    if (!(value instanceof String || value instanceof Number)) {
      return value;
    }
    try {
      Instant time = IN_UTC.read(value);
      return time.equals(IN_ANOTHER_ZONE.read(value)) ? time.toString() : value;
    } catch (BadRecordException e) {
      return value;
    }
  }

  /**
   * Returns the reason to reject a document that Solr would silently change, or null if there is
   * none. Solr reads any unknown word as false, truncates a date to milliseconds, rounds a float,
   * and keeps only one of all documents with a blank key.
   */
  public @Nullable String findViolation(SolrInputDocument document) {
    for (SolrInputField field : document) {
      String type = resolvedClasses.get(field.getName(), this::classOf);
      for (Object value : field) {
        // A blank key is allowed in a UUID field, because Solr generates a UUID for it.
        if (field.getName().equals(uniqueKey)
            && value instanceof String text
            && text.isBlank()
            && !type.equals("UUIDField")) {
          return "the field " + uniqueKey + " is blank, so it cannot be the id";
        }
        if (!fits(value, type)) {
          return "field " + field.getName() + ": " + value + " does not fit " + "a " + type;
        }
      }
    }
    return null;
  }

  /**
   * Returns the class of a field's type, or an empty string if it is unknown. As in Solr, a
   * declared field wins over dynamic patterns, and a longer pattern over a shorter one.
   */
  private String classOf(String name) {
    return classes.containsKey(name)
        ? classes.get(name)
        : classes.keySet().stream()
            .filter(
                pattern ->
                    pattern.startsWith("*")
                        ? name.endsWith(pattern.substring(1))
                        : pattern.endsWith("*") && name.startsWith(pattern.replace("*", "")))
            .max(Comparator.comparingInt(String::length))
            .map(classes::get)
            .orElse("");
  }

  private static boolean fits(Object value, String type) {
    try {
      return switch (type) {
        case "BoolField" -> BOOLEAN_TEXT.matcher(value.toString()).matches();
        case "DateField" -> !FINER_THAN_MILLIS.matcher(value.toString()).matches();
        case "FloatField" -> Numbers.toFloat(value) != null;
        case "DoubleField" -> Numbers.toDouble(value) != null;
        default -> true;
      };
    } catch (NumberFormatException e) {
      // The value is not a number at all. Solr will refuse it with its own message.
      return true;
    }
  }
}
