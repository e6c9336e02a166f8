package io.downspout.hdfs.internal.type;

import static java.util.Objects.requireNonNull;

import io.downspout.avro.internal.AvroTypes;
import io.downspout.connector.TimeSettings;
import io.downspout.connector.internal.rows.MessageDecoder;
import io.downspout.connector.internal.tuple.TridentTupleAdapter;
import io.downspout.connector.internal.tuple.TupleView;
import io.downspout.connector.internal.value.TimestampParser;
import io.downspout.hdfs.common.TemplatePartitioner;
import io.downspout.hdfs.internal.sink.layout.Columns;
import io.downspout.record.internal.decode.RowBatchDecoder;
import io.downspout.record.internal.row.FieldMapping;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.avro.Schema;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Tuple;
import org.jspecify.annotations.Nullable;

/**
 * What a spout needs in order to make a file bolt's rows in batches: the bolt's columns, fields,
 * partitions and time settings. {@link HdfsBoltType} creates it, the command line puts it into the
 * spout's configuration, and each of the spout's decoding threads makes a decoder of it.
 *
 * @param schema the fixed columns as the JSON of an Avro schema, or null if each record's type
 *     gives them
 * @param template the partition template
 */
record BatchDecoding(
    FieldMapping mapping, @Nullable String schema, String template, TimeSettings times)
    implements MessageDecoder.Factory {
  /** Whether batches are of use. For Avro that shows only with each writer's schema. */
  boolean isPossible() {
    return mapping.source().hasType()
        || RowBatchDecoder.canDecodeJson(mapping, typesOf(null).columns(), new Partitions());
  }

  @Override
  public MessageDecoder create() {
    return new RowBatchDecoder(mapping, this::typesOf, times, new Partitions());
  }

  private RowBatchDecoder.Types typesOf(@Nullable String sourceSchema) {
    Schema columns =
        schema == null
            ? Columns.forSource(requireNonNull(sourceSchema), mapping)
            : AvroTypes.parse(schema);
    return new RowBatchDecoder.Types(
        sourceSchema == null ? null : AvroTypes.rowOf(AvroTypes.parse(sourceSchema)),
        AvroTypes.rowOf(columns),
        schema == null ? columns.toString() : "");
  }

  /** Runs the bolt's own partitioner on a tuple that has only the template's fields. */
  private final class Partitions implements RowBatchDecoder.Partitioning {
    private final TemplatePartitioner partitioner =
        new TemplatePartitioner(template).withTimes(times);
    private final List<String> fields = partitioner.fields().stream().distinct().toList();
    private final List<Object> values = Arrays.asList(new Object[fields.size()]);
    private final Tuple tuple = new TupleView(TridentTupleAdapter.NONE, new Fields(fields), values);

    @Override
    public List<String> fields() {
      return fields;
    }

    /** A field that the template also uses with no pattern needs its text. */
    @Override
    public boolean takesParsedTime(int field) {
      String name = fields.get(field);
      return TimestampParser.of(times, name).startsWithRfc3339()
          && !Pattern.compile("\\{\\s*" + Pattern.quote(name) + "\\s*}").matcher(template).find();
    }

    @Override
    public String pathOf(@Nullable Object[] given) {
      for (int i = 0; i < given.length; i++) {
        values.set(i, given[i]);
      }
      return partitioner.getPartitionPath(tuple);
    }
  }
}
