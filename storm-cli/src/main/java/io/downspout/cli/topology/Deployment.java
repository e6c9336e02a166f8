package io.downspout.cli.topology;

import java.nio.file.Path;

/**
 * The run that a topology is loaded for.
 *
 * @param previewCount how many records a preview shows, or 0 for a run
 */
record Deployment(String name, Path stateDirectory, boolean onCluster, int previewCount) {}
