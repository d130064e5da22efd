/** Puts the service together, starts the parts that this instance runs, and reports their health. */
@NullMarked
package dev.stagewise.service;

import org.jspecify.annotations.NullMarked;
