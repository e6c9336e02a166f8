package io.downspout.connector.internal.value;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Tests keys that differ from a field's name only in case or spacing. */
class LooseKeysTest {
  private static final List<String> FIELDS = List.of("order_total");

  private static List<Object> read(String json) {
    return new JsonFieldReader(FIELDS).parse(json);
  }

  @Test
  void twoLooseKeysInJsonAreRefused() {
    assertThatThrownBy(() -> read("{\"order-total\": 1, \"Order_Total\": 2}"))
        .hasMessageContaining("field order_total: several keys");
  }

  @Test
  void twoLooseKeysInAMapAreRefused() {
    assertThatThrownBy(
            () -> FieldSelection.pick(FIELDS, Map.of("order-total", 1, "Order_Total", 2), "record"))
        .hasMessageContaining("field order_total: several keys");
  }

  @Test
  void theExactKeyDecidesWhereverItIs() {
    assertThat(read("{\"order-total\": 1, \"Order_Total\": 2, \"order_total\": 3}"))
        .containsExactly(3L);
  }
}
