/** Tables in CSV, TSV and xlsx: counts and uploaded outcomes in, and CSV out. */
@NullMarked
package dev.stagewise.format.data;

import org.jspecify.annotations.NullMarked;
