package io.downspout.avro.internal;

import static java.util.Objects.requireNonNullElse;

import io.downspout.connector.format.PayloadFormat;
import io.downspout.connector.format.PayloadOptions;
import io.downspout.connector.internal.value.DataflowContext;
import io.downspout.connector.internal.value.FieldPaths;
import io.downspout.connector.option.Option;
import io.downspout.connector.option.Options;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Adds {@code format: connect} to the YAML short form of every spout that has payloads. The
 * connector kit finds it through the service loader, and calls it while a topology is built.
 */
public final class ConnectFormatProvider implements PayloadOptions.Provider {
  /** For the service loader. */
  public ConnectFormatProvider() {}

  @Override
  public String name() {
    return "connect";
  }

  @Override
  public List<Option<?>> options() {
    return List.of();
  }

  @Override
  public PayloadFormat create(
      Options options, @Nullable List<String> fields, @Nullable String destination) {
    if (destination != null) {
      throw new IllegalArgumentException("format connect can only be read; write json or avro");
    }
    DataflowContext dataflow = DataflowContext.of(options);
    return new ConnectPayload(
        requireNonNullElse(fields, List.of(FieldPaths.ALL)),
        dataflow.emitsExact(),
        dataflow.emitsType());
  }
}
