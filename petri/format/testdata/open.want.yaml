# GreatSPN PNPRO
# pages that unfold or compose nets were not read: "flattened"
name: open
params:
  K: 4
places:
  P: K
