#include "twister.h"

#include <string.h>

static uint32_t mix(uint32_t previous) {
    return previous ^ (previous >> 30);
}

/* Step 1 of "Seeding" does not depend on the key, so it is done only once. */
static const uint32_t *initial_state(void) {
    static uint32_t state[STATE_WORDS];
    if (state[0] == 0) {
        state[0] = 19650218;
        for (uint32_t i = 1; i < STATE_WORDS; i++) state[i] = 1812433253u * mix(state[i - 1]) + i;
    }
    return state;
}

static uint32_t advance(uint32_t i) {
    return i + 1 < STATE_WORDS ? i + 1 : 1;
}

/* "Seeding". The word before s[i] is the one written last, which saves the copy to s[0]. */
void twister_seed(int count, Twister twisters[], const Key keys[]) {
    for (int which = 0; which < count; which++)
        memcpy(twisters[which].state, initial_state(), sizeof twisters[which].state);
    uint32_t before = 0, i = 1;
    for (uint32_t k = 0; k < STATE_WORDS; k++, before = i, i = advance(i)) {
        uint32_t j = k % KEY_WORDS;
        for (int which = 0; which < count; which++) {
            uint32_t *state = twisters[which].state;
            state[i] = (state[i] ^ (mix(state[before]) * 1664525u)) + keys[which].word[j] + j;
        }
    }
    for (uint32_t k = 1; k < STATE_WORDS; k++, before = i, i = advance(i)) {
        for (int which = 0; which < count; which++) {
            uint32_t *state = twisters[which].state;
            state[i] = (state[i] ^ (mix(state[before]) * 1566083941u)) - i;
        }
    }
    for (int which = 0; which < count; which++) {
        twisters[which].state[0] = 0x80000000u;
        twisters[which].position = 0;
    }
}

static int wrap(int index) {
    return index < STATE_WORDS ? index : index - STATE_WORDS;
}

/* "The next word". */
static inline uint32_t next_word(Twister *twister) {
    uint32_t *state = twister->state;
    int here = twister->position, next = wrap(here + 1);
    uint32_t joined = (state[here] & 0x80000000u) | (state[next] & 0x7fffffffu);
    uint32_t word = state[wrap(here + 397)] ^ (joined >> 1) ^ ((joined & 1) * 0x9908b0dfu);
    state[here] = word;
    twister->position = next;
    word ^= word >> 11;
    word ^= (word << 7) & 0x9d2c5680u;
    word ^= (word << 15) & 0xefc60000u;
    return word ^ (word >> 18);
}

/* "The next uniform". */
double twister_uniform(Twister *twister) {
    uint32_t high = next_word(twister) >> 5;
    uint32_t low = next_word(twister) >> 6;
    return (high * 0x1p26 + low) / 0x1p53;
}
