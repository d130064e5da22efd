/** The journal's entries as hash-chained lines of JSON, and the check of an exported journal. */
@NullMarked
package dev.stagewise.format.journal;

import org.jspecify.annotations.NullMarked;
