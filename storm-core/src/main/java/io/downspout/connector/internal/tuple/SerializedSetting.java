package io.downspout.connector.internal.tuple;

import java.io.Serializable;
import java.util.Base64;
import java.util.Map;
import org.apache.storm.utils.Utils;
import org.jspecify.annotations.Nullable;

/**
 * Carries an object in a component's configuration, which takes only JSON. The command line thus
 * gives a component what it has learned from the rest of the topology, with no public setter.
 */
public final class SerializedSetting {
  private SerializedSetting() {}

  public static String of(Serializable value) {
    return Base64.getEncoder().encodeToString(Utils.javaSerialize(value));
  }

  /** Returns the object in a setting, or null if that is not set. */
  public static <T> @Nullable T read(Map<String, ?> conf, String key, Class<T> type) {
    return conf.get(key) instanceof String text
        ? type.cast(ComponentDeserializer.read(Base64.getDecoder().decode(text), part -> {}))
        : null;
  }
}
