# As flies-no-effect.yaml, but outcomes worsen over time: both intercepts rise by 1 from the first fly to the last.
title: Flies, no dose effect and a drift
protocol: flies.yaml
truth: [0.3900, 0, 0, -1.6482, 0]
replicates: 5000
seed: 1
conduct: {drift: 1}
designs:
  - name: uniform
    stages: [{allocation: uniform}]
  - name: three-stage
