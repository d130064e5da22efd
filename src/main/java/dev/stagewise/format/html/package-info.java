/** Templates, a study's report, and the figures that it and the dashboard both draw. */
@NullMarked
package dev.stagewise.format.html;

import org.jspecify.annotations.NullMarked;
