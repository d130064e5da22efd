# After 3 or 6 flies an arm the first fit is poor. Which way of planning the rest suffers least?
title: Flies, after a very small first stage
protocol: flies.yaml
truth: [-1.935, -0.02642, 0.0003174, -9.159, 0.06386]
replicates: 2000
seed: 1
designs:
  - name: uniform
    stages: [{allocation: uniform}]
  - name: 3 an arm, local
    stages: [{units: 21, allocation: uniform}, {allocation: optimal}]
  - name: 3 an arm, EW
    stages: [{units: 21, allocation: uniform}, {allocation: optimal}]
    design: {criterion: ew}
  - name: 3 an arm, EW by bootstrap
    stages: [{units: 21, allocation: uniform}, {allocation: optimal}]
    design: {criterion: ew, prior: {fromData: bootstrap, draws: 100}}
  - name: 3 an arm, local with minShare
    stages: [{units: 21, allocation: uniform}, {allocation: optimal}]
    design: {minShare: 0.05}
  - name: 3 an arm, local twice
    stages: [{units: 21, allocation: uniform}, {units: 300, allocation: optimal}, {allocation: optimal}]
  - name: 6 an arm, local
    stages: [{units: 42, allocation: uniform}, {allocation: optimal}]
  - name: 6 an arm, EW
    stages: [{units: 42, allocation: uniform}, {allocation: optimal}]
    design: {criterion: ew}
  - name: 6 an arm, EW by bootstrap
    stages: [{units: 42, allocation: uniform}, {allocation: optimal}]
    design: {criterion: ew, prior: {fromData: bootstrap, draws: 100}}
  - name: 6 an arm, local with minShare
    stages: [{units: 42, allocation: uniform}, {allocation: optimal}]
    design: {minShare: 0.05}
  - name: 6 an arm, local twice
    stages: [{units: 42, allocation: uniform}, {units: 300, allocation: optimal}, {allocation: optimal}]
