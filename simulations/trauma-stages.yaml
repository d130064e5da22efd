# How many stages are worth having? The first has 80 units, and the others share the rest equally.
title: Trauma, the number of stages
protocol: trauma.yaml
truth: [-0.865, -0.113, -0.094, -0.269, 0.706, -0.182, 1.909, -0.119]
replicates: 20000
seed: 1
designs:
  - name: 1 stage
    stages: [{allocation: uniform}]
  - name: 2 stages
    stages:
      - {units: 80, allocation: uniform}
      - {allocation: optimal}
  - name: 3 stages
    stages:
      - {units: 80, allocation: uniform}
      - {units: 361, allocation: optimal}
      - {allocation: optimal}
  - name: 4 stages
    stages:
      - {units: 80, allocation: uniform}
      - {units: 240, allocation: optimal}
      - {units: 240, allocation: optimal}
      - {allocation: optimal}
  - name: 5 stages
    stages:
      - {units: 80, allocation: uniform}
      - {units: 180, allocation: optimal}
      - {units: 180, allocation: optimal}
      - {units: 180, allocation: optimal}
      - {allocation: optimal}
  - name: 6 stages
    stages:
      - {units: 80, allocation: uniform}
      - {units: 144, allocation: optimal}
      - {units: 144, allocation: optimal}
      - {units: 144, allocation: optimal}
      - {units: 144, allocation: optimal}
      - {allocation: optimal}
  - name: 7 stages
    stages:
      - {units: 80, allocation: uniform}
      - {units: 120, allocation: optimal}
      - {units: 120, allocation: optimal}
      - {units: 120, allocation: optimal}
      - {units: 120, allocation: optimal}
      - {units: 120, allocation: optimal}
      - {allocation: optimal}
  - name: 8 stages
    stages:
      - {units: 80, allocation: uniform}
      - {units: 103, allocation: optimal}
      - {units: 103, allocation: optimal}
      - {units: 103, allocation: optimal}
      - {units: 103, allocation: optimal}
      - {units: 103, allocation: optimal}
      - {units: 103, allocation: optimal}
      - {allocation: optimal}
