package io.downspout.mongodb.internal.document;

import com.mongodb.MongoClientSettings;
import io.downspout.connector.BadRecordException;
import io.downspout.connector.internal.model.Missing;
import io.downspout.connector.internal.value.Paths;
import java.math.BigDecimal;
import java.util.List;
import org.apache.storm.tuple.ITuple;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.bson.Document;
import org.bson.RawBsonDocument;
import org.bson.UuidRepresentation;
import org.bson.codecs.Codec;
import org.bson.codecs.configuration.CodecRegistries;
import org.bson.codecs.configuration.CodecRegistry;
import org.bson.conversions.Bson;
import org.jspecify.annotations.Nullable;

/** Makes documents, and turns them into BSON and back. */
public final class Documents {
  /** The field that identifies a document. */
  public static final String ID = "_id";

  /** MongoDB's own limit. The driver would refuse a whole batch for one document over it. */
  private static final int MAX_BYTES = 16 << 20;

  private static final CodecRegistry CODECS =
      CodecRegistries.withUuidRepresentation(
          MongoClientSettings.getDefaultCodecRegistry(), UuidRepresentation.STANDARD);
  private static final Codec<Document> DOCUMENT = CODECS.get(Document.class);

  private Documents() {}

  /** Returns a field's name, or throws if MongoDB would take it for an operator. */
  public static String checkName(String name) {
    if (name.startsWith("$")) {
      throw new IllegalArgumentException(
          "the field \"" + name + "\" starts with $, so MongoDB would take it for an operator");
    }
    return name;
  }

  /** Returns some fields of a tuple, less those that are missing. */
  public static Document of(ITuple tuple, List<String> fields) {
    Document document = new Document();
    for (String field : fields) {
      Object value = Paths.in(tuple, field);
      if (!Missing.KEY.equals(value)) {
        document.put(field, BsonValues.of(field, value, false));
      }
    }
    return document;
  }

  /**
   * Returns a field's value as it is stored. With {@code extended}, Extended JSON stands for its
   * types.
   */
  public static @Nullable Object storable(String field, @Nullable Object value, boolean extended) {
    return BsonValues.of(field, value, extended);
  }

  /**
   * Returns the condition that a field holds exactly a {@linkplain #storable stored} value. Plain
   * equality with null would match a missing field too.
   */
  public static Object equalTo(@Nullable Object stored) {
    return stored == null
        ? new Document("$type", "null")
        : stored instanceof String || stored instanceof Number
            ? stored
            : new Document("$eq", stored);
  }

  public static BsonDocument tree(Bson given) {
    return given.toBsonDocument(BsonDocument.class, CODECS);
  }

  public static RawBsonDocument raw(Bson given) {
    RawBsonDocument raw =
        given instanceof Document document
            ? new RawBsonDocument(document, DOCUMENT)
            : new RawBsonDocument(tree(given), CODECS.get(BsonDocument.class));
    if (sizeOf(raw) > MAX_BYTES) {
      throw new BadRecordException(
          "the document has " + sizeOf(raw) + " bytes, over MongoDB's limit of " + MAX_BYTES);
    }
    return raw;
  }

  public static int sizeOf(RawBsonDocument document) {
    return document.getByteBuffer().remaining();
  }

  /** Returns a copy that its receiver may change. */
  public static Document decode(RawBsonDocument document) {
    return document.decode(DOCUMENT);
  }

  /**
   * Returns what stands for a value in a hash table, if MongoDB's equality for it is simple;
   * otherwise null.
   */
  public static @Nullable Object identity(BsonValue value) {
    return switch (value.getBsonType()) {
      case STRING, OBJECT_ID, BOOLEAN, DATE_TIME, BINARY -> value;
      case INT32, INT64 -> BigDecimal.valueOf(value.asNumber().longValue()).stripTrailingZeros();
      case DOUBLE ->
          Double.isFinite(value.asDouble().getValue())
              ? new BigDecimal(value.asDouble().getValue()).stripTrailingZeros()
              : null;
      case DECIMAL128 ->
          value.asDecimal128().getValue().isFinite()
              ? new BigDecimal(value.asDecimal128().getValue().toString()).stripTrailingZeros()
              : null;
      default -> null;
    };
  }
}
