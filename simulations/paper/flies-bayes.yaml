title: House flies, over bootstraps of the data given with --pilot
outcome:
  name: outcome
  categories: [unopened, died emerging, emerged]
factors:
  dose: {from: 80, to: 200, step: 20}
model:
  link: continuation-ratio
  specific: [1 + dose + dose^2, 1 + dose]
units: 3500
design:
  criterion: bayes
  prior: {fromData: bootstrap, draws: 1000, seed: 1}
