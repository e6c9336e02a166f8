/**
 * State that connectors keep: Trident's map states, and a source's file in the state folder. Not a
 * public API.
 */
@NullMarked
package io.downspout.connector.internal.state;

import org.jspecify.annotations.NullMarked;
