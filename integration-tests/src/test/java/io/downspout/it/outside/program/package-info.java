/** The code of the outside projects. Each class is compiled against its project's class path. */
@NullMarked
package io.downspout.it.outside.program;

import org.jspecify.annotations.NullMarked;
