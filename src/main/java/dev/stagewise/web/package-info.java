/** The HTTP API, and the check of who is calling. */
@NullMarked
package dev.stagewise.web;

import org.jspecify.annotations.NullMarked;
