package io.downspout.solr.internal.client;

import io.downspout.connector.internal.model.Missing;
import io.downspout.connector.internal.model.Numeral;
import io.downspout.connector.internal.model.ValueKind;
import io.downspout.connector.internal.value.Utf8;
import java.util.Collection;
import java.util.Date;
import java.util.Map;
import org.apache.solr.common.SolrInputDocument;
import org.jspecify.annotations.Nullable;

/**
 * Stateless functions that put a tuple's values into a {@link SolrInputDocument}, and that inspect
 * such documents. The mappers and the sink share them.
 */
public final class InputDocuments {
  /**
   * The limit up to which every numeric field type, including a float, holds all whole numbers
   * exactly.
   */
  private static final long MAX_EXACT_IN_EVERY_TYPE = 1 << 24;

  private InputDocuments() {}

  /**
   * Sets a field of a document. Solr has no null, so a null or missing value leaves the field out.
   */
  public static void put(SolrInputDocument document, String name, @Nullable Object value) {
    if (value != null && ValueKind.of(value) == ValueKind.LIST) {
      ValueKind.items(value).stream()
          .filter(item -> Missing.asNull(item) != null)
          .forEach(item -> document.addField(name, toSolrValue(item)));
    } else if (value != null && !(value instanceof Missing)) {
      document.setField(name, toSolrValue(value));
    }
  }

  /**
   * Converts a value to a type that Solr stores unchanged, which for most values is text. Solr
   * would read a map as an update operator, and SolrJ prefixes any value of an unknown type with
   * its class name. Solr truncates a number to fit its field, but refuses text that does not fit.
   * So a number is sent as a number only if it fits every numeric field type.
   */
  private static Object toSolrValue(Object value) {
    return switch (ValueKind.of(value)) {
      case BOOLEAN -> value;
      case INT, LONG, FLOAT, DOUBLE ->
          fitsEveryNumericType((Number) value) ? value : Utf8.textOf(value);
      case NUMERAL ->
          fitsEveryNumericType((Number) value)
              ? (Object) ((Number) value).doubleValue()
              : value.toString();
      case BYTES -> ValueKind.bytes(value);
      case DATE -> ValueKind.temporal(value) + "T00:00:00Z";
      case TIME, TIMESTAMP, LOCAL_TIMESTAMP ->
          value.getClass() == Date.class ? value : Utf8.textOf(ValueKind.temporal(value));
      case NULL, BIG_INTEGER, DECIMAL, TEXT, LIST, MAP, OTHER -> Utf8.checked(Utf8.textOf(value));
    };
  }

  /**
   * Whether a number is whole, and small enough for every numeric field type to hold it exactly.
   */
  static boolean fitsEveryNumericType(Number number) {
    double value = number.doubleValue();
    return Math.abs(value) <= MAX_EXACT_IN_EVERY_TYPE
        && value == Math.rint(value)
        && (!(number instanceof Numeral digits) || digits.plain() instanceof Double);
  }

  /** Estimates the size in bytes of a document, a collection or a single value. */
  public static long sizeOf(@Nullable Object value) {
    if (value instanceof SolrInputDocument document) {
      long size = sizeOf(document.getChildDocuments());
      for (org.apache.solr.common.SolrInputField field : document) {
        size += field.getName().length() + sizeOf(field.getValue());
      }
      return size;
    }
    if (value instanceof Collection<?> items) {
      return items.stream().mapToLong(InputDocuments::sizeOf).sum();
    }
    if (value instanceof Map<?, ?> map) {
      return sizeOf(map.values());
    }
    return value instanceof CharSequence text
        ? text.length()
        : value instanceof byte[] bytes ? bytes.length : 8;
  }

  /**
   * Whether sending a document twice has the same effect as sending it once. That is not so with a
   * version, or with an atomic {@code inc} or {@code add}.
   */
  public static boolean isIdempotent(SolrInputDocument document) {
    for (org.apache.solr.common.SolrInputField field : document) {
      if (field.getName().equals("_version_")
          || (field.getValue() instanceof Map<?, ?> operation
              && !(operation instanceof SolrInputDocument)
              && (operation.containsKey("inc") || operation.containsKey("add")))) {
        return false;
      }
    }
    return true;
  }
}
