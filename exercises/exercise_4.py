"""4. Find the most that a crew can sustain, without simulating.

Machines wear by what they make. So each unit that goes down the line causes,
on average, a fixed amount of repair work, whatever the buffers and the policy.
The crew, which is all the repairmen, has only so much time. That puts a ceiling
on the throughput, the units that the line makes in a minute.

`line` is a sequence of machines, and each of them has:

  machine.rate           the units that it makes in a minute at full speed
  machine.failure_rate   how often it fails in a minute at full speed
  machine.repair_rate    1 / the mean time of one repair, in minutes

Write two functions:

  repair_time_per_unit(line)     the mean minutes of repair, on all machines
                                 together, that one unit causes
  most_output(line, repairmen)   the throughput, in units a minute, at which
                                 that many repairmen would never rest

Give the crew's limit alone. It may be more than the machines could ever make,
which only means that this crew has time to spare. Do not cap it at their rates.

Try one machine on paper first. If it fails once in 50 units and takes 10
minutes to repair, how many minutes of repair does one unit cause?
"""


def repair_time_per_unit(line):
    raise NotImplementedError  # Replace this line with your own.


def most_output(line, repairmen):
    raise NotImplementedError  # And this one.
