package io.downspout.hdfs.internal.sink.layout;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.downspout.connector.internal.cache.Recent;
import java.nio.ByteBuffer;
import org.apache.avro.NameValidator;
import org.apache.avro.Schema;

/** A format whose records are in Avro's binary form, and whose kinds are their schemas. */
abstract class SchemaPacking implements Packing {
  private final Recent<ByteBuffer, Schema> parsed = new Recent<>(100);

  @Override
  public final ByteBuffer describe(Object kind) {
    return ByteBuffer.wrap(kind.toString().getBytes(UTF_8));
  }

  @Override
  public final synchronized Object kindOf(ByteBuffer stored) {
    return parsed.get(
        stored,
        text ->
            new Schema.Parser(NameValidator.NO_VALIDATION)
                .setValidateDefaults(false)
                .parse(UTF_8.decode(text.duplicate()).toString()));
  }
}
