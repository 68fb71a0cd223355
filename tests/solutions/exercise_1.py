# Buffer 1 rises at 5 - 2, so its 6 slots take 2 minutes. Machine 1 is then blocked.
event_1 = {"what": "buffer 1 is full", "time": 2, "levels": [6, 0], "rates": [2, 2, 2]}

# Machine 1 has made 10 of its 16 units, and the other 6 take 3 minutes at its new rate.
event_2 = {"what": "machine 1 fails", "time": 5, "levels": [6, 0], "rates": [0, 2, 2]}

# Machine 2's 14 units are made at 7. Buffer 1 would last until 8, and the repair ends at 9.
event_3 = {"what": "machine 2 fails", "time": 7, "levels": [2, 0], "rates": [0, 0, 0]}

# It waits for the repairman until 9.
machine_2_is_repaired_at = 9 + 3
