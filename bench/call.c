// A round trip between two processes. The rivals take turns, in one client and one server.

#include "echo.h"

#include <dlfcn.h>
#include <ftw.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <string.h>

// A turn warms up, times a batch, and then times as many calls one by one.
enum { kBatch = 400, kCallsInTurn = 3 * kBatch };

struct rival {
  const char* name;
  void (*call)(void*);
  void (*answer)(void*);
  double batches[kTurns], calls[kTurns * kBatch];
};

// The floor: each side spins on a counter that follows the other's bytes.
static struct mailbox {
  _Alignas(128) char bytes[kEchoSize];
  atomic_uint sequence;
} * mailboxes;
static char letter[kEchoSize];
static unsigned sequence;

static void post(struct mailbox* mailbox) {
  memcpy(mailbox->bytes, letter, kEchoSize);
  atomic_store_explicit(&mailbox->sequence, sequence, memory_order_release);
}

static void collect(struct mailbox* mailbox) {
  while (atomic_load_explicit(&mailbox->sequence, memory_order_acquire) != sequence) {
  }
  memcpy(letter, mailbox->bytes, kEchoSize);
}

static void floor_answer(__UNUSED void* link) {
  sequence++;
  collect(&mailboxes[0]);
  post(&mailboxes[1]);
}

static void floor_call(__UNUSED void* link) {
  sequence++;
  post(&mailboxes[0]);
  collect(&mailboxes[1]);
}

// The functions of bench/iceoryx2, if it has been built.
static void (*peer_open)(const char* folder, bool is_server), (*peer_exchange)(void),
    (*peer_close)(void);
static char peer_folder[] = "/tmp/zirconia-bench-XXXXXX";

static bool load_peer(void) {
  const char* path = getenv("ICEORYX2_PEER");
  void* library = path ? dlopen(path, RTLD_NOW) : NULL;
  if (library) {
    peer_open = dlsym(library, "peer_open");
    peer_exchange = dlsym(library, "peer_exchange");
    peer_close = dlsym(library, "peer_close");
    CHECK(peer_open && peer_exchange && peer_close && mkdtemp(peer_folder));
  }
  return library != NULL;
}

static void peer_step(__UNUSED void* link) { peer_exchange(); }

static int remove_entry(const char* path, __UNUSED const struct stat* status, __UNUSED int type,
                        __UNUSED struct FTW* place) {
  return remove(path);
}

// Those that poll come last, as they cannot share a processor.
enum { kOurs, kSocket, kFloor, kPeer };
static struct rival rivals[] = {
    {.name = "Zirconia", channel_call, channel_answer},
    {.name = "SOCK_SEQPACKET", socket_call, socket_answer},
    {.name = "shared-memory handoff", floor_call, floor_answer},
    {.name = "iceoryx2, polled", peer_step, peer_step},
};
static int last_rival;

static void serve(void* link) {
  if (last_rival == kPeer) {
    peer_open(peer_folder, true);
  }
  socket_answer(link);
  for (int turn = 0; turn < kTurns; turn++) {
    for (int rival = 0; rival <= last_rival; rival++) {
      repeat(kCallsInTurn, rivals[rival].answer, link);
    }
  }
  socket_answer(link);
  if (last_rival == kPeer) {
    peer_close();
  }
}

// The client runs on the first processor, and the server on the `nth`.
static void compete(int last, int nth) {
  struct link link = make_link();
  last_rival = last;
  run_on(0);
  pid_t server = start_server(serve, &link, nth);
  socket_call(&link);
  if (last == kPeer) {
    peer_open(peer_folder, false);
  }
  for (int turn = 0; turn < kTurns; turn++) {
    for (struct rival* rival = rivals; rival <= &rivals[last]; rival++) {
      repeat(kBatch, rival->call, &link);
      rival->batches[turn] = repeat(kBatch, rival->call, &link);
      for (int i = 0; i < kBatch; i++) {
        rival->calls[turn * kBatch + i] = repeat(1, rival->call, &link);
      }
    }
  }
  socket_call(&link);
  await_server(server);
  if (last == kPeer) {
    peer_close();
    CHECK_OK(nftw(peer_folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS));
  }
}

static void compare(const char* what, reporter report, struct rival* other) {
  struct rival* ours = &rivals[kOurs];
  report(what, median(ours->batches, kTurns), "ns", other->name, median(other->batches, kTurns));
  report("  its 99th percentile", percentile(ours->calls, kTurns * kBatch, 0.99), "ns", other->name,
         percentile(other->calls, kTurns * kBatch, 0.99));
}

int main(void) {
  mailboxes = shared_memory(2 * sizeof(*mailboxes));
  if (processor_count() > 1) {
    bool has_peer = load_peer();
    compete(has_peer ? kPeer : kFloor, 1);
    compare("zx_channel_call, two CPUs", report_faster, &rivals[kSocket]);
    compare("  beside the floor", report_within, &rivals[kFloor]);
    if (has_peer) {
      compare("  beside the fastest peer", report_within, &rivals[kPeer]);
    }
  }
  compete(kSocket, 0);
  compare("zx_channel_call, one CPU", report_faster, &rivals[kSocket]);
  return 0;
}
