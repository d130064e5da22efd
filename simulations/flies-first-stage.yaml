# How large should the uniform first stage be, with one optimal stage after it?
title: Flies, the size of the first stage
protocol: flies.yaml
truth: [-1.935, -0.02642, 0.0003174, -9.159, 0.06386]
replicates: 10000
seed: 1
designs:
  - name: uniform
    stages: [{allocation: uniform}]
  - name: first stage 42
    stages: [{units: 42, allocation: uniform}, {allocation: optimal}]
  - name: first stage 70
    stages: [{units: 70, allocation: uniform}, {allocation: optimal}]
  - name: first stage 105
    stages: [{units: 105, allocation: uniform}, {allocation: optimal}]
  - name: first stage 140
    stages: [{units: 140, allocation: uniform}, {allocation: optimal}]
  - name: first stage 210
    stages: [{units: 210, allocation: uniform}, {allocation: optimal}]
  - name: first stage 280
    stages: [{units: 280, allocation: uniform}, {allocation: optimal}]
  - name: first stage 350
    stages: [{units: 350, allocation: uniform}, {allocation: optimal}]
  - name: first stage 399
    stages: [{units: 399, allocation: uniform}, {allocation: optimal}]
  - name: parameters known
    stages: [{allocation: optimal}]
