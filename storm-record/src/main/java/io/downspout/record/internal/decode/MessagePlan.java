package io.downspout.record.internal.decode;

import io.downspout.connector.internal.model.Missing;
import io.downspout.connector.internal.rows.MessageBatch;
import io.downspout.connector.internal.value.FieldPaths;
import io.downspout.record.internal.row.FieldMapping;
import io.downspout.record.internal.row.ValueEncoder;
import io.downspout.record.internal.type.RowType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Turns the messages of one schema into rows. It traces each column and each of the partitioner's
 * fields back to a key of the message or to its metadata, and compiles a decoder from that. The
 * constructor {@linkplain Declined declines} all messages if the fields are beyond such a plan.
 */
final class MessagePlan {
  private final KeyPlan keys = new KeyPlan();
  private final DecoderContext context;
  private final RowAssembler row;
  private final RecordDecoder decoder;
  private final List<Consumer<List<Object>>> metadataUses = new ArrayList<>();

  /** Compiles the plan for messages of a type, or for JSON if that is null. */
  MessagePlan(
      @Nullable RowType source, RowType columns, FieldMapping mapping, DecoderContext context) {
    this.context = context;
    Declined.unless(!columns.isRecursive() && (source == null || !source.isRecursive()));
    row = new RowAssembler(columns, context.encoders, context.out);
    List<String> names = mapping.names();
    boolean takesAllKeys = names.contains(FieldPaths.ALL);
    for (String name : names) {
      if (!name.equals(FieldPaths.ALL)) {
        addField(name, mapping.locateName(name), columns);
      }
    }
    columns.names().stream()
        .filter(name -> takesAllKeys && !names.contains(name))
        .forEach(name -> keys.child(name).columns.add(columns.indexOf(name)));
    List<String> partitionFields = context.partitioning.fields();
    for (int i = 0; i < partitionFields.size(); i++) {
      addPartitionField(i, mapping.locate(partitionFields.get(i)));
    }
    RowTarget target = new RowTarget(columns, "", row, takesAllKeys);
    List<String> spoutPaths = mapping.source().fields().paths();
    if (source == null) {
      decoder = JsonObjectDecoder.ofMessages(keys, target, context, spoutPaths);
    } else {
      Declined.unless(
          spoutPaths.stream()
              .anyMatch(
                  path ->
                      path.equals(FieldPaths.ALL)
                          || FieldPaths.rootIn(source.names()::contains, path) != null));
      decoder = new AvroDecoder(source, keys, target, context);
    }
  }

  private void addField(String name, FieldMapping.Location location, RowType columns) {
    int column = columns.indexOf(name);
    if (location.metadata() < 0 && column < 0) {
      keys.at(location.path()).leftOutFields.add(name);
    } else if (location.metadata() < 0) {
      keys.at(location.path()).columns.add(column);
    } else if (column < 0) {
      Runnable counter = context.counterOf(name);
      useMetadata(
          location,
          value -> {
            if (Missing.asNull(value) != null) {
              counter.run();
            }
          });
    } else {
      ValueEncoder encoder = context.encoders.ofField(columns.fields().get(column), "");
      useMetadata(
          location,
          value -> {
            row.startField(column);
            encoder.encode(value, context.out);
            row.endField(column);
          });
    }
  }

  private void addPartitionField(int index, FieldMapping.Location location) {
    if (location.metadata() < 0) {
      keys.at(location.path()).partitionFields.add(index);
    } else {
      useMetadata(location, value -> context.partitionValues[index] = value);
    }
  }

  private void useMetadata(FieldMapping.Location location, Consumer<@Nullable Object> use) {
    metadataUses.add(
        metadata ->
            use.accept(FieldPaths.valueWithin(metadata.get(location.metadata()), location.path())));
  }

  /**
   * Appends a message's row, and sets the values for the partitioner. Any exception declines the
   * message.
   */
  void decode(MessageBatch messages, int index) {
    Arrays.fill(context.partitionValues, Missing.KEY);
    row.startRow();
    decoder.decode(
        messages.bytes(),
        messages.start(index) + messages.format(index).headerBytes(),
        messages.end(index));
    for (int i = 0; i < metadataUses.size(); i++) {
      metadataUses.get(i).accept(messages.metadata(index));
    }
    row.endRow();
  }

  void release() {
    decoder.release();
  }
}
