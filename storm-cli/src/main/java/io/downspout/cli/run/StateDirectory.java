package io.downspout.cli.run;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.downspout.cli.console.DisplayFormat;
import io.downspout.cli.console.UsageException;
import io.downspout.cli.deadletter.DeadLetter;
import io.downspout.cli.deadletter.DeadLetterMigration;
import io.downspout.cli.topology.LoadedTopology;
import io.downspout.connector.internal.cause.Causes;
import io.downspout.connector.internal.support.LocalFolders;
import java.io.IOException;
import java.io.StringReader;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Properties;
import java.util.UUID;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The locked folder in which a run keeps its progress, dead letters and instance id. That id lets a
 * restarted run take over its own unfinished work at once. Only one process can hold the folder,
 * through a file lock that ends with the process. The {@code run} and {@code replay} commands hold
 * it on the main thread.
 */
public final class StateDirectory implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(StateDirectory.class);
  private static final String VERSION = "1";

  private final Path path;
  private final FileChannel lock;
  private final String instanceId;

  private StateDirectory(Path path, FileChannel lock, String instanceId) {
    this.path = path;
    this.lock = lock;
    this.instanceId = instanceId;
  }

  /**
   * Creates the folder if need be, and locks it. The lock file gets this process's id, which a
   * second process shows in its error.
   */
  public static StateDirectory lock(Path path) throws IOException {
    FileChannel channel;
    try {
      Files.createDirectories(path);
      channel =
          FileChannel.open(
              path.resolve("lock"),
              StandardOpenOption.CREATE,
              StandardOpenOption.READ,
              StandardOpenOption.WRITE);
    } catch (IOException e) {
      throw new UsageException(
          "downspout: cannot use the state folder: "
              + Causes.describe(e)
              + "; choose another with --state-dir");
    }
    try {
      if (!tryLock(channel)) {
        ByteBuffer pid = ByteBuffer.allocate(32);
        channel.read(pid, 0);
        throw new UsageException(
            "downspout: the state folder "
                + path
                + " is in use by process "
                + UTF_8.decode(pid.flip()).toString().strip()
                + "; stop that, or for a separate job choose another with --state-dir");
      }
      channel.truncate(0).write(UTF_8.encode(ProcessHandle.current().pid() + "\n"), 0);
      return new StateDirectory(
          path, channel, readOrCreateInstanceId(path.resolve("state.properties")));
    } catch (IOException | RuntimeException e) {
      channel.close();
      throw e;
    }
  }

  /**
   * Locks the state folder of a topology that is about to run, and stores its spouts' positions.
   *
   * @param isDefault whether it is the default folder, whose name changes when the job is renamed
   *     or edited. The job's dead letters are then brought over from the folder that it had before
   */
  public static StateDirectory lockFor(LoadedTopology loaded, boolean isDefault)
      throws IOException {
    StateDirectory state = lock(loaded.stateDirectory());
    try {
      for (Path former : loaded.positions().formerStateFolders()) {
        if (isDefault
            && former.resolveSibling(state.path.getFileName()).equals(state.path)
            && !former.equals(state.path)) {
          state.takeDeadLettersFrom(former);
        }
      }
      loaded.positions().save(state.path);
      DeadLetterMigration.run(state.path, loaded.topology(), loaded.fingerprints());
      return state;
    } catch (IOException | RuntimeException e) {
      state.close();
      throw e;
    }
  }

  private void takeDeadLettersFrom(Path former) throws IOException {
    List<String> names =
        DeadLetter.FILES.stream().filter(name -> Files.exists(former.resolve(name))).toList();
    if (names.isEmpty()) {
      return;
    }
    try (FileChannel other =
        FileChannel.open(
            former.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
      if (!tryLock(other)) {
        return; // It belongs to another process of the job, which is running.
      }
      Path description = former.resolve(DeadLetterMigration.FILE);
      if (Files.exists(description)
          && DeadLetter.FILES.stream().noneMatch(name -> Files.exists(path.resolve(name)))) {
        Files.copy(
            description,
            path.resolve(DeadLetterMigration.FILE),
            StandardCopyOption.REPLACE_EXISTING);
      }
      for (String name : names) {
        if (Files.notExists(path.resolve(name))) {
          Files.move(former.resolve(name), path.resolve(name));
        } else {
          LOG.warn(
              "This job also has dead letters in {}. Give that as --state-dir to list or replay"
                  + " them",
              DisplayFormat.location(former.toString()));
        }
      }
      LocalFolders.syncFolder(path);
    }
  }

  private static boolean tryLock(FileChannel channel) throws IOException {
    try {
      return channel.tryLock() != null;
    } catch (OverlappingFileLockException e) {
      return false;
    }
  }

  /** Returns the instance id stored in the file, and stores a new one on the first run. */
  private static String readOrCreateInstanceId(Path file) throws IOException {
    Properties state = new Properties();
    if (Files.exists(file)) {
      state.load(new StringReader(Files.readString(file, ISO_8859_1)));
    }
    if (!state.getProperty("version", VERSION).equals(VERSION)) {
      throw new UsageException(
          "downspout: "
              + file
              + " has version "
              + state.getProperty("version")
              + ", so a later Downspout wrote it");
    }
    String id = state.getProperty("instance");
    if (id == null) {
      id = UUID.randomUUID().toString();
      Path temporary =
          Files.writeString(
              file.resolveSibling("state.tmp"), "version=" + VERSION + "\ninstance=" + id + "\n");
      Files.move(temporary, file, StandardCopyOption.ATOMIC_MOVE);
    }
    return id;
  }

  public Path path() {
    return path;
  }

  String instanceId() {
    return instanceId;
  }

  public Path deadLetters() {
    return path.resolve(DeadLetter.FILE);
  }

  @Override
  public void close() throws IOException {
    lock.close();
  }
}
