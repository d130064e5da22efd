/** Multinomial logit models: arms, links, formulas, probabilities and Fisher information. */
@NullMarked
package dev.stagewise.model;

import org.jspecify.annotations.NullMarked;
