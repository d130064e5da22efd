/** YAML, JSON, CSV and xlsx, in and out. A reader gives a value, or a message with the place and the cause. */
@NullMarked
package dev.stagewise.format;

import org.jspecify.annotations.NullMarked;
