title: House flies, with doses 5 Gy apart
outcome:
  name: outcome
  categories: [unopened, died emerging, emerged]
factors:
  dose: {from: 80, to: 200, step: 5}
model:
  link: continuation-ratio
  specific: [1 + dose + dose^2, 1 + dose]
assumed: [-1.935, -0.02642, 0.0003174, -9.159, 0.06386]
units: 3500
