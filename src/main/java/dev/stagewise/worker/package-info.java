/** Background threads that repeat a step, survive its failures and can say how they are doing. */
@NullMarked
package dev.stagewise.worker;

import org.jspecify.annotations.NullMarked;
