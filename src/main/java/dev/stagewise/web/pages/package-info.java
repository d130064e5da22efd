/** The dashboard. Its pages act through the API's resources, and show each role what those would give it. */
@NullMarked
package dev.stagewise.web.pages;

import org.jspecify.annotations.NullMarked;
