package io.downspout.connector.internal.value;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.downspout.connector.internal.model.PlainValueConverter;
import io.downspout.connector.internal.model.UnionMember;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.TimeZone;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.ResourceLock;
import org.junit.jupiter.api.parallel.Resources;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Tests that the Java classes of one kind of value are all written as that value. */
@ResourceLock(Resources.TIME_ZONE)
class ValueKindTest {
  private final TimeZone original = TimeZone.getDefault();

  @AfterEach
  void restoreZone() {
    TimeZone.setDefault(original);
  }

  @Test
  void aJdbcTimestampKeepsItsNanosecondsInJson() {
    Instant time = Instant.parse("2026-03-14T09:05:00.123456789Z");

    assertThat(JsonWriter.text(java.sql.Timestamp.from(time)))
        .isEqualTo('"' + time.toString() + '"');
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTC", "Pacific/Kiritimati", "America/Los_Angeles"})
  void aJdbcDateKeepsItsDayInAnyZone(String zone) {
    TimeZone.setDefault(TimeZone.getTimeZone(zone));
    java.sql.Date day = java.sql.Date.valueOf("2026-03-14");

    assertThat(JsonWriter.text(day)).isEqualTo("\"2026-03-14\"");
    assertThat(new TimestampParser(ZoneOffset.UTC, null).local(day)).isEqualTo("2026-03-14T00:00");
  }

  @Test
  void aBufferIsWrittenAsItsBytes() {
    assertThat(Utf8.bytesOf(ByteBuffer.wrap(new byte[] {1, 2, 3}).position(1)))
        .containsExactly(2, 3);
  }

  @Test
  void bytesInThePlaceOfTextComeBackFromJsonAsBytes() {
    byte[] key = {0, (byte) 0x80};

    Object read = JsonFieldReader.documentIn(JsonWriter.text(Utf8.textOrBinary(key)));

    assertThat(Utf8.bytesOf(read)).isEqualTo(key);
  }

  @Test
  void aUsersBoltGetsPlainValuesForTheMembersOfUnions() {
    List<Object> exact =
        List.of(
            new UnionMember.Symbol("Colour", "RED"),
            new UnionMember.Fixed("Pair", new byte[] {1, 2}));

    assertThat(PlainValueConverter.inPlace(new ArrayList<>(exact)))
        .containsExactly("RED", new byte[] {1, 2});
  }

  @Test
  void aTwelveHourPatternNeedsItsHalfOfTheDay() {
    assertThatThrownBy(() -> TimestampParser.checkPattern("hh")).hasMessageContaining("hour HH");
    assertThat(TimestampParser.checkPattern("hh a")).isEqualTo("hh a");
  }
}
