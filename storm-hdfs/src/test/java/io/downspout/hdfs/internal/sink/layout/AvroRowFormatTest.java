package io.downspout.hdfs.internal.sink.layout;

import static org.assertj.core.api.Assertions.assertThat;

import io.downspout.avro.internal.AvroTypes;
import org.junit.jupiter.api.Test;

/** Tests that a schema from the write-ahead log is parsed without Avro's validation. */
class AvroRowFormatTest {
  @Test
  void aStoredSchemaMayHaveNamesAndDefaultsThatAvroWouldRefuse() {
    String text =
        """
        {"type":"record","name":"R","fields":[{"name":"größe in m","type":"long","default":"none"}]}\
        """;

    assertThat(AvroTypes.parse(text)).hasToString(text);
  }
}
