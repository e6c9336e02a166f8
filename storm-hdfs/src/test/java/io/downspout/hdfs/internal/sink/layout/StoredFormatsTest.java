package io.downspout.hdfs.internal.sink.layout;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.downspout.connector.TimeSettings;
import io.downspout.hdfs.bolt.format.DefaultSequenceFormat;
import io.downspout.hdfs.bolt.format.DelimitedRecordFormat;
import java.util.List;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.io.SequenceFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Tests that each file format can be created again from what a write-ahead log stores of it. */
class StoredFormatsTest {
  private static Configuration hadoop(String... setting) {
    Configuration hadoop = new Configuration();
    if (setting.length > 0) {
      hadoop.set(setting[0], setting[1]);
    }
    return hadoop;
  }

  static Stream<Layout> layouts() {
    Layout gzip = Layout.text(new DelimitedRecordFormat(), "gzip", hadoop());
    return Stream.concat(
        Stream.of(
            Layout.text(new DelimitedRecordFormat(), null, hadoop()),
            gzip,
            HeaderLayout.withHeader(gzip),
            AvroLayout.of(new Columns(null, TimeSettings.DEFAULT), "deflate"),
            ParquetLayout.of(new Columns(null, TimeSettings.DEFAULT), "none", hadoop()),
            ParquetLayout.of(
                new Columns(null, TimeSettings.DEFAULT),
                "gzip",
                hadoop("parquet.page.size", "4096"))),
        Stream.of(SequenceFile.CompressionType.values())
            .map(
                type ->
                    SequenceLayout.of(
                        new DefaultSequenceFormat("key", "value"), type, "bzip2", hadoop())));
  }

  @ParameterizedTest
  @MethodSource("layouts")
  void aFormatIsTheSameWhateverThePublishersSettings(Layout layout) {
    OutputFormat format = layout.format();

    OutputFormat again =
        StoredFormats.create(
            format.id(), format.settings(), hadoop("parquet.page.size", "1"), false);

    assertThat(List.of(again.id(), again.settings(), again.extension()))
        .isEqualTo(List.of(format.id(), format.settings(), format.extension()));
  }

  @Test
  void aParquetSettingThatMayBeSecretIsNotStoredAndKeepsOtherJobsFromPublishing() {
    OutputFormat format =
        ParquetLayout.of(
                new Columns(null, TimeSettings.DEFAULT),
                "none",
                hadoop("parquet.encryption.key.list", "hunter2"))
            .format();

    assertThat(format.settings().toString()).doesNotContain("hunter2");
    assertThatThrownBy(() -> StoredFormats.create(format.id(), format.settings(), hadoop(), false))
        .hasMessageContaining("only their own job");
  }
}
