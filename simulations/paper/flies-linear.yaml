title: House flies, with logits linear in dose
outcome:
  name: outcome
  categories: [unopened, died emerging, emerged]
factors:
  dose: {from: 80, to: 200, step: 20}
model:
  link: continuation-ratio
  specific: 1 + dose
