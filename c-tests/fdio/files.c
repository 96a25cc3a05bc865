// libc's file functions below a bind, one family to a case.

#include <dirent.h>
#include <dlfcn.h>
#include <fts.h>
#include <glob.h>
#include <linux/capability.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/sendfile.h>
#include <sys/statvfs.h>
#include <sys/syscall.h>
#include <sys/xattr.h>
#include <wchar.h>

#include "support.h"

int __open_2(const char* path, int flags);
int __xstat(int version, const char* path, struct stat* out);

static struct stat facts_of(const char* path) {
  struct stat facts;
  ASSERT_EQ(lstat(path, &facts), 0);
  return facts;
}

TEST(reads_and_writes_reach_the_host_file) {
  bind_scratch();
  umask(027);
  int fd = open("/bound/file", O_RDWR | O_CREAT | O_EXCL, 0666);
  write_text(fd, "hello, world");
  EXPECT_STREQ(read_file(scratch("file")), "hello, world");
  EXPECT_EQ(facts_of(scratch("file")).st_mode, S_IFREG | 0640u);
  EXPECT_EQ(pwrite(fd, "J", 1, 0), 1);
  EXPECT_EQ(lseek(dup(fd), -5, SEEK_END), 7);
  EXPECT_STREQ(read_all(fd), "world");
  ASSERT_EQ(truncate("/bound/file", 5), 0);
  ASSERT_EQ(fcntl(fd, F_SETFL, O_APPEND), 0);
  write_text(fd, "!");
  EXPECT_EQ(fsync(fd), 0);
  EXPECT_STREQ(read_all(__open_2("/bound/file", O_RDONLY)), "Jello!");

  EXPECT_ERRNO(open("/bound/file", O_RDWR | O_CREAT | O_EXCL, 0666), EEXIST);
  EXPECT_ERRNO(open("/bound/file/", O_RDONLY), ENOTDIR);
  EXPECT_ERRNO(open("/bound", O_WRONLY), EISDIR);
  EXPECT_ERRNO(open("/bound/none/file", O_RDONLY), ENOENT);
  EXPECT_ERRNO(write(open("/bound/file", O_RDONLY), "x", 1), EBADF);
  EXPECT_ERRNO(read(open("/bound", O_RDONLY), &fd, 1), EISDIR);
}

TEST(an_open_file_outlasts_its_permissions) {
  // Without capabilities, modes bind root too.
  struct __user_cap_header_struct header = {.version = _LINUX_CAPABILITY_VERSION_3};
  struct __user_cap_data_struct none[_LINUX_CAPABILITY_U32S_3] = {0};
  ASSERT_EQ(syscall(SYS_capset, &header, none), 0);

  enum { SIZE = 100000 };  // Large enough to come with a stream.
  bind_scratch();
  write_file(scratch("file"), "hello", 0600);
  ASSERT_EQ(truncate(scratch("file"), SIZE), 0);
  int reader = open("/bound/file", O_RDONLY);
  int writer = open("/bound/file", O_WRONLY);
  int appender = open("/bound/file", O_WRONLY | O_APPEND);
  ASSERT_EQ(lseek(reader, 1, SEEK_SET), 1);
  ASSERT_EQ(chmod("/bound/file", 0), 0);

  char text[5] = "";
  write_text(writer, "HE");
  write_text(appender, "end");
  EXPECT_EQ(read(reader, text, 4), 4);
  EXPECT_STREQ(text, "Ello");
  EXPECT_EQ(lseek(reader, 0, SEEK_CUR), 5);
  EXPECT_EQ(lseek(reader, -3, SEEK_END), SIZE);
  EXPECT_STREQ(read_all(reader), "end");
  EXPECT_ERRNO(write(reader, "x", 1), EBADF);
  EXPECT_ERRNO(read(writer, text, 1), EBADF);
  EXPECT_ERRNO(open("/bound/file", O_RDONLY), EACCES);
}

TEST(large_transfers_and_copies_are_whole) {
  enum { SIZE = 300000 };
  static char out[SIZE], in[SIZE];
  zx_cprng_draw(out, SIZE);
  bind_scratch();
  int first = open("/bound/first", O_RDWR | O_CREAT, 0600);
  int second = open(scratch("second"), O_RDWR | O_CREAT, 0600);
  int third = creat("/bound/third", 0600);
  ASSERT_EQ(write(first, out, SIZE), SIZE);
  off_t offset = 0;
  ASSERT_EQ(copy_file_range(first, &offset, second, NULL, SIZE + 1, 0), SIZE);
  EXPECT_EQ(offset, SIZE);
  ASSERT_EQ(lseek(second, 0, SEEK_SET), 0);
  ASSERT_EQ(sendfile(third, second, NULL, SIZE), SIZE);
  ASSERT_EQ(syscall(SYS_read, open("/bound/third", O_RDONLY), in, SIZE), SIZE);
  EXPECT_BYTES_EQ(in, out, SIZE);
}

TEST(every_stat_agrees_with_the_host) {
  bind_scratch();
  write_file("/bound/file", "12345", 0600);
  ASSERT_EQ(chmod("/bound/file", 0), 0);
  ASSERT_EQ(chmod("/bound/file", 0754), 0);
  ASSERT_EQ(futimens(open("/bound/file", O_RDONLY), (struct timespec[]){{1, 2}, {-3, 4}}), 0);
  struct stat host = facts_of(scratch("file")), ours[4];
  EXPECT_EQ(host.st_mode, S_IFREG | 0754u);
  EXPECT_EQ(host.st_mtim.tv_sec, -3);
  ASSERT_EQ(stat("/bound/file", &ours[0]), 0);
  ASSERT_EQ(__xstat(1, "/bound/file", &ours[1]), 0);
  ASSERT_EQ(fstat(open("/bound/file", O_PATH), &ours[2]), 0);
  ASSERT_EQ(syscall(SYS_newfstatat, open("/bound", O_PATH), "file", &ours[3], 0), 0);
  host.st_blksize = ours[0].st_blksize;
  for (int i = 0; i < 4; i++) {
    EXPECT_BYTES_EQ(&ours[i], &host, sizeof(host));
  }
  struct statx extended;
  ASSERT_EQ(statx(open("/bound/file", O_RDONLY), "", AT_EMPTY_PATH, STATX_BASIC_STATS, &extended),
            0);
  EXPECT_EQ(extended.stx_ino, host.st_ino);
  EXPECT_EQ(access("/bound/file", R_OK | W_OK | X_OK), 0);
  int reader = open("/bound/file", O_RDONLY);
  ASSERT_EQ(rename("/bound/file", "/bound/moved") | fchmod(reader, 0600), 0);
  EXPECT_EQ(facts_of(scratch("moved")).st_mode, S_IFREG | 0600u);
  struct statvfs volume;
  ASSERT_EQ(statvfs("/bound/moved", &volume), 0);
  EXPECT_GT(volume.f_blocks, 0u);
}

TEST(entries_are_made_moved_and_removed) {
  bind_scratch();
  ASSERT_EQ(mkdir("/bound/a/", 0700), 0);
  EXPECT_ERRNO(mkdir("/bound/a", 0700), EEXIST);
  EXPECT_ERRNO(mkdir("/bound", 0700), EEXIST);
  write_file("/bound/a/caf\xe9", "text", 0600);
  ASSERT_EQ(link("/bound/a/caf\xe9", "/bound/linked"), 0);
  EXPECT_EQ(facts_of(scratch("a/caf\xe9")).st_nlink, 2u);
  EXPECT_ERRNO(renameat2(AT_FDCWD, "/bound/linked", AT_FDCWD, "/bound/a/caf\xe9", RENAME_NOREPLACE),
               EEXIST);
  ASSERT_EQ(rename("/bound/a", "/bound/b"), 0);
  EXPECT_ERRNO(rename("/bound/linked", scratch("out")), EXDEV);
  EXPECT_ERRNO(unlink("/bound/b"), EISDIR);
  EXPECT_ERRNO(rmdir("/bound/b"), ENOTEMPTY);
  EXPECT_ERRNO(rmdir("/bound/linked"), ENOTDIR);
  EXPECT_ERRNO(rmdir("/bound"), EBUSY);
  EXPECT_ERRNO(rename("/bound/none/.", "/bound/c"), ENOENT);
  EXPECT_ERRNO(creat("/bound/linked/new/", 0600), ENOTDIR);
  EXPECT_EQ(remove("/bound/b/caf\xe9"), 0);
  EXPECT_EQ(remove("/bound/b"), 0);
  EXPECT_ERRNO(access(scratch("b"), F_OK), ENOENT);
}

TEST(symlinks_are_followed_but_lead_nowhere_unserved) {
  bind_scratch();
  ASSERT_EQ(mkdir("/bound/a", 0700) | mkdir("/bound/a/b", 0700), 0);
  write_file("/bound/a/file", "inside", 0600);
  ASSERT_EQ(symlink("a/b", "/bound/deep") | symlink("/bound/a/file", "/bound/absolute"), 0);
  ASSERT_EQ(symlink("loop", "/bound/loop") | symlink("new", "/bound/dangling"), 0);
  ASSERT_EQ(symlink(scratch("a/file"), "/bound/out") | symlink("../dev/null", "/bound/up"), 0);

  EXPECT_STREQ(read_file("/bound/deep/../file"), "inside");
  EXPECT_STREQ(read_file("/bound/absolute"), "inside");
  char path[PATH_MAX] = {0};
  EXPECT_EQ(readlink("/bound/deep", path, 2), 2);
  EXPECT_STREQ(path, "a/");
  EXPECT_STREQ(realpath("/bound/deep/.././b", path), "/bound/a/b");
  EXPECT_TRUE(S_ISLNK(facts_of("/bound/deep").st_mode));
  EXPECT_TRUE(S_ISDIR(facts_of("/bound/deep/").st_mode));
  write_file("/bound/dangling", "made", 0600);
  EXPECT_STREQ(read_file(scratch("new")), "made");
  EXPECT_ERRNO(open("/bound/absolute", O_RDONLY | O_NOFOLLOW), ELOOP);
  EXPECT_ERRNO(open("/bound/loop", O_RDONLY), ELOOP);
  EXPECT_ERRNO(readlink("/bound/a", path, 9), EINVAL);
  EXPECT_ERRNO(open("/bound/out", O_RDONLY), ENOENT);
  EXPECT_ERRNO(open("/bound/up", O_RDONLY), ENOENT);
}

TEST(the_working_directory_goes_in_and_out) {
  bind_scratch();
  char path[PATH_MAX];
  ASSERT_EQ(chdir("/"), 0);
  ASSERT_EQ(mkdir("bound/a", 0700), 0);
  ASSERT_EQ(chdir("bound/a"), 0);
  EXPECT_STREQ(getcwd(path, sizeof(path)), "/bound/a");
  write_file("../file", "relative", 0600);
  EXPECT_STREQ(read_file(scratch("file")), "relative");
  EXPECT_STREQ(read_file("../../dev/null"), "");
  int inside = open(".", O_RDONLY);
  ASSERT_EQ(chdir("../../dev"), 0);
  EXPECT_STREQ(getcwd(path, sizeof(path)), "/dev");
  ASSERT_EQ(fchdir(inside), 0);
  EXPECT_STREQ(realpath("..", path), "/bound");
}

static char visited[256];

static int visit(const char* path, __UNUSED const struct stat* facts, int kind,
                 struct FTW* position) {
  sprintf(visited + strlen(visited), "%d%d%s ", kind, position->level, path + position->base);
  return 0;
}

TEST(directories_are_listed_every_way) {
  bind_scratch();
  ASSERT_EQ(mkdir("/bound/top", 0700) | mkdir("/bound/top/sub", 0700) |
                symlink("x", "/bound/top/sub/link"),
            0);
  ASSERT_EQ(nftw("/bound/top/", visit, 1, FTW_PHYS | FTW_DEPTH | FTW_CHDIR), 0);
  EXPECT_STREQ(visited, "42link 51sub 50top ");

  for (int i = 0; i < 700; i++) {
    char name[32];
    sprintf(name, "top/file-%03d.txt", i);
    close(creat(scratch(name), 0600));
  }
  DIR* directory = fdopendir(open("/bound/top", O_RDONLY));
  int files = 0;
  errno = EDOM;
  for (struct dirent* entry; (entry = readdir(directory));) {
    files += entry->d_type == DT_REG;
  }
  EXPECT_EQ(errno, EDOM);
  EXPECT_EQ(files, 700);
  seekdir(directory, 500);
  char* name = strdup(readdir(directory)->d_name);
  rewinddir(directory);
  while (telldir(directory) < 500) {
    readdir(directory);
  }
  EXPECT_STREQ(readdir(directory)->d_name, name);
  EXPECT_EQ(closedir(directory), 0);

  struct dirent** entries;
  ASSERT_EQ(scandir("/bound/top", &entries, NULL, alphasort), 702);
  EXPECT_STREQ(entries[1]->d_name, "file-000.txt");
  glob_t matches;
  ASSERT_EQ(glob("/bound/*/file-69?.txt", 0, NULL, &matches), 0);
  EXPECT_EQ(matches.gl_pathc, 10u);
}

static int by_name(const FTSENT** a, const FTSENT** b) {
  return strcmp((*a)->fts_name, (*b)->fts_name);
}

// What fts reports below `root`, with the directory "skipped" left out.
static char* walk(const char* root, int options) {
  char* log = calloc(1, 1024);
  FTS* tree = fts_open((char*[]){(char*)root, NULL}, options, by_name);
  for (FTSENT* entry; (entry = fts_read(tree));) {
    sprintf(log + strlen(log), "%d,%d,%s,%s ", entry->fts_info, entry->fts_level, entry->fts_name,
            entry->fts_path + strlen(root));
    if (strcmp(entry->fts_name, "skipped") == 0) {
      fts_set(tree, entry, FTS_SKIP);
    }
  }
  EXPECT_EQ(errno, 0);
  EXPECT_EQ(fts_close(tree), 0);
  return log;
}

TEST(fts_walks_a_bind_as_glibc_walks_the_folder) {
  bind_scratch();
  ASSERT_EQ(mkdir("/bound/top", 0700) | chdir("/bound/top") | mkdir("empty", 0700), 0);
  ASSERT_EQ(mkdir("full", 0700) | mkdir("skipped", 0700) | mkdir("skipped/unseen", 0700), 0);
  ASSERT_EQ(
      symlink("..", "full/up") | symlink("none", "dangling") | close(creat("full/file", 0600)), 0);
  ASSERT_EQ(chdir("/"), 0);
  EXPECT_STREQ(walk("/bound/top", FTS_PHYSICAL), walk(scratch("top"), FTS_PHYSICAL));
  EXPECT_STREQ(walk("/bound/top", FTS_LOGICAL), walk(scratch("top"), FTS_LOGICAL));
}

TEST(extended_attributes_reach_the_host_file) {
  bind_scratch();
  write_file("/bound/file", "", 0600);
  if (setxattr(scratch("file"), "user.host", "1", 1, 0) != 0) {
    SKIP("the host's file system has no extended attributes");
  }
  char value[64] = {0};
  ASSERT_EQ(fsetxattr(open("/bound/file", O_RDONLY), "user.ours", "22", 2, XATTR_CREATE), 0);
  EXPECT_EQ(getxattr(scratch("file"), "user.ours", value, sizeof(value)), 2);
  EXPECT_ERRNO(lgetxattr("/bound/file", "user.ours", value, 1), ERANGE);
  ASSERT_EQ(removexattr("/bound/file", "user.host"), 0);
  EXPECT_ERRNO(getxattr("/bound/file", "user.host", NULL, 0), ENODATA);
  ASSERT_GT(listxattr("/bound/file", value, sizeof(value)), 0);
  EXPECT_NONNULL(memmem(value, sizeof(value), "user.ours", 10));
}

TEST(a_library_loads_from_a_bind) {
  Dl_info host;
  ASSERT_TRUE(dladdr(dlsym(dlopen("libm.so.6", RTLD_NOW), "cbrt"), &host));
  bind_scratch();
  ASSERT_GT(sendfile(creat("/bound/lib.so", 0700), open(host.dli_fname, O_RDONLY), NULL, INT_MAX),
            0);
  void* library = dlopen("/bound/lib.so", RTLD_NOW);
  ASSERT_NONNULL(library);
  EXPECT_TRUE(((double (*)(double))dlsym(library, "floor"))(2.5) == 2);
  EXPECT_TRUE(dlopen("/bound/./lib.so", RTLD_NOW) == library);
}

TEST(streams_work_and_follow_a_redirect) {
  bind_scratch();
  FILE* stream = fopen("/bound/file", "w+");
  fputs("first\nsecond\n", stream);
  char line[16];
  ASSERT_EQ(fseek(stream, 6, SEEK_SET), 0);
  EXPECT_STREQ(fgets(line, sizeof(line), stream), "second\n");
  ASSERT_TRUE(freopen("/bound/file", "a", stream) == stream);
  EXPECT_EQ(ftell(stream), 13);
  fwprintf(stream, L"%ls\n", L"wide");
  ASSERT_EQ(fclose(stream), 0);
  EXPECT_STREQ(read_file(scratch("file")), "first\nsecond\nwide\n");
  EXPECT_NULL(fopen("/bound/file", "wx"));
  EXPECT_EQ(errno, EEXIST);

  int saved = dup(STDOUT_FILENO);
  fflush(stdout);
  dup2(creat("/bound/out", 0600), STDOUT_FILENO);
  printf("buffered %d", 1);
  fflush(stdout);
  dup2(saved, STDOUT_FILENO);
  EXPECT_STREQ(read_file(scratch("out")), "buffered 1");
}

TEST(temporary_files_are_made_in_the_bind) {
  bind_scratch();
  char folder[] = "/bound/dirXXXXXX", file[] = "/bound/XXXXXX.txt", link[32];
  ASSERT_NONNULL(mkdtemp(folder));
  EXPECT_EQ(facts_of(scratch(folder + 7)).st_mode, S_IFDIR | 0700u);
  write_text(mkstemps(file, 4), "named");
  EXPECT_STREQ(read_file(scratch(file + 7)), "named");

  int fd = open("/bound", O_TMPFILE | O_WRONLY, 0600);
  if (fd < 0 && open(scratch(""), O_TMPFILE | O_WRONLY, 0600) < 0) {
    SKIP("the host's file system has no O_TMPFILE");
  }
  write_text(fd, "unnamed");
  sprintf(link, "/proc/self/fd/%d", fd);
  ASSERT_EQ(linkat(AT_FDCWD, link, AT_FDCWD, "/bound/kept", AT_SYMLINK_FOLLOW), 0);
  EXPECT_STREQ(read_file(scratch("kept")), "unnamed");
}

TEST(mappings_are_shared_or_private) {
  bind_scratch();
  write_file("/bound/file", "mapped", 0600);
  int fd = open("/bound/file", O_RDWR), access = PROT_READ | PROT_WRITE;
  char* own = mmap(NULL, 6, access, MAP_PRIVATE, fd, 0);
  char* shared = mmap(NULL, 6, access, MAP_SHARED, fd, 0);
  ASSERT_TRUE(own != MAP_FAILED && shared != MAP_FAILED);
  own[0] = 'c', shared[1] = 'o';
  EXPECT_STREQ(own, "capped");
  EXPECT_STREQ(read_file(scratch("file")), "mopped");
  ASSERT_EQ(ftruncate(fd, 8192), 0);
  shared = mremap(shared, 6, 8192, MREMAP_MAYMOVE);
  ASSERT_TRUE(shared != MAP_FAILED);
  ASSERT_EQ(pwrite(fd, "far", 3, 5000), 3);
  EXPECT_STREQ(shared + 5000, "far");
  EXPECT_EQ(msync(shared, 8192, MS_SYNC) | munmap(shared, 8192) | munmap(own, 6), 0);
  EXPECT_ERRNO(mmap(NULL, 6, access, MAP_SHARED, open("/bound/file", O_RDONLY), 0), EACCES);
}

static int lock(int fd, int command, short kind, off_t start, off_t length) {
  struct flock record = {.l_type = kind, .l_whence = SEEK_SET, .l_start = start, .l_len = length};
  int result = fcntl(fd, command, &record);
  return command == F_GETLK ? record.l_type : result;
}

static void contend(void* inherited) {
  int fd = *(int*)inherited;
  EXPECT_ERRNO(lock(fd, F_SETLK, F_RDLCK, 5, 1), EAGAIN);
  EXPECT_EQ(lock(fd, F_GETLK, F_RDLCK, 0, 0), F_WRLCK);
  EXPECT_EQ(lock(fd, F_GETLK, F_WRLCK, 10, 0), F_UNLCK);
  EXPECT_EQ(lock(fd, F_SETLK, F_WRLCK, 10, 10), 0);
}

static void take_all(void* inherited) {
  EXPECT_EQ(lock(*(int*)inherited, F_SETLKW, F_WRLCK, 0, 0), 0);
}

static void take_all_once_told(void* descriptors) {
  EXPECT_EQ(read(((int*)descriptors)[1], &(char){0}, 1), 1);
  take_all(descriptors);
}

// The server runs in this process, so the child gets copies of its descriptors too.
TEST(a_lock_ends_though_a_child_was_forked_while_it_was_held) {
  bind_scratch();
  int ends[2], locker = open("/bound/file", O_RDWR | O_CREAT, 0600);
  ASSERT_EQ(pipe(ends), 0);
  int descriptors[] = {open("/bound/file", O_RDWR), ends[0]};
  ASSERT_EQ(lock(locker, F_SETLK, F_WRLCK, 0, 10), 0);
  pid_t child = test_fork(take_all_once_told, descriptors);
  ASSERT_EQ(close(locker), 0);
  ASSERT_EQ(write(ends[1], "", 1), 1);
  EXPECT_EQ(test_wait(child), 0);
}

TEST(locks_belong_to_whom_posix_says) {
  bind_scratch();
  int first = open("/bound/file", O_RDWR | O_CREAT, 0600), second = open("/bound/file", O_RDWR);
  ASSERT_EQ(flock(first, LOCK_EX), 0);
  EXPECT_ERRNO(flock(second, LOCK_SH | LOCK_NB), EWOULDBLOCK);
  ASSERT_EQ(flock(first, LOCK_UN), 0);
  EXPECT_EQ(flock(second, LOCK_SH | LOCK_NB), 0);

  ASSERT_EQ(lock(first, F_SETLK, F_WRLCK, 0, 10), 0);
  EXPECT_EQ(lock(second, F_SETLK, F_WRLCK, 0, 10), 0);
  EXPECT_EQ(test_wait(test_fork(contend, &first)), 0);
  // Copying from a host descriptor leaves its own locks alone.
  int host = open(scratch("host"), O_RDWR | O_CREAT, 0600);
  ASSERT_EQ(lock(host, F_SETLK, F_WRLCK, 0, 10) | (int)sendfile(first, host, NULL, 1), 0);
  EXPECT_EQ(test_wait(test_fork(contend, &host)), 0);
  ASSERT_EQ(close(second), 0);
  EXPECT_EQ(test_wait(test_fork(take_all, &first)), 0);
}
