package io.downspout.hdfs.spout.internal.folder;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import io.downspout.connector.FatalConnectorException;
import io.downspout.hadoopfs.internal.FileSystemErrors;
import io.downspout.hadoopfs.internal.FileSystems;
import io.downspout.hadoopfs.internal.ObjectStore;
import io.downspout.hadoopfs.internal.Renames;
import io.downspout.hadoopfs.internal.ShortDigest;
import io.downspout.hdfs.spout.internal.lock.Fingerprint;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RemoteIterator;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The file operations on the spout's source folder: it lists the files, renames one to {@code
 * NAME.inprogress} while it is read, and moves it to the archive or the bad-files folder. {@link
 * FileClaimer} and {@link ClaimedFile} call it on the source's thread, and hold a file's lock
 * before they change it.
 */
final class SourceFolder {
  /**
   * A file as it was listed. {@code name} is its path within the source folder, without the
   * in-progress suffix.
   */
  record ListedFile(String name, long modified, long length) {
    Fingerprint fingerprint() {
      return new Fingerprint(length, modified);
    }
  }

  private static final Logger LOG = LoggerFactory.getLogger(SourceFolder.class);
  private static final String IN_PROGRESS = ".inprogress";

  final FileSystem fs;

  private final SpoutPlan plan;
  private final Path source;

  /**
   * The folder that names are relative to. It is the source, or its parent if the source is a file.
   */
  private final Path root;

  /**
   * The archive, bad-files and lock folders, which are not read even if they are inside the source.
   */
  private final Set<Path> spoutFolders;

  private final boolean onObjectStore;
  private boolean warnedOfFolders;

  /**
   * Checks that the source folder exists.
   *
   * @param createsFolders whether a spout that archives creates its missing folders; false for a
   *     preview
   */
  SourceFolder(FileSystem fs, SpoutPlan plan, boolean createsFolders) throws IOException {
    this.fs = fs;
    this.plan = plan;
    source = fs.makeQualified(plan.source());
    onObjectStore = ObjectStore.of(fs) != null;
    boolean missing = onObjectStore && !fs.exists(source);
    if (missing) {
      LOG.warn("There is nothing under {} yet", FileSystems.describe(source));
    } else if (createsFolders
        && !onObjectStore
        && plan.archive() != null
        && plan.badFiles() != null) {
      for (Path folder : List.of(source, plan.archive(), plan.badFiles())) {
        fs.mkdirs(folder);
      }
    } else if (!fs.exists(source)) {
      throw new FatalConnectorException(
          "the folder " + FileSystems.describe(source) + " does not exist");
    }
    root = missing || fs.getFileStatus(source).isDirectory() ? source : source.getParent();
    spoutFolders =
        Stream.of(plan.archive(), plan.badFiles(), plan.locks())
            .filter(Objects::nonNull)
            .map(folder -> folder.makeQualified(fs.getUri(), fs.getWorkingDirectory()))
            .collect(toSet());
  }

  boolean keepsFiles() {
    return plan.archive() == null;
  }

  /**
   * Returns a digest that tells this folder from others. On a local disk it covers the inode, so an
   * empty mount point differs from the share that belongs there.
   */
  String id() throws IOException {
    java.nio.file.Path local = FileSystems.isLocal(fs) ? FileSystems.toLocalPath(root) : null;
    boolean hasInodes =
        local != null && local.getFileSystem().supportedFileAttributeViews().contains("unix");
    return ShortDigest.of(
        FileSystems.describe(root)
            + (hasInodes ? " " + Files.getAttribute(local, "unix:ino") : ""));
  }

  String describe(String name) {
    return FileSystems.describe(FileSystems.child(root, name));
  }

  SourceListing list() throws IOException {
    SourceListing listing = new SourceListing(root.equals(source));
    collect(source, "", listing, new HashSet<>());
    listing.files.sort(
        Comparator.comparingLong(ListedFile::modified).thenComparing(ListedFile::name));
    return listing;
  }

  private void collect(Path folder, String prefix, SourceListing listing, Set<Path> visited)
      throws IOException {
    if (!visited.add(FileSystems.realPath(fs, folder))) {
      return;
    }
    List<Path> folders = new ArrayList<>();
    for (RemoteIterator<FileStatus> entries = FileSystems.listWithLinks(fs, folder);
        entries.hasNext(); ) {
      FileStatus entry = entries.next();
      String name = entry.getPath().getName();
      String plain =
          !keepsFiles() && !entry.isDirectory() && name.endsWith(IN_PROGRESS)
              ? name.substring(0, name.length() - IN_PROGRESS.length())
              : name;
      boolean isSkipped = plan.scan().names().skips(plain, prefix + plain);
      if (!entry.isDirectory()) {
        listing.add(
            new ListedFile(prefix + plain, timeOf(entry), entry.getLen()),
            !isSkipped && isWanted(prefix + plain));
        continue;
      }
      if (NameFilter.isNeverData(name) || isSpoutFolder(entry.getPath())) {
        continue;
      }
      if (plan.scan().recursive() && !isSkipped) {
        folders.add(entry.getPath());
      } else {
        listing.skipFolder();
        if (!isSkipped && !warnedOfFolders) {
          warnedOfFolders = true;
          LOG.warn(
              "{} is a folder, and folders inside the source are not read unless recursive is set",
              describe(name));
        }
      }
    }
    // Real folders come first, so that a folder which also has a link is listed by its own name.
    folders.sort(
        Comparator.comparing((Path inner) -> FileSystems.isLink(fs, inner))
            .thenComparing(Path::getName));
    for (Path inner : folders) {
      Path real = FileSystems.realPath(fs, inner);
      if (!FileSystems.isLink(fs, inner) || !overlapsSource(real)) {
        collect(inner, prefix + inner.getName() + "/", listing, visited);
      }
    }
  }

  /**
   * Returns a file's modification time, in whole seconds on an object store. Some stores give a
   * more precise time in a listing than in an object's status.
   */
  private long timeOf(FileStatus listed) {
    long time = listed.getModificationTime();
    return onObjectStore ? time - time % 1000 : time;
  }

  /**
   * Whether a link's target is inside or above the source folder. A link into the folder would give
   * its files two names, and a link to a folder above it would form a cycle.
   */
  private boolean overlapsSource(Path real) throws IOException {
    String target = (real + "/").replace("//", "/");
    String own = (FileSystems.realPath(fs, source) + "/").replace("//", "/");
    return target.startsWith(own) || own.startsWith(target);
  }

  private boolean isSpoutFolder(Path folder) throws IOException {
    for (Path own : spoutFolders) {
      if (own.equals(folder)
          || (FileSystems.isLink(fs, folder)
              && own.toUri().getScheme().equals("file")
              && FileSystems.realPath(fs, own).equals(FileSystems.realPath(fs, folder)))) {
        return true;
      }
    }
    return false;
  }

  /**
   * Whether the globs include a file. If the spout follows growing logs, a rotated copy of an
   * included file is wanted too, because that file's last lines may exist only in the copy.
   */
  private boolean isWanted(String name) {
    NameFilter names = plan.scan().names();
    return names.includes(name)
        || (plan.scan().follow()
            && RotatedLogNames.liveNames(name).stream().anyMatch(names::includes));
  }

  /** Whether the file of that name still begins with the content that a fingerprint describes. */
  boolean stillBeginsWith(String name, Fingerprint recorded) throws IOException {
    try (FSDataInputStream in = FileSystems.read(fs, pathOf(name))) {
      return recorded.isPrefixOf(Fingerprint.contentOf(in));
    } catch (FileNotFoundException e) {
      return false;
    }
  }

  Path pathOf(String name) {
    return FileSystems.child(root, name);
  }

  /** Opens a file for a preview, without locking or renaming it. */
  OpenFile openForPreview(String name) throws IOException {
    Path plain = pathOf(name);
    return new OpenFile(fs, fs.exists(plain) ? plain : pathOf(name + IN_PROGRESS), false, false);
  }

  /**
   * Opens a file whose lock this task holds, and first marks it as in progress if it is to be
   * archived. Returns null if the file has gone since it was listed.
   */
  @Nullable OpenFile markAndOpen(String name) throws IOException {
    Path plain = FileSystems.child(root, name);
    Path path = keepsFiles() ? plain : inProgressPath(name);
    boolean resumable = fs.exists(path);
    if (onObjectStore && !resumable) {
      // On an object store the rename would copy the whole object, so it is skipped. The lock's
      // fingerprint identifies the object instead.
      return openIfThere(plain, true);
    }
    if (!resumable && name.indexOf('\uFFFD') >= 0 && !fs.exists(plain)) {
      throw new java.nio.file.InvalidPathException(
          name, "the name is not valid in this process's locale, so the file cannot be opened");
    }
    if (!resumable && (path.equals(plain) || !fs.rename(plain, path))) {
      return null;
    }
    OpenFile opened = openIfThere(path, resumable);
    if (opened == null && !keepsFiles() && FileSystems.isLink(fs, path)) {
      fs.rename(path, plain); // The link's target has gone, so there is nothing to archive.
    }
    return opened;
  }

  /**
   * Returns the path that a file has while it is read. A name that is too long for the suffix stays
   * unchanged, and the lock's fingerprint identifies the file instead.
   */
  private Path inProgressPath(String name) {
    return pathOf(Renames.isNameShortEnough(name + IN_PROGRESS) ? name + IN_PROGRESS : name);
  }

  private @Nullable OpenFile openIfThere(Path path, boolean resumable) throws IOException {
    try {
      return new OpenFile(fs, path, resumable, keepsFiles() || plan.givesOrigins());
    } catch (FileNotFoundException e) {
      return null;
    }
  }

  Path archive(Path file, String name) throws IOException {
    return moveInto(requireNonNull(plan.archive()), file, name);
  }

  /**
   * Moves an archived file back as an in-progress file. Returns false if its name is in use again.
   */
  boolean restore(Path archived, String name) throws IOException {
    return !fs.exists(pathOf(name)) && fs.rename(archived, inProgressPath(name));
  }

  /** Moves a file to the bad-files folder, and writes the reason beside it under a hidden name. */
  void quarantine(Path file, String name, String reason) throws IOException {
    Path moved = moveInto(requireNonNull(plan.badFiles()), file, name);
    LOG.warn("Moved {} to {}", describe(name), FileSystems.describe(moved));
    // The name is shortened, so that it stays within the file system's limit.
    String hidden =
        "." + moved.getName().substring(0, Math.min(moved.getName().length(), 80)) + ".reason";
    try (OutputStream out = fs.create(FileSystems.child(moved.getParent(), hidden), true)) {
      out.write((reason + "\n").getBytes(UTF_8));
    }
  }

  /**
   * Moves a file to its relative path below a folder. If a file there has the name of one of the
   * path's folders, that folder gets a number.
   */
  private Path moveInto(Path folder, Path file, String name) throws IOException {
    int slash = name.lastIndexOf('/');
    String inner = name.substring(0, slash + 1);
    try {
      return Renames.moveInto(
          fs, file, FileSystems.child(folder, inner), name.substring(slash + 1));
    } catch (IOException e) {
      if (inner.isEmpty() || !FileSystemErrors.isBadPath(e)) {
        throw e;
      }
      return Renames.moveInto(
          fs, file, Renames.folderAvoidingFiles(fs, folder, inner), name.substring(slash + 1));
    }
  }
}
