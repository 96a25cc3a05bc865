// What the processes of a storm share outside the kernel, so that it can be held to its word.

#ifndef C_TESTS_DEATH_STORM_LEDGER_H_
#define C_TESTS_DEATH_STORM_LEDGER_H_

#include <stdatomic.h>

#include "kernel.h"

enum { kSeats = 8, kMaxWords = 600 };

// Everything in it, and behind its handle, follows from the first four fields.
typedef struct letter {
  uint32_t from, to, sequence, is_repeat;
  uint32_t words[kMaxWords];
} letter_t;

// The letters from one seat to another.
typedef struct route {
  atomic_uint sent, received;
  // A writer was killed in the middle of the next one, so it is written again, as a repeat.
  atomic_bool is_writing;
  // A reader was killed in the middle of the one before this number, which may be gone.
  atomic_uint excused;
} route_t;

// A place in the storm. When its worker is killed, another forks a successor.
typedef struct seat {
  // Zero while it is vacant.
  atomic_int pid;
  // Zero until the worker is ready.
  _Atomic zx_koid_t koid;
  atomic_uint vacancies, laps;
  // One more than the seat that this one is to suspend.
  atomic_uint target;
  // The last pause for which the worker has put everything down.
  atomic_uint paused;
  // Letters are read straight into this, where a successor can see what was being read.
  letter_t letter;
  atomic_bool is_reading;
} seat_t;

typedef struct ledger {
  seat_t seats[kSeats];
  route_t routes[kSeats][kSeats];
  // Odd during a pause. The first seat then measures, over and over.
  atomic_uint pause;
  _Atomic uint64_t arena_bytes, vmo_bytes, resident_bytes;
  _Atomic uint64_t letters, suspends, excuses, repeats;
} ledger_t;

static ledger_t* ledger;
static uint64_t random_state;

static inline uint32_t pick(uint32_t bound) {
  random_state = random_state * 6364136223846793005u + 1442695040888963407u;
  return (uint32_t)(random_state >> 33) % bound;
}

#endif  // C_TESTS_DEATH_STORM_LEDGER_H_
