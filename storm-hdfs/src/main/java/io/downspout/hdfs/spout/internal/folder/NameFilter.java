package io.downspout.hdfs.spout.internal.folder;

import java.nio.file.InvalidPathException;
import java.nio.file.PathMatcher;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Stream;

/**
 * Chooses files by globs. One with a slash is for the path in the source folder, and any other for
 * the name.
 */
public final class NameFilter {
  private static final Pattern NOT_DATA =
      Pattern.compile(
          "\\..*|.*\\._COPYING_|_(SUCCESS|temporary|metadata|common_metadata|started_.*|committed_.*)",
          Pattern.DOTALL);
  private final String ignoreSuffix;
  private final List<Predicate<String>> include;
  private final List<Predicate<String>> exclude;

  /** Throws an IllegalArgumentException if a glob is not one. With none to include, all are. */
  public NameFilter(String ignoreSuffix, List<String> include, List<String> exclude) {
    this.ignoreSuffix = ignoreSuffix;
    this.include = include.stream().map(NameFilter::compile).toList();
    this.exclude = exclude.stream().map(NameFilter::compile).toList();
  }

  /** Throws an IllegalArgumentException that says what is wrong with a glob. */
  public static void check(String glob) {
    try {
      compile(glob);
    } catch (PatternSyntaxException e) {
      throw new IllegalArgumentException(
          "\"" + glob + "\" is not a glob: " + e.getDescription(), e);
    }
  }

  private static Predicate<String> compile(String glob) {
    String text = glob.replaceFirst("^\\.?/", "");
    // As in a shell and in Git, a leading **/ also stands for no folder at all.
    List<PathMatcher> forms =
        Stream.of(text, text.replaceAll("(^|/)\\*\\*/", "$1"))
            .map(form -> java.nio.file.FileSystems.getDefault().getPathMatcher("glob:" + form))
            .toList();
    return relative -> {
      try {
        java.nio.file.Path path =
            java.nio.file.Path.of(
                glob.contains("/") ? relative : relative.substring(relative.lastIndexOf('/') + 1));
        return forms.stream().anyMatch(form -> form.matches(path));
      } catch (InvalidPathException e) {
        return false;
      }
    };
  }

  /** Whether a file or a folder is passed over, with all that is in it. */
  boolean skips(String name, String relative) {
    return NOT_DATA.matcher(name).matches()
        || (!ignoreSuffix.isEmpty() && name.endsWith(ignoreSuffix))
        || (!exclude.isEmpty() && exclude.stream().anyMatch(glob -> glob.test(relative)));
  }

  boolean includes(String relative) {
    return include.isEmpty() || include.stream().anyMatch(glob -> glob.test(relative));
  }
}
