/** Reads a protocol as its author wrote it, and says all that is wrong with it. */
@NullMarked
package dev.stagewise.format.protocol;

import org.jspecify.annotations.NullMarked;
