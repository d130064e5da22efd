/** Runs commands against trials, in transactions that hold their locks. */
@NullMarked
package dev.stagewise.intake;

import org.jspecify.annotations.NullMarked;
