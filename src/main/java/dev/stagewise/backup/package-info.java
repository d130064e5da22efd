/** Copies the whole database to one file and back. It knows no table by name, so a new migration needs no change here. */
@NullMarked
package dev.stagewise.backup;

import org.jspecify.annotations.NullMarked;
