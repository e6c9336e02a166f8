package io.downspout.connector.internal.origin;

import static org.assertj.core.api.Assertions.assertThat;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.LongRange;

/** Tests the stored form of a dead letter's record id. */
class RecordIdTest {
  @Property(tries = 200, seed = "1")
  void anIdSurvivesItsStoredForm(
      @ForAll long part,
      @ForAll long nonce,
      @ForAll @LongRange(max = 999_999_999_999_999_999L) long position,
      @ForAll boolean isReplayed) {
    Origin source = new Origin(new LaneName(~nonce, position, nonce), position, 0, 0, position / 2);
    Origin replay = new Origin(new LaneName(part, 1, part), position / 3, 0, 0, 0);
    RecordId id = new RecordId(part, source, isReplayed ? replay : null);
    assertThat(RecordId.parse(id.toString())).isEqualTo(id);
  }

  @Property(tries = 200, seed = "1")
  void anyOtherTextIsNoId(@ForAll String text) {
    assertThat(RecordId.parse("r1:" + text)).isNull();
  }
}
