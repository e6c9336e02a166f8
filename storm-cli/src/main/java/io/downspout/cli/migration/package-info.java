/**
 * Finds the uses of old classes in a user's jar, and says what takes their place. Start at {@code
 * OldUses}.
 */
@NullMarked
package io.downspout.cli.migration;

import org.jspecify.annotations.NullMarked;
