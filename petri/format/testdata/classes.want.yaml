# PIPE
# the token classes Default, Red were unfolded: a place P became one place P_Class for each class that it can hold
name: classes
params:
  mu: 2.5
places:
  Door_Default: 3
  Door_Red: 1
  Hall_Default: 0
  Hall_Red: 0
  Alarm_Default: {tokens: 0, capacity: 1}
transitions:
  enter:
    rate: mu
    servers: infinite
    guard: Hall_Default + Hall_Red + 1 <= 2
    in: Door_Default
    out: Hall_Default
  enterRed:
    delay: immediate
    priority: 0
    weight: 3
    guard: Hall_Default + Hall_Red + 1 <= 2
    in: Door_Red
    out: Hall_Red
  leave:
    rate: (Hall_Default + Hall_Red) * 2
    guard: Hall_Default + Hall_Red > 0
    in: {Hall_Default: Hall_Default}
  ring:
    rate: ceil(2 / 4) + Door_Red
    inhibit: {Door_Default: 1, Door_Red: 1, Hall_Red: 2}
    out: Alarm_Default
