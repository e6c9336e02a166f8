package io.downspout.record.internal.decode;

import static java.util.Objects.requireNonNullElse;

import io.downspout.connector.TimeSettings;
import io.downspout.connector.internal.rows.MessageBatch;
import io.downspout.connector.internal.rows.MessageDecoder;
import io.downspout.connector.internal.rows.RawMessage;
import io.downspout.connector.internal.rows.RowBatch;
import io.downspout.connector.internal.support.LruCache;
import io.downspout.record.internal.row.FieldMapping;
import io.downspout.record.internal.type.RowType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Decodes batches of JSON or Avro messages into a file bolt's rows, and finds each row's partition.
 * It compiles a {@link MessagePlan} for each schema that it meets. A spout has one for each of its
 * decoding threads.
 */
public final class RowBatchDecoder implements MessageDecoder {
  private static final int MAX_SCHEMAS = 100;

  /** The bolt's partitioner. */
  public interface Partitioning {
    /** Returns the paths into the spout's tuple that it reads. */
    List<String> fields();

    /** Whether the field with an index may be given the time that its RFC 3339 text stands for. */
    boolean takesParsedTime(int field);

    /** Returns the partition for a value of each field, or throws if the record is bad. */
    String pathOf(@Nullable Object[] values);
  }

  /**
   * The types for the messages of one schema.
   *
   * @param source the messages' type, or null for JSON
   * @param schema what {@link RowBatch.Target#schema} says of the columns
   */
  public record Types(@Nullable RowType source, RowType columns, String schema) {}

  /** A plan, with the index in the current batch of each partition's file. */
  private record Compiled(MessagePlan plan, String schema, Map<String, Integer> files) {}

  private final FieldMapping mapping;
  private final Function<@Nullable String, Types> typesOf;
  private final DecoderContext context;
  private final LruCache<String, Optional<Compiled>> plans = new LruCache<>(MAX_SCHEMAS);
  private final List<Compiled> usedPlans = new ArrayList<>();
  private final List<RowBatch.Target> files = new ArrayList<>();
  private RawMessage.@Nullable Format lastFormat;
  private @Nullable Compiled lastPlan;
  private int[] ends = {};
  private int[] fileOfRow = {};

  /**
   * Creates a decoder.
   *
   * @param typesOf gives the types for a {@linkplain RawMessage.Format#schema schema}. If it
   *     throws, those messages are declined
   */
  public RowBatchDecoder(
      FieldMapping mapping,
      Function<@Nullable String, Types> typesOf,
      TimeSettings times,
      Partitioning partitioning) {
    this.mapping = mapping;
    this.typesOf = typesOf;
    context = new DecoderContext(times, partitioning);
  }

  @Override
  public @Nullable RowBatch decode(MessageBatch messages, int from) {
    if (ends.length < messages.size()) {
      ends = new int[messages.size()];
      fileOfRow = new int[messages.size()];
    }
    context.leftOutCount = 0;
    int count = 0;
    while (from + count < messages.size() && addRow(messages, from + count, count)) {
      count++;
    }
    RowBatch rows =
        count == 0
            ? null
            : new RowBatch(
                messages.positions(from, from + count),
                context.out.take(),
                Arrays.copyOf(ends, count),
                Arrays.copyOf(fileOfRow, count),
                List.copyOf(files),
                context.leftOutCount,
                context.takeNewPaths());
    for (Compiled used : usedPlans) {
      used.plan.release();
      used.files.clear();
    }
    usedPlans.clear();
    files.clear();
    context.out.clear();
    lastFormat = null;
    return rows;
  }

  private boolean addRow(MessageBatch messages, int index, int row) {
    Compiled compiled = planFor(messages.format(index));
    if (compiled == null) {
      return false;
    }
    int size = context.out.size();
    long leftOut = context.leftOutCount;
    int newPaths = context.newPathCount();
    String partition;
    try {
      compiled.plan.decode(messages, index);
      partition = context.partitioning.pathOf(context.partitionValues);
    } catch (RuntimeException e) {
      // The general path reads the message again, and says what is wrong with it, if anything is.
      context.out.truncate(size);
      context.leftOutCount = leftOut;
      context.forgetNewPaths(newPaths);
      return false;
    }
    Integer file = compiled.files.get(partition);
    if (file == null) {
      file = files.size();
      compiled.files.put(partition, file);
      files.add(new RowBatch.Target(partition, compiled.schema));
    }
    fileOfRow[row] = file;
    ends[row] = context.out.size();
    return true;
  }

  @SuppressWarnings("ReferenceEquality")
  private @Nullable Compiled planFor(RawMessage.Format format) {
    if (format != lastFormat) {
      lastFormat = format;
      lastPlan =
          plans.get(requireNonNullElse(format.schema(), ""), key -> compile(format)).orElse(null);
      if (lastPlan != null && lastPlan.files.isEmpty()) {
        usedPlans.add(lastPlan);
      }
    }
    return lastPlan;
  }

  private Optional<Compiled> compile(RawMessage.Format format) {
    try {
      Types types = typesOf.apply(format.schema());
      return Optional.of(
          new Compiled(
              new MessagePlan(types.source, types.columns, mapping, context),
              types.schema,
              new HashMap<>()));
    } catch (RuntimeException e) {
      return Optional.empty();
    }
  }

  /** Whether a plan can be made for JSON messages, so that batches are of use. */
  public static boolean canDecodeJson(
      FieldMapping mapping, RowType columns, Partitioning partitioning) {
    try {
      new MessagePlan(
          null, columns, mapping, new DecoderContext(TimeSettings.DEFAULT, partitioning));
      return true;
    } catch (Declined e) {
      return false;
    }
  }
}
