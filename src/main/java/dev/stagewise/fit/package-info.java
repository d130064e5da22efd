/** Counts in, estimate out: maximum likelihood where it exists, and a regularised estimate with its reason elsewhere. */
@NullMarked
package dev.stagewise.fit;

import org.jspecify.annotations.NullMarked;
