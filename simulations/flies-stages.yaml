# How many stages are worth having? The first has 70 units, and the others share the rest equally.
title: Flies, the number of stages
protocol: flies.yaml
truth: [-1.935, -0.02642, 0.0003174, -9.159, 0.06386]
replicates: 5000
seed: 1
designs:
  - name: 1 stage
    stages: [{allocation: uniform}]
  - name: 2 stages
    stages:
      - {units: 70, allocation: uniform}
      - {allocation: optimal}
  - name: 3 stages
    stages:
      - {units: 70, allocation: uniform}
      - {units: 1715, allocation: optimal}
      - {allocation: optimal}
  - name: 4 stages
    stages:
      - {units: 70, allocation: uniform}
      - {units: 1143, allocation: optimal}
      - {units: 1143, allocation: optimal}
      - {allocation: optimal}
  - name: 5 stages
    stages:
      - {units: 70, allocation: uniform}
      - {units: 857, allocation: optimal}
      - {units: 857, allocation: optimal}
      - {units: 857, allocation: optimal}
      - {allocation: optimal}
  - name: 6 stages
    stages:
      - {units: 70, allocation: uniform}
      - {units: 686, allocation: optimal}
      - {units: 686, allocation: optimal}
      - {units: 686, allocation: optimal}
      - {units: 686, allocation: optimal}
      - {allocation: optimal}
  - name: 7 stages
    stages:
      - {units: 70, allocation: uniform}
      - {units: 571, allocation: optimal}
      - {units: 571, allocation: optimal}
      - {units: 571, allocation: optimal}
      - {units: 571, allocation: optimal}
      - {units: 571, allocation: optimal}
      - {allocation: optimal}
  - name: 8 stages
    stages:
      - {units: 70, allocation: uniform}
      - {units: 490, allocation: optimal}
      - {units: 490, allocation: optimal}
      - {units: 490, allocation: optimal}
      - {units: 490, allocation: optimal}
      - {units: 490, allocation: optimal}
      - {units: 490, allocation: optimal}
      - {allocation: optimal}
