// usage: confine unprivileged|contained PROGRAM [ARGUMENT...]
//
// Runs a program without privilege: root becomes nobody. A contained one is also refused the calls
// that a container's default policy refuses.

#include <err.h>
#include <errno.h>
#include <grp.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <stdbool.h>
#include <stddef.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { kNobody = 65534, kFailed = 125 };

static const int refused[] = {SYS_userfaultfd, SYS_ptrace, SYS_pidfd_getfd, SYS_process_vm_readv,
                              SYS_process_vm_writev};
enum { kRefusedCount = sizeof(refused) / sizeof(*refused) };

static void become_nobody(void) {
  // A script opens /dev/stdout and /dev/stderr anew, which only a pipe's owner may.
  for (int fd = STDOUT_FILENO; fd <= STDERR_FILENO; fd++) {
    struct stat facts;
    if (fstat(fd, &facts) == 0 && S_ISFIFO(facts.st_mode) && fchown(fd, kNobody, kNobody) != 0) {
      err(kFailed, "cannot hand over the output");
    }
  }
  if (setgroups(0, NULL) != 0 || setgid(kNobody) != 0 || setuid(kNobody) != 0) {
    err(kFailed, "cannot become nobody");
  }
}

static void refuse_calls(void) {
  struct sock_filter rules[kRefusedCount + 3] = {
      BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
      [kRefusedCount + 1] = BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
      BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EPERM),
  };
  for (int i = 0; i < kRefusedCount; i++) {
    rules[i + 1] =
        (struct sock_filter)BPF_JUMP(BPF_JMP | BPF_JEQ, refused[i], kRefusedCount - i, 0);
  }
  const struct sock_fprog filter = {kRefusedCount + 3, rules};
  if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) != 0 ||
      prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter) != 0) {
    err(kFailed, "cannot install a seccomp filter");
  }
  // Linux itself would find these arguments invalid.
  for (int i = 0; i < kRefusedCount; i++) {
    if (syscall(refused[i], -1L, -1L, -1L, -1L, -1L, -1L) != -1 || errno != EPERM) {
      errx(kFailed, "the filter lets call %d through", refused[i]);
    }
  }
}

int main(int argc, char** argv) {
  const bool is_contained = argc > 2 && strcmp(argv[1], "contained") == 0;
  if (argc < 3 || (!is_contained && strcmp(argv[1], "unprivileged") != 0)) {
    errx(kFailed, "usage: confine unprivileged|contained PROGRAM [ARGUMENT...]");
  }
  if (geteuid() == 0) {
    become_nobody();
  }
  if (is_contained) {
    refuse_calls();
  }
  execvp(argv[2], argv + 2);
  err(kFailed, "%s", argv[2]);
}
