package io.downspout.lake.internal.dedup;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import io.downspout.connector.internal.origin.LaneName;
import io.downspout.connector.internal.origin.Origin;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The source offsets whose records are already in the log or in the lake. The writer drops a
 * replayed record that it finds here.
 *
 * <p>For each lane (a Kafka partition or a source file) it has a floor, below which every offset is
 * stored, and the stored ranges above the floor. So its size depends on the records in flight, and
 * not on all that were ever written. An offset never stops being stored, so any two of these sets
 * can be merged, as recovery does. It is used by the writer's thread only.
 */
public final class StoredOffsets {
  /**
   * How many ended lanes are remembered. A spout task that was paused while its work was taken over
   * can still send tuples from such a lane.
   */
  private static final int ENDED_LANES_KEPT = 256;

  /**
   * The stored offsets of one lane. One message can become several records, so there is a set of
   * ranges for each {@link Origin#part}. The last one used is cached.
   */
  private static final class LaneOffsets {
    final Map<Long, OffsetRanges> parts = new HashMap<>();
    long floor;

    /** Every lane of the same scope with a lower epoch has ended. */
    long endedBefore;

    private long lastPart;
    private @Nullable OffsetRanges last;

    @Nullable OffsetRanges find(long part) {
      if (last == null || part != lastPart) {
        last = parts.get(part);
        lastPart = part;
      }
      return last;
    }

    OffsetRanges of(long part) {
      OffsetRanges found = find(part);
      return found != null ? found : parts.computeIfAbsent(part, key -> new OffsetRanges());
    }

    long end() {
      return parts.values().stream().mapToLong(OffsetRanges::end).reduce(floor, Math::max);
    }

    void dropBelowFloor() {
      parts.values().removeIf(ranges -> ranges.dropBefore(floor));
      last = null;
    }
  }

  /** The lanes, with the most recently merged one last. */
  private final Map<LaneName, LaneOffsets> lanes = new LinkedHashMap<>();

  private @Nullable LaneName lastName;
  private @Nullable LaneOffsets last;
  private int dropThreshold = 2 * ENDED_LANES_KEPT;

  @SuppressWarnings("ReferenceEquality")
  private @Nullable LaneOffsets find(LaneName name) {
    if (name != lastName) {
      last = lanes.get(name);
      lastName = name;
    }
    return last;
  }

  /**
   * Whether a record is stored.
   *
   * @param part the record's part as it reaches the sink, which replaces the origin's own
   */
  public boolean contains(Origin origin, long part) {
    LaneOffsets offsets = find(origin.lane());
    if (offsets == null) {
      return false;
    }
    OffsetRanges ranges = offsets.find(part);
    return origin.position() < offsets.floor
        || (ranges != null && ranges.contains(origin.position()));
  }

  /** Whether no record of an origin's lane is stored at its position or later. */
  public boolean hasNothingFrom(Origin origin, long part) {
    LaneOffsets offsets = find(origin.lane());
    OffsetRanges ranges = offsets == null ? null : offsets.find(part);
    return offsets == null
        || origin.position() >= Math.max(offsets.floor, ranges == null ? 0 : ranges.end());
  }

  /** Whether a record is below its lane's floor, and so stored whatever its part. */
  boolean isBelowFloor(Origin origin) {
    LaneOffsets offsets = find(origin.lane());
    return offsets != null && origin.position() < offsets.floor;
  }

  /** Whether a record from the same position is stored, under any part. */
  boolean containsPosition(Origin origin) {
    LaneOffsets offsets = find(origin.lane());
    if (offsets != null) {
      for (OffsetRanges ranges : offsets.parts.values()) {
        if (ranges.contains(origin.position())) {
          return true;
        }
      }
    }
    return false;
  }

  /**
   * Whether every record in another set is below a floor of this one, or in a lane that has ended.
   */
  public boolean supersedes(StoredOffsets other) {
    Map<Long, Long> endedBefore = endedBeforeByScope();
    return other.lanes.entrySet().stream()
        .allMatch(
            lane -> {
              LaneOffsets own = lanes.get(lane.getKey());
              return (own != null && own.floor >= lane.getValue().end())
                  || lane.getKey().epoch() < endedBefore.getOrDefault(lane.getKey().scope(), 0L);
            });
  }

  private Map<Long, Long> endedBeforeByScope() {
    Map<Long, Long> byScope = new HashMap<>();
    lanes.forEach((name, offsets) -> byScope.merge(name.scope(), offsets.endedBefore, Math::max));
    return byScope;
  }

  public void add(Origin origin, long part) {
    LaneOffsets offsets = find(origin.lane());
    if (offsets == null) {
      offsets = new LaneOffsets();
      lanes.put(origin.lane(), offsets);
      last = offsets;
    }
    offsets.of(part).add(origin.position(), origin.position() + 1);
    offsets.floor = Math.max(offsets.floor, origin.ackedBefore());
    offsets.endedBefore = Math.max(offsets.endedBefore, origin.endedBefore());
  }

  /** Adds the rising positions of a batch, of which the origin has the first. */
  public void add(Origin first, long part, long[] positions) {
    add(first, part);
    OffsetRanges ranges = requireNonNull(find(first.lane())).of(part);
    for (int from = 0, to = 1; from < positions.length; to++) {
      if (to == positions.length || positions[to] != positions[to - 1] + 1) {
        ranges.add(positions[from], positions[to - 1] + 1);
        from = to;
      }
    }
  }

  public void addAll(StoredOffsets other) {
    other.lanes.forEach(
        (name, theirs) -> {
          LaneOffsets offsets = requireNonNullElseGet(lanes.remove(name), LaneOffsets::new);
          lanes.put(name, offsets);
          theirs.parts.forEach((part, ranges) -> offsets.of(part).addAll(ranges));
          offsets.floor = Math.max(offsets.floor, theirs.floor);
          offsets.endedBefore = Math.max(offsets.endedBefore, theirs.endedBefore);
          offsets.dropBelowFloor();
        });
    lastName = null;
    if (lanes.size() >= dropThreshold) {
      dropEndedLanes();
    }
  }

  /** Forgets the lanes that their sources have finished, except for the most recent ones. */
  public void dropEndedLanes() {
    Map<Long, Long> endedBeforeByScope = endedBeforeByScope();
    List<LaneName> ended =
        lanes.keySet().stream()
            .filter(name -> name.epoch() < endedBeforeByScope.getOrDefault(name.scope(), 0L))
            .toList();
    ended.subList(0, Math.max(0, ended.size() - ENDED_LANES_KEPT)).forEach(lanes::remove);
    lastName = null;
    dropThreshold = 2 * Math.max(ENDED_LANES_KEPT, lanes.size());
  }

  public Set<LaneName> lanes() {
    return Collections.unmodifiableSet(lanes.keySet());
  }

  public void write(DataOutput out) throws IOException {
    out.writeInt(lanes.size());
    for (Map.Entry<LaneName, LaneOffsets> lane : lanes.entrySet()) {
      LaneOffsets offsets = lane.getValue();
      lane.getKey().write(out);
      out.writeLong(offsets.floor);
      out.writeLong(offsets.endedBefore);
      out.writeInt(offsets.parts.size());
      for (Map.Entry<Long, OffsetRanges> part : offsets.parts.entrySet()) {
        out.writeLong(part.getKey());
        part.getValue().write(out);
      }
    }
  }

  public static StoredOffsets read(DataInput in) throws IOException {
    StoredOffsets stored = new StoredOffsets();
    for (int lanes = in.readInt(); lanes > 0; lanes--) {
      LaneOffsets offsets = new LaneOffsets();
      stored.lanes.put(LaneName.read(in), offsets);
      offsets.floor = in.readLong();
      offsets.endedBefore = in.readLong();
      for (int parts = in.readInt(); parts > 0; parts--) {
        offsets.of(in.readLong()).read(in);
      }
    }
    return stored;
  }
}
