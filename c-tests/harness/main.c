// Finds the cases and roles of a test program, and runs those that its arguments name.

#include "test.h"

enum { kMaxEntries = 1024, kSkipped = 77 };

typedef struct entry {
  const char* name;
  void (*test)(void);
  void (*role)(int, char**);
} entry_t;

static entry_t entries[kMaxEntries];
static size_t entry_count;

void test_register(const char* name, void (*test)(void), void (*role)(int, char**)) {
  ASSERT_LT(entry_count, kMaxEntries);
  entries[entry_count++] = (entry_t){name, test, role};
}

void test_skip(const char* reason) {
  printf("skipped: %s\n", reason);
  exit(test_has_failed() ? 1 : kSkipped);
}

static int run_role(int argc, char** argv) {
  for (const entry_t* entry = entries; entry < entries + entry_count; entry++) {
    if (entry->role && strcmp(entry->name, argv[0]) == 0) {
      entry->role(argc, argv);
      return test_has_failed();
    }
  }
  fprintf(stderr, "no role is named %s\n", argv[0]);
  return 2;
}

static bool is_selected(const entry_t* entry, char** words) {
  bool selected = *words == NULL;
  for (; *words; words++) {
    selected |= strstr(entry->name, *words) != NULL;
  }
  return entry->test && selected;
}

static void run_case(void* entry) { ((const entry_t*)entry)->test(); }

static bool passes_in_child(entry_t* entry) {
  // The name comes first, to show which case it was if the program is stopped for taking too long.
  printf("run   %s\n", entry->name);
  const int code = test_wait(test_fork(run_case, entry));
  const bool passed = code == 0 || code == kSkipped;
  if (!passed) {
    printf("FAIL  %s (%s)\n", entry->name, code < 0 ? strsignal(-code) : "exited with an error");
  }
  return passed;
}

int main(int argc, char** argv) {
  setvbuf(stdout, NULL, _IOLBF, 0);
  if (argc > 2 && strcmp(argv[1], "--role") == 0) {
    return run_role(argc - 2, argv + 2);
  }
  const bool list = argc > 1 && strcmp(argv[1], "--list") == 0;
  char** words = argv + 1 + list;

  static entry_t* selected[kMaxEntries];
  size_t count = 0;
  for (entry_t* entry = entries; entry < entries + entry_count; entry++) {
    if (is_selected(entry, words)) {
      selected[count++] = entry;
    }
  }
  if (count == 0) {
    fputs("no case is selected\n", stderr);
    return 2;
  }

  size_t failures = 0;
  for (size_t i = 0; i < count; i++) {
    if (list) {
      puts(selected[i]->name);
    } else if (count == 1 && *words) {
      selected[i]->test();
      failures = test_has_failed();
    } else {
      failures += !passes_in_child(selected[i]);
    }
  }
  if (!list) {
    printf("%zu of %zu cases failed\n", failures, count);
  }
  return failures != 0;
}
