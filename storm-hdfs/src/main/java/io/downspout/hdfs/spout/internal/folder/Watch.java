package io.downspout.hdfs.spout.internal.folder;

import java.time.Duration;

/**
 * Which files are read, and when.
 *
 * @param settle how long a file has to have been still
 * @param follow whether files are read while they are written
 */
public record Watch(NameFilter names, boolean recursive, Duration settle, boolean follow) {}
