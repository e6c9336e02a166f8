package io.downspout.avro.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.downspout.connector.TimeSettings;
import io.downspout.connector.format.PayloadFormat;
import io.downspout.connector.internal.value.DataflowContext;
import io.downspout.testing.SchemaRegistryServer;
import io.downspout.testing.contract.TestTask;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.SchemaBuilder;
import org.apache.storm.tuple.Fields;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tests which registry subjects a bolt registers its schema under. */
class SubjectNamingIT {
  private static final Schema ID =
      SchemaBuilder.record("Order").fields().requiredString("id").endRecord();

  @ParameterizedTest
  @CsvSource({", orders-no-value orders-se-value", "chosen, chosen"})
  void eachResolvedTopicHasItsOwnSubjectUnlessOneIsGiven(String given, String subjects)
      throws IOException {
    try (SchemaRegistryServer registry = new SchemaRegistryServer()) {
      PayloadFormat format =
          TestTask.shipped(
              new AvroPayload(
                  List.of("id"),
                  ID,
                  registry.url(),
                  AvroFormatProvider.subjectNaming(given, "orders-{country}"),
                  TimeSettings.DEFAULT,
                  DataflowContext.PLAIN),
              AvroPayload.class);
      Stream.of("no", "se", "no")
          .forEach(
              country ->
                  format.encodeFrom(TestTask.tuple(new Fields("id", "country"), "1", country)));
      assertThat(registry.requests())
          .isEqualTo(
              Stream.of(subjects.split(" "))
                  .map(subject -> "POST /subjects/" + subject + "/versions")
                  .toList());
    }
  }
}
