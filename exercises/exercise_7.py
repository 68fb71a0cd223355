"""7. Invent a repair rule that beats the paper's eight.

The paper's policies rank the machines once and for all. A rule can look at the
line as it is. Write choose(waiting, run), which is called when the repairman
finishes while machines are waiting, and returns the number of his next one.

  waiting             the waiting machines' numbers, from 1, in order of failure
  run.scenario.line   the machines: number n is line[n - 1], and has a rate,
                      a failure_rate and a repair_rate
  run.levels          the buffers' levels: levels[n - 1] is after machine n
  run.states          each machine is "up", "waiting" or in "repair"

The line is the tutorial's (`flowline-ref example workshop`): five machines,
four buffers of 20 slots and one repairman. Machine 1 has no buffer before it
and never lacks material. Machine 5 has none after it and never lacks room.

The check runs your rule and the eight policies on the same failures. You pass
when the 90% interval of your gain over each of them lies above 0. Over the
best, expect under 1%. Ask how much work a machine could do once repaired,
before it runs out of material or of room, and what that costs in the
repairman's time.

Trying many rules on the same failures favours a lucky one. Once you pass, try
yours on other failures with simulate(..., repair_rule=choose, seed=2).
"""


def choose(waiting, run):
    return waiting[0]  # First come, first served. Check this one first, to see the table.
