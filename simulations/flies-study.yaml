# How much do two refits gain over equal groups of flies, and how near do they come to knowing the parameters?
protocol: flies.yaml
# The outcomes are drawn from these parameters, in the order that `stagewise check` lists them.
truth: [-1.935, -0.02642, 0.0003174, -9.159, 0.06386]
replicates: 5000
seed: 1
# Each design is the protocol, with the keys given here in place of its own.
designs:
  - name: uniform
    stages:
      - allocation: uniform
  - name: three-stage
  - name: parameters known
    stages:
      - allocation: optimal
