# As trauma-no-effect.yaml, but outcomes worsen over time: every intercept rises by 1 from the first patient to the last.
title: Trauma, no dose effect and a drift
protocol: trauma.yaml
truth: [-1.1423, 0, -0.7460, 0, 0.2507, 0, 1.6064, 0]
replicates: 20000
seed: 1
conduct: {drift: 1}
designs:
  - name: uniform
    stages: [{allocation: uniform}]
  - name: two-stage
  - name: 4 stages
    stages:
      - {units: 80, allocation: uniform}
      - {units: 240, allocation: optimal}
      - {units: 240, allocation: optimal}
      - {allocation: optimal}
  - name: two-stage, lopsided start
    stages: [{units: 240, allocation: {placebo: 3, low: 1, medium: 1, high: 1}}, {allocation: optimal}]
