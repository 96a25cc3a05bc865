#include "checks.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>
#include <zircon/status.h>

static atomic_bool failed;
static void (*describe_failure)(void);

bool test_has_failed(void) { return failed; }

void test_forget_failures(void) { failed = false; }

void test_on_failure(void (*describe)(void)) { describe_failure = describe; }

void test_abandon(void) {
  fflush(NULL);
  _exit(1);
}

__PRINTFLIKE(2, 3) static bool fail(test_site_t site, const char* format, ...) {
  char detail[1024];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(detail, sizeof(detail), format, arguments);
  va_end(arguments);
  fprintf(stderr, "%s:%d: %s: %s\n", site.file, site.line, site.text, detail);
  if (describe_failure) {
    describe_failure();
  }
  failed = true;
  return false;
}

bool test_check_true(test_site_t site, bool holds) { return holds || fail(site, "does not hold"); }

bool test_check_order(test_site_t site, test_number_t a, const char* relation, test_number_t b) {
  // A relation names the outcomes that it accepts, except that "!=" names the one it does not.
  const char outcome = a < b ? '<' : a > b ? '>' : '=';
  const bool holds = (strchr(relation, outcome) != NULL) != (relation[0] == '!');
  return holds || fail(site, "got %" PRId64 " (%#" PRIx64 ") and %" PRId64 " (%#" PRIx64 ")",
                       (int64_t)a, (uint64_t)a, (int64_t)b, (uint64_t)b);
}

bool test_check_status(test_site_t site, zx_status_t actual, zx_status_t expected) {
  return actual == expected ||
         fail(site, "got %s (%d), expected %s (%d)", zx_status_get_string(actual), actual,
              zx_status_get_string(expected), expected);
}

bool test_check_text(test_site_t site, const char* actual, const char* expected) {
  if (actual == NULL) {
    return fail(site, "got NULL, expected \"%s\"", expected);
  }
  return strcmp(actual, expected) == 0 ||
         fail(site, "got \"%s\", expected \"%s\"", actual, expected);
}

bool test_check_bytes(test_site_t site, const void* actual, const void* expected, size_t size) {
  const uint8_t *a = actual, *b = expected;
  for (size_t i = 0; i < size; i++) {
    if (a[i] != b[i]) {
      return fail(site, "byte %zu is %#04x and %#04x", i, a[i], b[i]);
    }
  }
  return true;
}
