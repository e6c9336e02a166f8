package io.downspout.hdfs.spout.internal.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.downspout.connector.BadRecordException;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.io.ArrayPrimitiveWritable;
import org.apache.hadoop.io.DataOutputBuffer;
import org.apache.hadoop.io.MapWritable;
import org.apache.hadoop.io.Text;
import org.junit.jupiter.api.Test;

/** Tests the values that a SequenceFile's Writables give. */
class WritableValuesTest {
  @Test
  void listsAndMapsKeepTheirItems() {
    MapWritable map = new MapWritable();
    map.put(new Text("weights"), new ArrayPrimitiveWritable(new float[] {1.5f}));

    assertThat(WritableValues.of(map)).isEqualTo(Map.of("weights", List.of(1.5f)));
  }

  @Test
  void aClassThatPrintsOnlyItsNameIsABadRecord() {
    assertThatThrownBy(() -> WritableValues.of(new DataOutputBuffer()))
        .isInstanceOf(BadRecordException.class)
        .hasMessageContaining("DataOutputBuffer");
  }
}
