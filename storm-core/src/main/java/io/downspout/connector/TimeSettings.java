package io.downspout.connector;

import java.io.Serializable;
import java.time.ZoneId;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/**
 * How the times in records are to be read, for all fields or for one. Give the same settings to a
 * bolt and its partitioner, and a column never disagrees with a partition.
 *
 * @param zones the zone of times that name none, and in which days begin; by field. Default UTC
 * @param formats a {@link java.time.format.DateTimeFormatter} pattern that is tried first, by field
 * @param units what numbers since 1970 count, by field. Default: it is told from their size
 */
public record TimeSettings(
    Map<String, ZoneId> zones, Map<String, String> formats, Map<String, TimeUnit> units)
    implements Serializable {
  /** As a field's name, stands for all that have no setting of their own. */
  public static final String ALL = "*";

  /** Nothing is set. */
  public static final TimeSettings DEFAULT = new TimeSettings(Map.of(), Map.of(), Map.of());

  /** Copies the maps. */
  public TimeSettings {
    zones = Map.copyOf(zones);
    formats = Map.copyOf(formats);
    units = Map.copyOf(units);
  }
}
