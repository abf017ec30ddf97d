// Preloaded into the real binary. It numbers the file operations under FAULT_ROOT, lists them in FAULT_LOG, and makes
// number FAULT_AT meet FAULT:
//   ENOSPC, EACCES   that operation fails
//   FULL             from there on, all that needs room fails, in child processes too
//   LOCKED           from there on, every change is refused, in child processes too
//   a number         that signal arrives just before the operation
// Operations that only read are counted if FAULT_READS is set.
#define _GNU_SOURCE
#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <unistd.h>

#define REAL(name) ((long (*)())dlsym(RTLD_NEXT, name))

enum effect { READS, CHANGES, NEEDS_ROOM };

static const char *root, *fault, *log_file;
static int at, count, counts_reads, is_child, is_lasting;

static int has_fired(void) {
  char flag[PATH_MAX];
  snprintf(flag, sizeof flag, "%s.fired", log_file);
  return access(flag, F_OK) == 0;
}

__attribute__((constructor)) static void start(void) {
  fault = getenv("FAULT");
  log_file = getenv("FAULT_LOG");
  at = atoi(getenv("FAULT_AT"));
  counts_reads = getenv("FAULT_READS") != NULL;
  is_lasting = !strcmp(fault, "FULL") || !strcmp(fault, "LOCKED");
  is_child = getppid() != atoi(getenv("FAULT_PARENT"));
  if (!is_child || (is_lasting && has_fired())) root = getenv("FAULT_ROOT");
}

static void append(const char *suffix, const char *text) {
  char file[PATH_MAX];
  snprintf(file, sizeof file, "%s%s", log_file, suffix);
  int fd = REAL("open")(file, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0600);
  REAL("write")(fd, text, strlen(text));
  close(fd);
}

/** Whether the operation on `name`, which is relative to the open file `fd`, is to fail. An empty name means `fd`. */
static int fails(const char *operation, enum effect effect, int fd, const char *name) {
  if (!root || !name || (effect == READS && !counts_reads)) return 0;
  char link[64], path[2 * PATH_MAX] = "", line[3 * PATH_MAX];
  if (name[0] != '/') {
    snprintf(link, sizeof link, fd == AT_FDCWD ? "/proc/self/cwd" : "/proc/self/fd/%d", fd);
    if (readlink(link, path, PATH_MAX) < 0) return 0;
    if (name[0]) strcat(path, "/");
  }
  strncat(path, name, PATH_MAX - 1);
  if (strncmp(path, root, strlen(root))) return 0;

  int number = __sync_add_and_fetch(&count, 1), is_full = !strcmp(fault, "FULL");
  int is_hit = is_lasting ? (is_child || number >= at) && effect >= (is_full ? NEEDS_ROOM : CHANGES) : number == at;
  snprintf(line, sizeof line, "%s\t%d\t%s\t%s\n", is_hit ? "hit" : "", effect, operation, path + strlen(root));
  append("", line);
  if (!is_hit) return 0;
  append(".fired", "");
  if (atoi(fault)) return raise(atoi(fault)), 0;
  errno = is_full || !strcmp(fault, "ENOSPC") ? ENOSPC : EACCES;
  return 1;
}

// Every argument of these functions fits a register, so all are passed on as they came.
#define WRAP(name, failure, effect, fd, path)                           \
  long wrap_##name(long a, long b, long c, long d, long e, long f) __asm__(#name); \
  long wrap_##name(long a, long b, long c, long d, long e, long f) {    \
    static long (*real)();                                              \
    if (!real) real = REAL(#name);                                      \
    return fails(#name, effect, fd, (const char *)(path)) ? failure : real(a, b, c, d, e, f); \
  }
#define OPENING(flags) ((flags) & O_CREAT ? NEEDS_ROOM : (flags) & O_ACCMODE ? CHANGES : READS)

WRAP(open, -1, OPENING(b), AT_FDCWD, a)
WRAP(open64, -1, OPENING(b), AT_FDCWD, a)
WRAP(openat, -1, OPENING(c), a, b)
WRAP(openat64, -1, OPENING(c), a, b)
WRAP(mkdir, -1, NEEDS_ROOM, AT_FDCWD, a)
WRAP(mkdtemp, 0, NEEDS_ROOM, AT_FDCWD, a)
WRAP(symlink, -1, NEEDS_ROOM, AT_FDCWD, b)
WRAP(write, -1, NEEDS_ROOM, a, "")
WRAP(writev, -1, NEEDS_ROOM, a, "")
WRAP(pwrite64, -1, NEEDS_ROOM, a, "")
WRAP(sendfile64, -1, NEEDS_ROOM, a, "")
WRAP(copy_file_range, -1, NEEDS_ROOM, c, "")
WRAP(ftruncate64, -1, CHANGES, a, "")
WRAP(rename, -1, CHANGES, AT_FDCWD, b)
WRAP(chmod, -1, CHANGES, AT_FDCWD, a)
WRAP(fchmod, -1, CHANGES, a, "")
WRAP(utimensat, -1, CHANGES, a, b)
WRAP(unlink, -1, CHANGES, AT_FDCWD, a)
WRAP(unlinkat, -1, CHANGES, a, b)
WRAP(remove, -1, CHANGES, AT_FDCWD, a)
WRAP(rmdir, -1, CHANGES, AT_FDCWD, a)
WRAP(scandir64, -1, READS, AT_FDCWD, a)

// libuv makes these two calls without the C library's wrappers.
long wrap_syscall(long number, long a, long b, long c, long d, long e, long f) __asm__("syscall");
long wrap_syscall(long number, long a, long b, long c, long d, long e, long f) {
  static long (*real)();
  if (!real) real = REAL("syscall");
  if (number == SYS_statx && fails("statx", READS, a, (const char *)b)) return -1;
  if (number == SYS_copy_file_range && fails("copy_file_range", NEEDS_ROOM, c, "")) return -1;
  return real(number, a, b, c, d, e, f);
}
