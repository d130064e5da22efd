/** The commands, and how their results look in a terminal. */
@NullMarked
package dev.stagewise.cli;

import org.jspecify.annotations.NullMarked;
