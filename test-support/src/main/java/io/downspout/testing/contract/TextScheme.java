package io.downspout.testing.contract;

import io.downspout.connector.internal.value.Utf8;
import java.nio.ByteBuffer;
import java.util.List;
import org.apache.storm.spout.Scheme;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Values;
import org.apache.storm.utils.Utils;

/** Reads a payload as UTF-8 text, strictly. */
public record TextScheme() implements Scheme {
  @Override
  public List<Object> deserialize(ByteBuffer bytes) {
    return new Values(SourceContract.trap(Utf8.decode(Utils.toByteArray(bytes))));
  }

  @Override
  public Fields getOutputFields() {
    return new Fields("text");
  }
}
