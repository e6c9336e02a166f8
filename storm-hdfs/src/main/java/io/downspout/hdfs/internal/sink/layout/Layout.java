package io.downspout.hdfs.internal.sink.layout;

import static java.util.Objects.requireNonNull;

import io.downspout.connector.BadRecordException;
import io.downspout.connector.internal.rows.RowBatch;
import io.downspout.connector.internal.value.FieldSelection;
import io.downspout.hdfs.bolt.format.RecordFormat;
import java.util.function.Function;
import org.apache.hadoop.conf.Configuration;
import org.apache.storm.tuple.Tuple;
import org.jspecify.annotations.Nullable;

/**
 * A file type, as two steps: from a tuple to a record's bytes, and from records to a file. Each
 * file bolt and each Trident state makes one when its task starts.
 *
 * @param formatter turns a tuple into a record's bytes, on the executor's thread
 * @param format turns those records into a file. The writer's thread calls it to append blocks.
 *     Several background threads may call it at once, to write whole files from the write-ahead
 *     log.
 * @param schemaOfBatch gives the schema for a {@linkplain RowBatch.Target#schema batch of rows}, on
 *     the executor's thread
 */
public record Layout(
    Formatter formatter, OutputFormat format, Function<String, Object> schemaOfBatch) {
  /** Refuses each batch, whose records then come again singly. */
  static final Function<String, Object> NO_BATCHES =
      schema -> {
        throw new BadRecordException("the format takes no batches");
      };

  /** Creates a layout that takes no batches. */
  public Layout(Formatter formatter, OutputFormat format) {
    this(formatter, format, NO_BATCHES);
  }

  /** Turns a tuple into a record. */
  public interface Formatter {
    /** Returns the record; an exception makes the tuple a dead letter. */
    FileRecord format(String partition, Tuple tuple);
  }

  /**
   * Returns the layout that concatenates a record format's bytes, compressed if a codec is given.
   */
  public static Layout text(RecordFormat format, @Nullable String codec, Configuration hadoop) {
    return new Layout(
        (partition, tuple) ->
            new FileRecord(
                partition,
                null,
                requireNonNull(format.format(tuple), "the record format returned null")),
        codec == null
            ? AppendableFormat.plain(format.terminator())
            : new CompressedFormat(codec, hadoop));
  }

  /** Returns the format, which the caller knows to be appendable. */
  public AppendableFormat appendableFormat() {
    return (AppendableFormat) format;
  }

  /**
   * Returns a layout that writes only the selected fields, or all fields if the selection is null.
   */
  public Layout selecting(@Nullable FieldSelection selection) {
    return selection == null
        ? this
        : new Layout(
            (partition, tuple) -> formatter.format(partition, selection.view(tuple)),
            format,
            schemaOfBatch);
  }
}
