package io.downspout.hdfs.spout.internal.folder;

import io.downspout.connector.Lane;
import io.downspout.connector.internal.builtin.FileDeadLetters;
import io.downspout.connector.internal.builtin.PreviewSource;
import io.downspout.connector.internal.cause.Causes;
import io.downspout.hadoopfs.internal.FileSystemErrors;
import io.downspout.hadoopfs.internal.FileSystems;
import io.downspout.hdfs.spout.internal.DamagedFileException;
import io.downspout.hdfs.spout.internal.DamagedRecordException;
import io.downspout.hdfs.spout.internal.ReadableRange;
import io.downspout.hdfs.spout.internal.lock.LockEntry;
import java.io.IOException;
import java.util.Iterator;
import java.util.List;
import org.apache.hadoop.fs.FileSystem;

/**
 * Reads the first records of the oldest files, even of files that are finished, so that the command
 * line can show a preview. It takes no lock and moves nothing. In a preview, the spout runs it on
 * the source's thread in place of {@link FolderSource}. It adds the records to a {@link Lane}, from
 * which they are emitted in order.
 */
public record FolderPreview(SpoutPlan plan) implements PreviewSource.Peek {
  @Override
  public void addTo(Lane lane, int count, int maxBytes) throws IOException {
    FileSystem fs =
        FileSystems.open(
            plan.source().toUri().getScheme() == null ? plan.fileSystem() : plan.source(),
            plan.hadoop());
    try {
      SourceFolder folder = new SourceFolder(fs, plan, false);
      int taken = 0;
      for (Iterator<SourceFolder.ListedFile> files = folder.list().files.iterator();
          files.hasNext() && taken < count; ) {
        String name = files.next().name();
        taken = plan.scan().names().includes(name) ? read(folder, name, lane, taken, count) : taken;
      }
    } finally {
      FileSystems.abandon(fs);
    }
  }

  /** Adds one file's records until the preview has {@code count}, and returns the new total. */
  private int read(SourceFolder folder, String name, Lane lane, int before, int count)
      throws IOException {
    OpenFile file = folder.openForPreview(name);
    String displayPath = folder.describe(name);
    FileRecords records = null;
    int taken = before;
    try {
      records =
          plan.readers()
              .open(
                  folder.fs,
                  file.path,
                  LockEntry.START,
                  new ReadableRange(
                      file.stream(), file.fingerprint.length(), () -> !plan.scan().follow()));
      while (taken < count && add(records, displayPath, lane, taken + 1)) {
        taken++;
      }
    } catch (DamagedFileException e) {
      lane.reject(
          ++taken,
          new byte[0],
          displayPath,
          Causes.describe(e) + FileDeadLetters.REST_NOT_READ,
          null);
    } catch (IOException e) {
      if (!FileSystemErrors.isFileInaccessible(e)) {
        throw e;
      }
      lane.reject(
          ++taken,
          new byte[0],
          displayPath,
          ClaimedFile.inaccessibleReason(e) + FileDeadLetters.REST_NOT_READ,
          null);
    } finally {
      if (records != null) {
        records.close();
      }
      file.close();
    }
    return taken;
  }

  private boolean add(FileRecords records, String file, Lane lane, int at)
      throws IOException, DamagedFileException {
    try {
      List<Object> values = records.next();
      if (values != null) {
        lane.add(at, plan.stream(), plan.withMetadata(values, file, records), 0);
      }
      return values != null;
    } catch (DamagedRecordException e) {
      lane.reject(at, e.payload(), file + ":" + records.lineNumber(), Causes.describe(e), null);
      return true;
    }
  }
}
