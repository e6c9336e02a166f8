package io.downspout.lake.internal.log;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import io.downspout.connector.FatalConnectorException;
import java.io.IOException;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * One listing of a {@link LogStore}, grouped by log. It also defines the stored file names: a log's
 * id, a dot, one of the types below, and for some types a suffix. Much of the protocol needs only
 * these names, and opens no file. A listing is made and read by the writer's thread.
 */
public final class LogListing {
  /**
   * The lease. The log's writer may ack only while this file exists, and nobody creates it a second
   * time.
   */
  static final String LEASE = "lease";

  /** The heartbeat. The suffix is a time and the writer's token. */
  static final String HEARTBEAT = "beat";

  /** The {@link LogManifest}. A log is valid only once it has one. */
  static final String MANIFEST = "head";

  /** A segment, which holds frames from {@link EntryBuffer}. The suffix is a number from 0. */
  static final String SEGMENT = "data";

  /** A list of lanes that the writer claims. The suffix is a number. */
  static final String CLAIM = "claim";

  /** A marker that another log is taking this one over. The suffix is that log's id. */
  static final String SUCCESSOR = "heir";

  /**
   * A data file, perhaps incomplete, that has not been committed. The suffix is the pending file's
   * id.
   */
  static final String STAGED = "staged";

  private static final String VERSION = "spool2";

  /** Earlier versions of Downspout wrote this version. It has no {@link LogDescription}. */
  private static final String VERSION_1 = "spool1";

  private static final Pattern NAME =
      Pattern.compile(
          "(spool\\d+-(\\w+)-(\\w+)-(\\d{1,9})-([0-9a-z]{1,12})-\\w+)\\.([a-z]+)(?:\\.(.+))?");

  /** The files of one log, and what their names say. */
  static final class LogFiles {
    final String id;
    final String component;
    final String settings;
    final int index;
    final Set<String> staged = new TreeSet<>();

    /** The names of all its files except the staged ones. */
    final Set<String> unstaged = new TreeSet<>();

    final Set<String> claims = new TreeSet<>();
    final Set<String> successors = new TreeSet<>();
    final NavigableMap<Integer, String> segments = new TreeMap<>();
    boolean hasLease;
    boolean hasManifest;

    /** The number in the name of the latest heartbeat. It rises while the writer lives. */
    long heartbeat;

    String token = "";

    LogFiles(MatchResult name) {
      id = name.group(1);
      component = name.group(2);
      settings = name.group(3);
      index = Integer.parseInt(name.group(4));
    }

    void add(String name, String type, String rest) {
      (type.equals(STAGED) ? staged : unstaged).add(name);
      hasLease |= type.equals(LEASE);
      hasManifest |= type.equals(MANIFEST);
      if (type.equals(SEGMENT) && rest.matches("\\d{1,9}")) {
        segments.put(Integer.valueOf(rest), name);
      } else if (type.equals(CLAIM)) {
        claims.add(name);
      } else if (type.equals(SUCCESSOR)) {
        successors.add(rest);
      } else if (type.equals(HEARTBEAT) && rest.matches("\\d{1,18}\\..+")) {
        heartbeat = Math.max(heartbeat, Long.parseLong(rest.substring(0, rest.indexOf('.'))));
        token = rest.substring(rest.indexOf('.') + 1);
      }
    }

    boolean isOf(WriterId writer) {
      return component.equals(writer.component()) && settings.equals(writer.settings());
    }

    /** Whether nothing is left of the log but its manifest, as after a clean stop. */
    boolean isClosed() {
      return hasManifest && unstaged.size() == 1;
    }
  }

  final Map<String, LogFiles> logs = new TreeMap<>();

  LogListing(LogStore store) throws IOException {
    for (String name : store.list()) {
      Matcher match = NAME.matcher(name);
      if (isLogFile(name) && !name.startsWith(VERSION + "-") && !isVersion1(name)) {
        throw new FatalConnectorException(
            store.describe(name) + " was written by a later version of Downspout");
      }
      if (match.matches()) {
        logs.computeIfAbsent(match.group(1), id -> new LogFiles(match))
            .add(name, match.group(6), requireNonNullElse(match.group(7), ""));
      }
    }
  }

  /** Whether a file name belongs to a log of any version. */
  public static boolean isLogFile(String name) {
    return name.matches("spool\\d+-.*");
  }

  /** Whether a log's id or file name is of version 1. */
  public static boolean isVersion1(String log) {
    return log.startsWith(VERSION_1 + "-");
  }

  /** Returns the random end of a log's id, which is enough to recognize it. */
  static String shortId(String log) {
    return log.substring(log.lastIndexOf('-') + 1);
  }

  /** Returns what changes in a listing when a log is created, becomes valid or is taken over. */
  List<String> takeoverState() {
    return logs.values().stream().map(log -> log.id + log.hasManifest + log.successors).toList();
  }

  static String newId(WriterId writer, Environment environment) {
    return String.join(
        "-",
        VERSION,
        writer.component(),
        writer.settings(),
        Integer.toString(writer.index()),
        Long.toString(environment.now(), Character.MAX_RADIX),
        Long.toUnsignedString(environment.random(), Character.MAX_RADIX));
  }

  static String name(String log, String type, Object... rest) {
    return log + "." + type + Arrays.stream(rest).map(part -> "." + part).collect(joining());
  }

  /**
   * Returns the given logs and every log that is linked to them by successor markers, in either
   * direction and through any number of steps.
   */
  Set<String> withRelatedLogs(Set<String> ids) {
    Set<String> related = new TreeSet<>(ids);
    for (int size = 0; size < related.size(); ) {
      size = related.size();
      for (LogFiles log : logs.values()) {
        if (related.contains(log.id) || !Collections.disjoint(log.successors, related)) {
          related.add(log.id);
          related.addAll(log.successors);
        }
      }
    }
    return related;
  }

  Stream<LogFiles> among(Set<String> ids) {
    return logs.values().stream().filter(log -> ids.contains(log.id));
  }
}
