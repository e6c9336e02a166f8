/**
 * The kinds of value that the JDK lacks, and the plain form that Java bolts get. Start at {@link
 * io.downspout.connector.internal.model.Plain}.
 */
@NullMarked
package io.downspout.connector.internal.model;

import org.jspecify.annotations.NullMarked;
