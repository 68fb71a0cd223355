/* Where a run's lifetimes and repair times come from: random streams (chapter 3) or a script
   (chapter 2, "Scripts"). */
#ifndef DRAWS_H
#define DRAWS_H

#include "json.h"
#include "scenario.h"
#include "twister.h"

enum { BATCH = 16 };

/* One source of randomness, with a stream for each machine. Its values of -ln(u) are worked out
   a batch ahead, which is faster than one at a time. */
typedef struct {
    Twister twister[SLOTS];
    double batch[SLOTS][BATCH];
    int used[SLOTS];
} Source;

typedef struct {
    const Scenario *scenario;
    bool scripted;
    Json next_lifetime[SLOTS], next_repair_time[SLOTS]; /* absent once used up */
    Source lifetimes, repair_times;
} Draws;

void draws_from_script(Draws *draws, const Scenario *scenario, Json request);
void draws_from_streams(Draws *draws, const Scenario *scenario, uint32_t seed, uint32_t purpose,
                        uint32_t replication);

double draw_lifetime(Draws *draws, int machine);
double draw_repair_time(Draws *draws, int machine);

#endif
