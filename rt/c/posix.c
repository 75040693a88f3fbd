// Replaces the functions of wasi-libc that lose something on their way through WASI: permissions, owners, the kinds of
// pipes, the events of `poll`. Each of these goes straight to the runtime instead.
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <math.h>
#include <poll.h>
#include <stdarg.h>
#include <stdint.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/select.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

// Like a call of WASI, each gives 0 or the number of an error.
#define SYSTEM_CALL(name, ...) \
  __attribute__((import_module("encore"), import_name(#name))) int sys_##name(__VA_ARGS__)
#define PATH int folder, const char *path, size_t length

SYSTEM_CALL(open, PATH, int flags, mode_t mode, int *result);
SYSTEM_CALL(mkdir, PATH, mode_t mode);
SYSTEM_CALL(access, PATH, int mode);
SYSTEM_CALL(chmod, PATH, mode_t mode, int flags);
SYSTEM_CALL(fchmod, int file, mode_t mode);
SYSTEM_CALL(chdir, PATH);
SYSTEM_CALL(getcwd, char *buffer, size_t room);
SYSTEM_CALL(stat, PATH, int flags, int64_t *fields);
SYSTEM_CALL(fstat, int file, int64_t *fields);
SYSTEM_CALL(statvfs, PATH, int64_t *fields);
SYSTEM_CALL(fstatvfs, int file, int64_t *fields);
SYSTEM_CALL(get_flags, int file, int *result);
SYSTEM_CALL(set_flags, int file, int flags);
SYSTEM_CALL(require_terminal, int file);
SYSTEM_CALL(available, int file, int *result);
SYSTEM_CALL(poll, struct pollfd *files, nfds_t count, double milliseconds, int *result);

static int checked(int error) {
  if (!error) return 0;
  errno = error;
  return -1;
}

#define LAST_ARGUMENT(type, previous) \
  ({                                  \
    va_list rest;                     \
    va_start(rest, previous);         \
    type value = va_arg(rest, type);  \
    va_end(rest);                     \
    value;                            \
  })

// The library would make a path relative to a folder that was opened beforehand. The runtime takes any path.
int __wasilibc_find_relpath_alloc(const char *path, const char **prefix, char **relative, size_t *room, int may_grow) {
  *prefix = "";
  *relative = (char *)path;
  return AT_FDCWD;
}

int chdir(const char *path) { return checked(sys_chdir(AT_FDCWD, path, strlen(path))); }

char *getcwd(char *buffer, size_t room) {
  char own[PATH_MAX];
  if (buffer) return checked(room ? sys_getcwd(buffer, room) : EINVAL) ? NULL : buffer;
  return checked(sys_getcwd(own, sizeof own)) ? NULL : strdup(own);
}

int openat(int folder, const char *path, int flags, ...) {
  int file;
  mode_t mode = flags & O_CREAT ? LAST_ARGUMENT(mode_t, flags) : 0;
  return checked(sys_open(folder, path, strlen(path), flags, mode, &file)) ?: file;
}

int open(const char *path, int flags, ...) {
  return openat(AT_FDCWD, path, flags, flags & O_CREAT ? LAST_ARGUMENT(mode_t, flags) : 0);
}

int __wasilibc_nocwd_openat_nomode(int folder, const char *path, int flags) { return openat(folder, path, flags, 0666); }

int mkdirat(int folder, const char *path, mode_t mode) { return checked(sys_mkdir(folder, path, strlen(path), mode)); }
int mkdir(const char *path, mode_t mode) { return mkdirat(AT_FDCWD, path, mode); }
int __wasilibc_nocwd_mkdirat_nomode(int folder, const char *path) { return mkdirat(folder, path, 0777); }

int __wasilibc_nocwd_faccessat(int folder, const char *path, int mode, int flags) {
  return checked(flags || mode & ~(R_OK | W_OK | X_OK) ? EINVAL : sys_access(folder, path, strlen(path), mode));
}

int fchmodat(int folder, const char *path, mode_t mode, int flags) {
  return checked(sys_chmod(folder, path, strlen(path), mode, flags));
}
int chmod(const char *path, mode_t mode) { return fchmodat(AT_FDCWD, path, mode, 0); }
int fchmod(int file, mode_t mode) { return checked(sys_fchmod(file, mode)); }

// The fields are in the order of `describe` in metadata.ts.
enum { STAT_FIELDS = 13, STATVFS_FIELDS = 6 };

static struct timespec time_of(int64_t nanoseconds) {
  const int64_t second = 1000000000, rest = (nanoseconds % second + second) % second;
  return (struct timespec){(nanoseconds - rest) / second, rest};
}

static int fill_stat(int error, const int64_t *f, struct stat *out) {
  if (error) return checked(error);
  *out = (struct stat){
      .st_dev = f[0], .st_ino = f[1], .st_nlink = f[2], .st_mode = f[3], .st_uid = f[4], .st_gid = f[5],
      .st_rdev = f[6], .st_size = f[7], .st_blksize = f[8], .st_blocks = f[9],
      .st_atim = time_of(f[10]), .st_mtim = time_of(f[11]), .st_ctim = time_of(f[12]),
  };
  return 0;
}

int fstat(int file, struct stat *out) {
  int64_t fields[STAT_FIELDS];
  return fill_stat(sys_fstat(file, fields), fields, out);
}

int __wasilibc_nocwd_fstatat(int folder, const char *path, struct stat *out, int flags) {
  int64_t fields[STAT_FIELDS];
  return fill_stat(sys_stat(folder, path, strlen(path), flags, fields), fields, out);
}

// The fields are in the order of `describeVolume` in metadata.ts.
static int fill_statvfs(int error, const int64_t *f, struct statvfs *out) {
  if (error) return checked(error);
  *out = (struct statvfs){
      .f_bsize = f[0], .f_frsize = f[0], .f_blocks = f[1], .f_bfree = f[2], .f_bavail = f[3],
      .f_files = f[4], .f_ffree = f[5], .f_favail = f[5], .f_namemax = NAME_MAX,
  };
  return 0;
}

int statvfs(const char *path, struct statvfs *out) {
  int64_t fields[STATVFS_FIELDS];
  return fill_statvfs(sys_statvfs(AT_FDCWD, path, strlen(path), fields), fields, out);
}

int fstatvfs(int file, struct statvfs *out) {
  int64_t fields[STATVFS_FIELDS];
  return fill_statvfs(sys_fstatvfs(file, fields), fields, out);
}

int fcntl(int file, int command, ...) {
  int flags;
  if (checked(sys_get_flags(file, &flags))) return -1;
  switch (command) {
    // Node opens every file so that no child process inherits it.
    case F_GETFD: return file > STDERR_FILENO ? FD_CLOEXEC : 0;
    case F_SETFD: return 0;
    case F_GETFL: return flags;
    case F_SETFL: return checked(sys_set_flags(file, LAST_ARGUMENT(int, command)));
    default: return checked(EINVAL);
  }
}

int ioctl(int file, int request, ...) {
  int flags;
  if (checked(sys_get_flags(file, &flags))) return -1;
  if (request != FIONREAD && request != FIONBIO) return checked(ENOTTY);
  int *argument = LAST_ARGUMENT(int *, request);
  if (request == FIONREAD) return checked(sys_available(file, argument));
  return checked(sys_set_flags(file, *argument ? flags | O_NONBLOCK : flags & ~O_NONBLOCK));
}

int __isatty(int file) { return !checked(sys_require_terminal(file)); }
int isatty(int file) { return __isatty(file); }

int poll(struct pollfd *files, nfds_t count, int milliseconds) {
  int ready;
  return checked(sys_poll(files, count, milliseconds < 0 ? INFINITY : milliseconds, &ready)) ?: ready;
}

int pselect(int limit, fd_set *reads, fd_set *writes, fd_set *errors, const struct timespec *time, const sigset_t *mask) {
  if (limit < 0 || (time && (time->tv_sec < 0 || time->tv_nsec < 0 || time->tv_nsec >= 1000000000)))
    return checked(EINVAL);
  fd_set *sets[] = {reads, writes, errors};
  const short events[] = {POLLIN, POLLOUT, POLLPRI};
  struct pollfd files[3 * FD_SETSIZE];
  int count = 0, ready;
  for (int set = 0; set < 3; set++)
    for (size_t at = 0; sets[set] && at < sets[set]->__nfds; at++)
      if (sets[set]->__fds[at] < limit) files[count++] = (struct pollfd){sets[set]->__fds[at], events[set], 0};
  if (checked(sys_poll(files, count, time ? time->tv_sec * 1e3 + time->tv_nsec / 1e6 : INFINITY, &ready))) return -1;
  for (int at = 0; at < count; at++)
    if (files[at].revents & POLLNVAL) return checked(EBADF);
  for (int set = 0; set < 3; set++) {
    if (!sets[set]) continue;
    FD_ZERO(sets[set]);
    for (int at = 0; at < count; at++)
      if (files[at].events == events[set] && files[at].revents) FD_SET(files[at].fd, sets[set]);
  }
  return ready;
}

int select(int limit, fd_set *reads, fd_set *writes, fd_set *errors, struct timeval *time) {
  if (!time) return pselect(limit, reads, writes, errors, NULL, NULL);
  struct timespec exact = {time->tv_sec + time->tv_usec / 1000000, time->tv_usec % 1000000 * 1000};
  return pselect(limit, reads, writes, errors, &exact, NULL);
}
