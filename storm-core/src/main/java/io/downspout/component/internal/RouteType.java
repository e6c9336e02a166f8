package io.downspout.component.internal;

import static java.util.Objects.requireNonNull;

import io.downspout.connector.BadRecordException;
import io.downspout.connector.DeadLetters;
import io.downspout.connector.internal.builtin.BuiltInType;
import io.downspout.connector.internal.builtin.FieldOptions;
import io.downspout.connector.internal.builtin.MappingBolt;
import io.downspout.connector.internal.value.DataflowContext;
import io.downspout.connector.internal.value.FieldPaths;
import io.downspout.connector.internal.value.FieldSelection;
import io.downspout.connector.option.Option;
import io.downspout.connector.option.OptionException;
import io.downspout.connector.option.Options;
import io.downspout.connector.option.ValueType;
import java.util.List;
import java.util.stream.Stream;
import org.apache.storm.topology.IComponent;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Values;

/**
 * Declares {@code type: route} for YAML topologies that name a component by {@code type} and {@code
 * with} (the short form). That bolt emits each record on the stream that one of the record's fields
 * names.
 *
 * <p>The command line calls this class while it builds the topology. The function that is given to
 * {@link MappingBolt} runs later, on the executor's thread.
 */
public final class RouteType implements BuiltInType {
  private static final Option<String> FIELD =
      Option.required("field", ValueType.TEXT, "The field whose value chooses the stream.");
  private static final Option<List<String>> STREAMS =
      Option.required("streams", ValueType.NAMES, "The values. Each has a stream of its own name.");
  private static final Option<String> OTHERWISE =
      Option.optional(
          "otherwise",
          ValueType.TEXT,
          "The stream for other values. Default: they are dead letters.");
  private static final Option<FieldSelection> FIELDS =
      Option.optional("fields", FieldOptions.SELECTION, "The fields to pass on. Default: all.");

  /** For the service loader. */
  public RouteType() {}

  @Override
  public List<String> names() {
    return List.of("route");
  }

  @Override
  public Role role() {
    return Role.BOLT;
  }

  @Override
  public String summary() {
    return "Sends each record to the stream that a field names.";
  }

  @Override
  public List<Option<?>> options() {
    return List.of(FIELD, STREAMS, OTHERWISE, FIELDS);
  }

  @Override
  public IComponent create(Options options) {
    String field = requireNonNull(options.inputField(FIELD));
    List<String> named = options.get(STREAMS);
    String otherwise = options.find(OTHERWISE);
    List<String> streams =
        Stream.concat(named.stream(), Stream.ofNullable(otherwise)).distinct().toList();
    if (streams.stream()
        .anyMatch(stream -> stream.equals(DeadLetters.STREAM) || stream.startsWith("__"))) {
      throw new OptionException(
          STREAMS, "a stream cannot be named " + DeadLetters.STREAM + ", or start with __");
    }
    FieldSelection fields = FieldOptions.chosen(options, FIELDS);
    return new MappingBolt(
        DataflowContext.of(options),
        streams,
        new Fields(fields.names()),
        tuple -> {
          Object value = FieldPaths.orNull(tuple, field);
          String stream =
              value != null && named.contains(value.toString()) ? value.toString() : otherwise;
          if (stream == null) {
            throw new BadRecordException("the field " + field + " is none of " + named);
          }
          return new MappingBolt.Output(stream, List.of(new Values(fields.from(tuple).toArray())));
        });
  }

  @Override
  public boolean keepsRecords(Options options) {
    return options.find(FIELDS) == null;
  }
}
