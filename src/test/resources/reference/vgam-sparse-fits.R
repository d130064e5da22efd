# Writes vgam-sparse-fits.json: random tables with empty cells on which VGAM converges without a warning.
# Run from this folder: Rscript vgam-sparse-fits.R
suppressMessages(library(VGAM))
set.seed(1)
dose <- 1:4
families <- list(
  "baseline-category" = function(parallel) multinomial(parallel = parallel),
  "cumulative" = function(parallel) cumulative(parallel = parallel),
  "adjacent-categories" = function(parallel) acat(parallel = parallel, reverse = TRUE),
  "continuation-ratio" = function(parallel) sratio(parallel = parallel))
numbers <- function(x) paste0("[", paste(signif(x, 11), collapse = ", "), "]")
cases <- c()
for (link in names(families)) for (common in c(TRUE, FALSE)) {
  kept <- 0
  while (kept < 10) {
    y <- t(sapply(dose, function(d) rmultinom(1, sample(3:8, 1), exp(c(0, 0.3, 0.2, 0.6) * (d - 2.5)))))
    if (all(y > 0) || any(colSums(y) == 0)) next
    family <- families[[link]](if (common) TRUE ~ dose - 1 else FALSE)
    fit <- tryCatch(vglm(y ~ dose, family, epsilon = 1e-12, maxit = 500, criterion = "coefficients"),
                    warning = function(w) NULL, error = function(e) NULL)
    # VGAM also converges in silence where two cumulative logits meet, with a fitted probability of about 1e-11.
    if (is.null(fit) || (link == "cumulative" && min(fitted(fit)) < 1e-8)) next
    order <- if (common) 1:4 else c(1, 4, 2, 5, 3, 6)
    kept <- kept + 1
    cases <- c(cases, sprintf(paste0(
      '{"name": "%s, %s, %d", "source": "R VGAM %s", "protocol": {"outcome": {"name": "outcome", "categories": ',
      '["a", "b", "c", "d"]}, "factors": {"dose": [1, 2, 3, 4]}, "model": {"link": "%s", "%s": "dose"}}, ',
      '"counts": [%s], "expected": {"method": "maximum-likelihood", "estimates": %s, "standardErrors": %s, ',
      '"logLikelihood": %.9f, "aic": %.9f, "deviance": %.9f}}'),
      link, if (common) "po" else "npo", kept, packageDescription("VGAM")$Version, link,
      if (common) "common" else "specific", paste(apply(y, 1, numbers), collapse = ", "),
      numbers(coef(fit)[order]), numbers(sqrt(diag(vcov(fit)))[order]), logLik(fit), AIC(fit), deviance(fit)))
  }
}
writeLines(c("[", paste(cases, collapse = ",\n"), "]"), "vgam-sparse-fits.json")
