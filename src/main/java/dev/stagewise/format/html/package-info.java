/** Templates, and the figures that the dashboard and a study's report both draw. */
@NullMarked
package dev.stagewise.format.html;

import org.jspecify.annotations.NullMarked;
