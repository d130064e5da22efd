title: Trauma trial, over bootstraps of the data given with --pilot
outcome:
  name: outcome
  categories: [death, vegetative state, major disability, minor disability, good recovery]
arms:
  - {name: placebo, at: {dose: 1}}
  - {name: low, at: {dose: 2}}
  - {name: medium, at: {dose: 3}}
  - {name: high, at: {dose: 4}}
model:
  link: cumulative
  specific: 1 + dose
units: 802
design:
  criterion: bayes
  prior: {fromData: bootstrap, draws: 1000, seed: 1}
