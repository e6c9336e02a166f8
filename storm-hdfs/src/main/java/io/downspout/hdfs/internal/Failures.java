package io.downspout.hdfs.internal;

import io.downspout.connector.FatalConnectorException;
import io.downspout.hadoop.internal.AuthenticationErrors;
import io.downspout.hadoop.internal.Realm;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.UncheckedIOException;
import java.net.SocketException;
import java.net.UnknownHostException;
import java.nio.channels.ClosedChannelException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.hadoop.HadoopIllegalArgumentException;
import org.apache.hadoop.fs.FSError;
import org.apache.hadoop.fs.InvalidPathException;
import org.apache.hadoop.fs.ParentNotDirectoryException;
import org.apache.hadoop.hdfs.BlockMissingException;
import org.apache.hadoop.ipc.RemoteException;
import org.apache.hadoop.security.AccessControlException;

/** Tells an outage from a mistake. */
public final class Failures {
  /**
   * The system's words for two error numbers, which Java gives no type. They hold no part of the
   * name.
   */
  private static final Set<String> BAD_LOCAL_PATH = Set.of("File name too long", "Not a directory");

  /** HDFS has no type for these. Each is anchored where no part of a name can stand. */
  private static final Pattern BAD_PATH =
      Pattern.compile(
          "^ABFS does not allow files or directories to end with a dot|"
              + "^(create|mkdirs): Pathname too long|^Pathname .* is not a valid DFS filename\\.$|"
              + " \\((File name too long|Not a directory)\\)$");

  /** What the clients of object stores throw, and the libraries below them. */
  private static final Pattern STORE_CLIENT =
      Pattern.compile(
          "(software\\.amazon|org\\.apache\\.(http|hadoop\\.fs\\.(s3a|azurebfs)))\\..*");

  private static final Pattern NO_CONTAINER =
      Pattern.compile("\"The specified (container|filesystem) does not exist");

  private static final Set<String> NO_CREDENTIALS =
      Set.of(
          "NoAuthWithAWSException",
          "KeyProviderException",
          "TokenAccessProviderException",
          "SASTokenProviderException",
          "ConfigurationPropertyNotFoundException");

  /** File system work. */
  public interface Work<T> {
    /** Does the work. */
    T run() throws IOException;
  }

  private Failures() {}

  /**
   * Runs work so that the kit sees an outage as an IOException and a mistake as fatal.
   *
   * @param action what the work is, to follow "cannot"
   */
  public static <T> T classify(String action, Work<T> work) throws IOException {
    try {
      return work.run();
    } catch (IOException e) {
      IOException explained = AuthenticationErrors.explain(Realm.HDFS, e);
      if (isRefusal(explained) || isBadPath(e) || isMissingStore(e)) {
        throw new FatalConnectorException("cannot " + action, e);
      }
      throw explained;
    } catch (FSError | UncheckedIOException e) {
      throw new IOException(e.getCause());
    } catch (RuntimeException e) {
      // A broken HDFS stream throws its one exception again when it is closed. Try-with-resources
      // cannot add an exception to itself, and throws this with that one as the cause.
      if (e instanceof IllegalArgumentException
          && "Self-suppression not permitted".equals(e.getMessage())
          && e.getCause() instanceof IOException broken) {
        return classify(
            action,
            () -> {
              throw broken;
            });
      }
      if (isFromStore(e)) {
        throw new IOException(e);
      }
      throw e;
    }
  }

  /** Whether a bucket or a container does not exist. */
  public static boolean isMissingStore(Throwable error) {
    return anyCause(
        error,
        cause ->
            cause.getClass().getSimpleName().equals("UnknownStoreException")
                || NO_CONTAINER.matcher(String.valueOf(cause.getMessage())).find());
  }

  /** Whether the client of an object store has nothing to log in with. */
  static boolean lacksCredentials(Throwable error) {
    return anyCause(error, cause -> NO_CREDENTIALS.contains(cause.getClass().getSimpleName()));
  }

  private static boolean isFromStore(Throwable error) {
    return STORE_CLIENT.matcher(error.getClass().getName()).matches();
  }

  /** Whether the file system does not allow this user to do that. */
  public static boolean isRefusal(Throwable error) {
    return anyCause(
        error,
        cause ->
            cause instanceof AccessControlException
                || cause instanceof AccessDeniedException
                || (cause instanceof FileSystemException local
                    && "Read-only file system".equals(local.getReason())));
  }

  /** Whether there can be no file of that name. */
  public static boolean isBadPath(Throwable error) {
    return anyCause(
        error,
        cause ->
            cause instanceof ParentNotDirectoryException
                || cause instanceof InvalidPathException
                || cause instanceof java.nio.file.InvalidPathException
                || (cause instanceof RemoteException remote
                    && (remote.getClassName().endsWith("$PathComponentTooLongException")
                        || remote
                            .getClassName()
                            .equals(HadoopIllegalArgumentException.class.getName())))
                || (cause instanceof FileSystemException local
                    && BAD_LOCAL_PATH.contains(String.valueOf(local.getReason())))
                || BAD_PATH.matcher(String.valueOf(cause.getMessage())).find());
  }

  /** Whether a server or the way to it is at fault, as opposed to what a file holds. */
  public static boolean isRemote(Throwable error) {
    return anyCause(
        error,
        cause ->
            cause instanceof SocketException
                || cause instanceof InterruptedIOException
                || cause instanceof ClosedChannelException
                || cause instanceof BlockMissingException
                || cause instanceof RemoteException
                || cause instanceof UnknownHostException
                || isFromStore(cause));
  }

  private static boolean anyCause(Throwable error, Predicate<Throwable> test) {
    return Stream.iterate(error, Objects::nonNull, Throwable::getCause)
        .limit(16)
        .anyMatch(
            cause ->
                test.test(
                        cause instanceof RemoteException remote
                            ? remote.unwrapRemoteException()
                            : cause)
                    || test.test(cause));
  }
}
