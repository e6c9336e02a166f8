package io.downspout.hdfs.spout.internal.format;

import io.downspout.avro.internal.AvroTypes;
import io.downspout.connector.internal.value.FieldPaths;
import io.downspout.record.internal.type.LogicalType;
import io.downspout.record.internal.type.RowType;
import java.util.Collection;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The columns that Hive and Spark keep in the names of a file's folders, such as {@code
 * country=NO}, and not in the file. A field that names one, and that the file lacks, gets its text.
 * A reader of typed files has one instance for its file.
 */
public final class PartitionFolders {
  private static final Logger LOG = LoggerFactory.getLogger(PartitionFolders.class);
  private static final Pattern FOLDER = Pattern.compile("([^=]+)=(.*)");
  private static final Pattern ESCAPE = Pattern.compile("%([0-7]\\p{XDigit})");
  private static final String MISSING = "__HIVE_DEFAULT_PARTITION__";
  private static final int MAX_REPORTED = 100;

  /** The columns that this process has warned of. */
  private static final Set<String> REPORTED = ConcurrentHashMap.newKeySet();

  private final List<String> paths;
  private final Map<String, @Nullable String> wanted = new LinkedHashMap<>();

  /** Finds the columns among a spout's paths, for a file that has the given ones itself. */
  public PartitionFolders(Path file, List<String> paths, Collection<String> own) {
    this.paths = paths;
    for (Path folder = file.getParent(); folder != null; folder = folder.getParent()) {
      Matcher column = FOLDER.matcher(folder.getName());
      String name = column.matches() ? unescape(column.group(1)) : null;
      if (name == null || own.contains(name) || wanted.containsKey(name)) {
        continue;
      }
      if (paths.contains(name)) {
        wanted.put(name, column.group(2).equals(MISSING) ? null : unescape(column.group(2)));
      } else if (paths.contains(FieldPaths.ALL)
          && REPORTED.size() < MAX_REPORTED
          && REPORTED.add(name)) {
        LOG.warn(
            "{} is in the names of folders, and not in the files, so * leaves it out. To read it,"
                + " write fields: [\"*\", {}]",
            name,
            name);
      }
    }
  }

  private static String unescape(String text) {
    return ESCAPE
        .matcher(text)
        .replaceAll(
            escape ->
                Matcher.quoteReplacement(
                    Character.toString(HexFormat.fromHexDigits(escape.group(1)))));
  }

  /** Puts the folders' values into a record's, which has one for each path. */
  public List<Object> fill(List<Object> values) {
    for (int i = 0; i < paths.size() && !wanted.isEmpty(); i++) {
      if (wanted.containsKey(paths.get(i))) {
        values.set(i, wanted.get(paths.get(i)));
      }
    }
    return values;
  }

  public boolean isEmpty() {
    return wanted.isEmpty();
  }

  /** Returns a file's type with a text field for each column, as the JSON of an Avro schema. */
  public String schemaWith(RowType own) {
    Stream<RowType.Field> added =
        wanted.keySet().stream()
            .map(name -> new RowType.Field(name, LogicalType.Primitive.TEXT.orNull()));
    return AvroTypes.schemaOf(
            new RowType(own.typeName(), Stream.concat(own.fields().stream(), added).toList()))
        .toString();
  }
}
