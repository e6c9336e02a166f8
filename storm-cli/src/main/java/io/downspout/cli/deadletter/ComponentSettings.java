package io.downspout.cli.deadletter;

import io.downspout.connector.internal.value.JsonWriter;
import java.util.HashMap;
import java.util.Map;
import org.apache.storm.generated.ComponentCommon;
import org.apache.storm.generated.StormTopology;
import org.apache.storm.utils.ThriftTopologyUtils;
import org.apache.storm.utils.Utils;

/** Changes the settings of one component in a topology that is already built. */
public final class ComponentSettings {
  private ComponentSettings() {}

  public static void put(StormTopology topology, String component, String key, Object value) {
    ComponentCommon common = ThriftTopologyUtils.getComponentCommon(topology, component);
    Map<String, Object> settings = new HashMap<>(Utils.parseJson(common.get_json_conf()));
    settings.put(key, value);
    common.set_json_conf(JsonWriter.text(settings));
  }
}
