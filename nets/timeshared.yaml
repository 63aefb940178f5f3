# The second workload of the paper on the two-sided throttle, which takes it from a book by Hoover and Perry.
# The paper gives the 15 terminals, the exponential times and the three LPs. The means and the routing are our own.
description: Terminals share a computer whose jobs go round its CPU, disk and tape.
params:
  terminals: 15
  think: 100 # the mean times
  cpu: 1
  disk: 1.4
  tape: 12.5
  to_disk: 0.72 # where a job goes from the CPU; the rest are done
  to_tape: 0.08
places: {Thinking: terminals, CPU: 0, Disk: 0, Tape: 0}
transitions:
  submit: {rate: 1 / think, servers: infinite, in: Thinking, out: CPU}
  # A race of three rates is one exponential service and then a random choice.
  ask_disk: {rate: to_disk / cpu, in: CPU, out: Disk}
  ask_tape: {rate: to_tape / cpu, in: CPU, out: Tape}
  answer: {rate: (1 - to_disk - to_tape) / cpu, in: CPU, out: Thinking}
  use_disk: {rate: 1 / disk, in: Disk, out: CPU}
  use_tape: {rate: 1 / tape, in: Tape, out: CPU}
measures:
  response: mean(CPU + Disk + Tape) / throughput(answer)
  cpu_busy: prob(CPU > 0)
  disk_busy: prob(Disk > 0)
  tape_busy: prob(Tape > 0)
partition:
  - [Thinking, CPU]
  - [Disk]
  - [Tape]
run:
  until: 50000
  warmup: 1000
