# A design made for wrong assumed values: the planner takes each dose to act like 1.5 times, or two thirds of, itself.
title: Flies, designed for wrong assumed values
protocol: flies.yaml
truth: [-1.935, -0.02642, 0.0003174, -9.159, 0.06386]
replicates: 10000
seed: 1
designs:
  - name: uniform
    stages: [{allocation: uniform}]
  - name: parameters known
    stages: [{allocation: optimal}]
  - name: too strong, one stage
    assumed: [-1.935, -0.03963, 0.0007141, -9.159, 0.09579]
    stages: [{allocation: optimal}]
  - name: too strong, refit after 350
    assumed: [-1.935, -0.03963, 0.0007141, -9.159, 0.09579]
    stages: [{units: 350, allocation: optimal}, {allocation: optimal}]
  - name: too weak, one stage
    assumed: [-1.935, -0.01761, 0.0001411, -9.159, 0.04257]
    stages: [{allocation: optimal}]
  - name: too weak, refit after 350
    assumed: [-1.935, -0.01761, 0.0001411, -9.159, 0.04257]
    stages: [{units: 350, allocation: optimal}, {allocation: optimal}]
  - name: uniform, refit after 350
    stages: [{units: 350, allocation: uniform}, {allocation: optimal}]
