# How large should the uniform first stage be, with one optimal stage after it?
title: Trauma, the size of the first stage
protocol: trauma.yaml
truth: [-0.865, -0.113, -0.094, -0.269, 0.706, -0.182, 1.909, -0.119]
replicates: 20000
seed: 1
designs:
  - name: uniform
    stages: [{allocation: uniform}]
  - name: first stage 40
    stages: [{units: 40, allocation: uniform}, {allocation: optimal}]
  - name: first stage 80
    stages: [{units: 80, allocation: uniform}, {allocation: optimal}]
  - name: first stage 120
    stages: [{units: 120, allocation: uniform}, {allocation: optimal}]
  - name: first stage 160
    stages: [{units: 160, allocation: uniform}, {allocation: optimal}]
  - name: first stage 240
    stages: [{units: 240, allocation: uniform}, {allocation: optimal}]
  - name: first stage 320
    stages: [{units: 320, allocation: uniform}, {allocation: optimal}]
  - name: first stage 400
    stages: [{units: 400, allocation: uniform}, {allocation: optimal}]
  - name: parameters known
    stages: [{allocation: optimal}]
