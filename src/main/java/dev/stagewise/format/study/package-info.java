/** A study's file, and its results as JSON, CSV and a report. */
@NullMarked
package dev.stagewise.format.study;

import org.jspecify.annotations.NullMarked;
