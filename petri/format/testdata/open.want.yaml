# GreatSPN PNPRO
name: open
params:
  K: 4
places:
  P: K
