package io.downspout.hdfs.internal.sink.layout;

import io.downspout.avro.internal.AvroBinaryCodec;
import io.downspout.avro.internal.AvroTypes;
import io.downspout.connector.BadRecordException;
import io.downspout.connector.TimeSettings;
import io.downspout.connector.internal.origin.OriginReader;
import io.downspout.connector.internal.support.LruCache;
import io.downspout.connector.internal.value.FieldSelection;
import io.downspout.record.internal.row.FieldMapping;
import io.downspout.record.internal.row.LeftOutKeyLog;
import io.downspout.record.internal.row.LeftOutKeys;
import io.downspout.record.internal.row.RowEncoder;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericRecord;
import org.apache.storm.tuple.Tuple;
import org.jspecify.annotations.Nullable;

/**
 * How a bolt makes rows of its tuples, for Avro and Parquet. With neither a schema nor a mapping,
 * each tuple has an Avro record in its first field.
 *
 * @param schema the columns, if the user has fixed them
 * @param mapping how to derive the columns from each record's own type, if they are not fixed
 */
public record Columns(
    @Nullable Schema schema,
    @Nullable FieldMapping mapping,
    TimeSettings times,
    LeftOutKeys leftOut) {
  /** The bolt's setting that holds its serialized mapping. */
  public static final String MAPPING_SETTING = "downspout.source.columns";

  private static final int MAX_SCHEMAS = 1000;

  /** Creates fixed columns whose left-out keys are only logged. */
  public Columns(@Nullable Schema schema, TimeSettings times) {
    this(schema, null, times, LeftOutKeyLog.uncounted("files"));
  }

  /** Whether rows are converted from values, so that each decimal is known to fit its precision. */
  boolean converts() {
    return schema != null || mapping != null;
  }

  /** Returns the columns for the records of a source's schema. */
  public static Schema forSource(String sourceSchema, FieldMapping mapping) {
    Schema source = AvroTypes.parse(sourceSchema);
    return mapping.isWholeRecord()
        ? source
        : AvroTypes.schemaOf(mapping.columnsFor(AvroTypes.rowOf(source)));
  }

  /**
   * Returns a layout that encodes tuples as rows. Its formatter is for one thread.
   *
   * @param check throws a {@link BadRecordException} if the format cannot store a source's columns
   */
  public Layout layout(OutputFormat format, Consumer<Schema> check) {
    if (schema != null) {
      RowEncoder rows = new RowEncoder(AvroTypes.rowOf(schema), times, leftOut);
      return new Layout(
          (partition, tuple) -> new FileRecord(partition, schema, rows.encode(tuple)),
          format,
          text -> schema);
    }
    if (mapping == null) {
      return new Layout(new GenericRecordFormatter(), format);
    }
    LruCache<String, Schema> parsed = new LruCache<>(MAX_SCHEMAS);
    Function<String, Schema> schemaOf =
        text ->
            parsed.get(
                text,
                key -> {
                  Schema columns = AvroTypes.parse(text);
                  check.accept(columns);
                  return columns;
                });
    return new Layout(new SourceTypeFormatter(mapping, schemaOf), format, schemaOf::apply);
  }

  /** Returns a formatter whose rows are not meant for any file. */
  public Layout.Formatter previewFormatter() {
    return layout(AppendableFormat.plain(new byte[0]), columns -> {}).formatter();
  }

  /** Encodes each tuple by the type that its spout has passed on. */
  private final class SourceTypeFormatter implements Layout.Formatter {
    private record Prepared(Schema columns, RowEncoder rows) {}

    private final FieldMapping fields;
    private final Function<String, Schema> schemaOf;
    private final LruCache<String, Prepared> bySource = new LruCache<>(MAX_SCHEMAS);
    private @Nullable String lastType;

    SourceTypeFormatter(FieldMapping fields, Function<String, Schema> schemaOf) {
      this.fields = fields;
      this.schemaOf = schemaOf;
    }

    @Override
    public FileRecord format(String partition, Tuple tuple) {
      // A tombstone has no type of its own.
      String own = OriginReader.typeOf(tuple);
      lastType = own == null ? lastType : own;
      if (lastType == null) {
        throw new BadRecordException(
            "the record has no type, and no record before it had one; give the bolt columns");
      }
      Prepared prepared = bySource.get(lastType, this::prepare);
      FieldSelection selection = fields.selection();
      return new FileRecord(
          partition,
          prepared.columns,
          prepared.rows.encode(selection == null ? tuple : selection.view(tuple)));
    }

    private Prepared prepare(String sourceSchema) {
      Schema columns = schemaOf.apply(forSource(sourceSchema, fields).toString());
      return new Prepared(columns, new RowEncoder(AvroTypes.rowOf(columns), times, leftOut));
    }
  }

  /** Encodes the Avro record in each tuple's first field. */
  private static final class GenericRecordFormatter implements Layout.Formatter {
    private final AvroBinaryCodec binary = new AvroBinaryCodec(null);
    private @Nullable Schema lastGiven;

    /**
     * The first of the latest schemas that were equal. Reusing that object makes later comparisons
     * quick.
     */
    private @Nullable Schema canonical;

    @Override
    @SuppressWarnings("ReferenceEquality")
    public FileRecord format(String partition, Tuple tuple) {
      Object value = tuple.getValue(0);
      if (!(value instanceof GenericRecord record)) {
        throw new BadRecordException(
            "the first field is "
                + (value == null ? "null" : "a " + value.getClass().getName())
                + ", not a GenericRecord; use withSchema to write named fields");
      }
      if (record.getSchema() != lastGiven || canonical == null) {
        lastGiven = record.getSchema();
        canonical = canonical != null && canonical.equals(lastGiven) ? canonical : lastGiven;
      }
      return new FileRecord(partition, canonical, binary.encode(new byte[0], canonical, record));
    }
  }
}
