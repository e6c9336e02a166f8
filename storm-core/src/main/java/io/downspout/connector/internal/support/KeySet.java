package io.downspout.connector.internal.support;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.LongBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.UUID;

/**
 * A set of 128-bit keys in a memory-mapped file, so that it takes no heap however large it is. One
 * thread fills it, and afterwards any thread may read it. The file is temporary, and no stored
 * format.
 */
public final class KeySet {
  private static final int MAX_KEYS = 50_000_000;

  /** A hash table with linear probing. A slot is two longs, and is free if both are 0. */
  private final LongBuffer slots;

  private KeySet(FileChannel file, FileChannel.MapMode mode, long bytes) throws IOException {
    slots = file.map(mode, 0, bytes).asLongBuffer();
  }

  /** Creates an empty set with room for some keys, in place of any file of that name. */
  public static KeySet create(Path path, long keys) throws IOException {
    if (keys > MAX_KEYS) {
      throw new IOException(
          keys + " keys are more than the " + MAX_KEYS + " that an index can hold");
    }
    Files.deleteIfExists(path);
    // Real zeros are written, as a full disk would otherwise end the process at a later access.
    try (OutputStream out = Files.newOutputStream(path)) {
      byte[] zeros = new byte[1 << 16];
      for (long left = (2 * keys + 1) * 2 * Long.BYTES; left > 0; left -= zeros.length) {
        out.write(zeros);
      }
    }
    try (FileChannel file =
        FileChannel.open(path, StandardOpenOption.READ, StandardOpenOption.WRITE)) {
      return new KeySet(file, FileChannel.MapMode.READ_WRITE, file.size());
    }
  }

  /** Opens a set for reading. */
  public static KeySet open(Path path) throws IOException {
    try (FileChannel file = FileChannel.open(path)) {
      return new KeySet(file, FileChannel.MapMode.READ_ONLY, file.size());
    }
  }

  /** Adds a key, and returns false if the set already has it. */
  public boolean add(UUID key) {
    int slot = slotOf(key);
    boolean isNew = isFree(slot);
    slots.put(slot, key.getMostSignificantBits()).put(slot + 1, key.getLeastSignificantBits());
    return isNew;
  }

  public boolean contains(UUID key) {
    return !isFree(slotOf(key));
  }

  private boolean isFree(int slot) {
    return slots.get(slot) == 0 && slots.get(slot + 1) == 0;
  }

  /** Returns the index of the slot that has a key, or else of the free slot that it would take. */
  private int slotOf(UUID key) {
    long high = key.getMostSignificantBits();
    long low = key.getLeastSignificantBits();
    long hash = ((high ^ low) * 0x9e3779b97f4a7c15L) >>> Integer.SIZE;
    int slot = 2 * (int) ((hash * (slots.capacity() / 2)) >>> Integer.SIZE);
    while (!isFree(slot) && (slots.get(slot) != high || slots.get(slot + 1) != low)) {
      slot = (slot + 2) % slots.capacity();
    }
    return slot;
  }
}
