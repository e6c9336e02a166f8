/** The launcher of the S3 server. */
@NullMarked
package io.downspout.testing.s3;

import org.jspecify.annotations.NullMarked;
