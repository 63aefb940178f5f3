# From the regression tests of the Sirio library (github.com/oris-tool/sirio). Its numerical solution, in time steps
# of 1, gives 0.5174, 0.4555, 0.0030 and 0.0141 for the four measures at time 1000, and 0.4360, 0.5439, 0.0037 and
# 0.0164 at time 100.
description: Software that ages and fails, and a clock that restarts it at fixed intervals.
params:
  interval: 150
places: {Ok: 1, Err: 0, Ko: 0, Detected: 0, Clock: 1, Rej: 0}
transitions:
  error:
    delay: erlang(k=2, mean=100)
    in: Ok
    inhibit: Rej
    out: Err
  fail:
    delay: erlang(k=2, mean=200)
    in: Err
    inhibit: Rej
    out: Ko
  detect:
    delay: uniform(0, 5)
    in: Ko
    out: Detected
  repair:
    delay: uniform(0, 25)
    in: Detected
    reset: Clock, Rej # before out, so Clock ends with exactly one token
    out: Ok, Clock
  wait_clock:
    delay: interval
    in: Clock
    inhibit: Detected # the timer is lost, and starts afresh after the repair
    out: Rej
  rejuvenate_ok:
    delay: uniform(0, 5)
    in: Ok, Rej
    out: Ok, Clock
  rejuvenate_err:
    delay: uniform(0, 5)
    in: Err, Rej
    out: Ok, Clock
measures:
  ok: final(Ok and Clock)
  aged: final(Err and Clock)
  failed: final(Ko and Clock)
  detected: final(Detected and Clock)
run:
  until: 1000
  replications: 2000
