/** What all the formats share: text and its limits, YAML and JSON that know their place, and the JSON of results. */
@NullMarked
package dev.stagewise.format;

import org.jspecify.annotations.NullMarked;
