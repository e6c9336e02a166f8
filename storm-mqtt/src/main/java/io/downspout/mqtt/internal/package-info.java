/** The source and the sink, and how they reach a broker. Not for users. */
@NullMarked
package io.downspout.mqtt.internal;

import org.jspecify.annotations.NullMarked;
