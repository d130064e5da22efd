# One patient a day, and outcomes at six months. Should those who come between stages wait, or be assigned at once?
title: Trauma, outcomes 180 days late
protocol: trauma.yaml
truth: [-0.865, -0.113, -0.094, -0.269, 0.706, -0.182, 1.909, -0.119]
replicates: 10000
seed: 1
conduct: {enrolmentsPerDay: 1, outcomeDelayDays: 180}
designs:
  - name: uniform
    stages: [{allocation: uniform}]
  - name: wait
    refit: {meanwhile: wait}
  - name: continue
    refit: {meanwhile: continue}
  - name: wait, refit at half
    refit: {meanwhile: wait, when: 0.5}
  - name: continue, refit at half
    refit: {meanwhile: continue, when: 0.5}
