/** A study's file, and its results as JSON and CSV. */
@NullMarked
package dev.stagewise.format.study;

import org.jspecify.annotations.NullMarked;
