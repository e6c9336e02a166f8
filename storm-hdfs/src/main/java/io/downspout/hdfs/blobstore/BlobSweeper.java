package io.downspout.hdfs.blobstore;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.downspout.connector.internal.cause.Causes;
import io.downspout.connector.internal.thread.Threads;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import org.apache.hadoop.fs.FileStatus;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Deletes what uploads that never ended have left. */
final class BlobSweeper implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(BlobSweeper.class);
  private static final Duration PERIOD = Duration.ofHours(1);

  private final CountDownLatch closed = new CountDownLatch(1);
  private final BlobClient client;

  BlobSweeper(BlobClient client) {
    this.client = client;
  }

  /** Sweeps once, and spares what is younger than some milliseconds. */
  void sweep(long age) throws IOException {
    BlobFolder files = client.files();
    long before = System.currentTimeMillis() - age;
    for (org.apache.hadoop.fs.Path folder : files.folders()) {
      String name = folder.getName();
      FileStatus meta = name.startsWith(BlobFolder.META) ? files.status(files.file(name)) : null;
      if (meta != null
          && meta.getModificationTime() < before
          && files.status(files.file(BlobFolder.DATA + name.substring(BlobFolder.META.length())))
              == null) {
        files.fs().delete(folder, true);
      }
    }
    files.cleanUp(before);
  }

  /** Sweeps now and every hour, until closed. */
  void start() {
    Threads.start("downspout-blob-clean-up", this::keepClean);
  }

  private void keepClean() {
    try {
      do {
        try {
          sweep(PERIOD.toMillis());
        } catch (IOException | RuntimeException e) {
          LOG.warn("The blob store could not be cleaned up: {}", Causes.describe(e));
        }
      } while (!closed.await(PERIOD.toMillis(), MILLISECONDS));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  @Override
  public void close() {
    closed.countDown();
  }
}
