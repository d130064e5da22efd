# The type I error under adaptation. Every arm has the pooled proportions of data/flies.csv.
title: Flies, no dose effect
protocol: flies.yaml
truth: [0.3900, 0, 0, -1.6482, 0]
replicates: 40000
seed: 1
designs:
  - name: uniform
    stages: [{allocation: uniform}]
  - name: three-stage
