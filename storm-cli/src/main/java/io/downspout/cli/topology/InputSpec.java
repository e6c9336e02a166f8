package io.downspout.cli.topology;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.downspout.cli.flux.BeanFactory;
import io.downspout.cli.yaml.FileLocation;
import io.downspout.cli.yaml.ProblemCollector;
import io.downspout.cli.yaml.YamlSection;
import io.downspout.cli.yaml.YamlValue;
import io.downspout.connector.internal.builtin.PathGrouping;
import io.downspout.connector.option.ValueType;
import java.util.List;
import org.apache.storm.Thrift;
import org.apache.storm.generated.Grouping;
import org.apache.storm.generated.StreamInfo;
import org.apache.storm.grouping.CustomStreamGrouping;
import org.apache.storm.utils.Utils;
import org.jspecify.annotations.Nullable;

/**
 * A stream that a bolt subscribes to, with its grouping. It is parsed from the bolt's {@code from},
 * or from an entry in Flux's list of streams.
 *
 * @param fields the fields that the grouping uses
 */
record InputSpec(
    FileLocation location, String source, String stream, List<String> fields, Grouping grouping) {
  private static final List<String> FROM_KEYS = List.of("id", "stream", "by");
  private static final List<String> GROUPING_KEYS =
      List.of("type", "streamId", "args", "customClass");
  private static final ValueType<String> TYPES =
      ValueType.oneOf(
          "SHUFFLE", "FIELDS", "ALL", "GLOBAL", "NONE", "LOCAL_OR_SHUFFLE", "DIRECT", "CUSTOM");

  /** Parses one entry of a bolt's {@code from}, or reports the error and returns null. */
  static @Nullable InputSpec parseFrom(YamlValue from, ProblemCollector problems) {
    if (from instanceof YamlValue.Scalar source) {
      return new InputSpec(
          from.location(),
          source.text(),
          Utils.DEFAULT_STREAM_ID,
          List.of(),
          Thrift.prepareShuffleGrouping());
    }
    YamlSection section = new YamlSection(from, "from", FROM_KEYS, problems);
    String source = section.required("id", ValueType.TEXT);
    String stream =
        requireNonNullElse(section.optional("stream", ValueType.TEXT), Utils.DEFAULT_STREAM_ID);
    List<String> by = requireNonNullElse(section.optional("by", ValueType.NAMES), List.of());
    return source == null
        ? null
        : new InputSpec(
            from.location(),
            source,
            stream,
            by,
            by.isEmpty() ? Thrift.prepareShuffleGrouping() : Grouping.fields(by));
  }

  /** Parses an entry under {@code streams}, or reports the error and returns null. */
  static @Nullable InputSpec stream(
      YamlSection entry, BeanFactory beans, ProblemCollector problems) {
    String source = entry.required("from", ValueType.TEXT);
    YamlValue given = entry.get("grouping");
    if (given == null) {
      return source == null ? null : parseFrom(requireNonNull(entry.get("from")), problems);
    }
    YamlSection section = new YamlSection(given, "a grouping", GROUPING_KEYS, problems);
    String type = section.required("type", TYPES);
    String stream =
        requireNonNullElse(section.optional("streamId", ValueType.TEXT), Utils.DEFAULT_STREAM_ID);
    List<String> fields =
        "FIELDS".equals(type)
            ? requireNonNullElse(section.required("args", ValueType.NAMES), List.of())
            : List.of();
    Grouping grouping =
        switch (requireNonNullElse(type, "SHUFFLE")) {
          case "FIELDS", "GLOBAL" -> Grouping.fields(fields);
          case "ALL" -> Thrift.prepareAllGrouping();
          case "NONE" -> Thrift.prepareNoneGrouping();
          case "LOCAL_OR_SHUFFLE" -> Thrift.prepareLocalOrShuffleGrouping();
          case "DIRECT" -> Thrift.prepareDirectGrouping();
          case "CUSTOM" ->
              requireNonNullElse(custom(section, beans, problems), Thrift.prepareShuffleGrouping());
          default -> Thrift.prepareShuffleGrouping();
        };
    return source == null ? null : new InputSpec(entry.location, source, stream, fields, grouping);
  }

  private static @Nullable Grouping custom(
      YamlSection section, BeanFactory beans, ProblemCollector problems) {
    YamlValue value = section.get("customClass");
    if (value == null) {
      problems.add(section.location, "a CUSTOM grouping needs \"customClass\"");
      return null;
    }
    CustomStreamGrouping custom =
        beans.create(
            new YamlSection(value, "customClass", BeanFactory.KEYS, problems),
            CustomStreamGrouping.class);
    return custom == null
        ? null
        : beans.callReportingErrors(
            value.location(), () -> Thrift.prepareCustomStreamGrouping(custom));
  }

  /**
   * Returns this input with a {@link PathGrouping} if it groups by a path into a field. Storm
   * groups only by whole fields.
   */
  InputSpec withPathGrouping(@Nullable StreamInfo declared) {
    return declared == null || declared.get_output_fields().containsAll(fields)
        ? this
        : new InputSpec(
            location,
            source,
            stream,
            fields,
            Thrift.prepareCustomStreamGrouping(new PathGrouping(fields)));
  }

  /** Whether any of the bolt's tasks may get a tuple. */
  boolean isShuffled() {
    return grouping.is_set_shuffle()
        || grouping.is_set_local_or_shuffle()
        || grouping.is_set_none();
  }
}
