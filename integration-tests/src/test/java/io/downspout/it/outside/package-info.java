/** Maven projects outside the build, which resolve the connectors as a user's would. */
@NullMarked
package io.downspout.it.outside;

import org.jspecify.annotations.NullMarked;
