// Plain POSIX, so the expected outputs can be made with a native compiler on Linux:
// cc -DNATIVE calls.c -o calls, and run `calls files` in an empty folder, with a umask of 022.
#define _GNU_SOURCE
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/select.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <sys/time.h>
#include <sys/uio.h>
#include <time.h>
#include <unistd.h>
#include <utime.h>

static const char *name_of(int error) {
#define NAME(name) if (error == name) return #name;
  NAME(EACCES) NAME(EAGAIN) NAME(EBADF) NAME(EEXIST) NAME(EINVAL) NAME(EISDIR) NAME(ELOOP) NAME(ENAMETOOLONG) NAME(ENOENT)
  NAME(ENOSPC) NAME(ENOTDIR) NAME(ENOTEMPTY) NAME(ENOTTY) NAME(ENXIO) NAME(EPERM) NAME(ERANGE) NAME(ESPIPE) NAME(ENOTSUP)
  return error ? strerror(error) : "no error";
}

static void show(const char *call, long long result) {
  if (result == -1) printf("%s: %s\n", call, name_of(errno));
  else printf("%s: %lld\n", call, result);
}

#define SHOW(call) show(#call, (errno = 0, (call)))
#define ERROR_OF(call) printf("%s: %s\n", #call, name_of(call))

static struct stat s;
static char buffer[5000];

static void show_read(int file, int room) {
  int count = read(file, buffer, room);
  if (count < 0) printf("read: %s\n", name_of(errno));
  else printf("read: [%.*s]\n", count, buffer);
}

static void show_stat(const char *path) {
  if (lstat(path, &s)) printf("%s: %s\n", path, name_of(errno));
  else if (S_ISDIR(s.st_mode)) printf("%s: mode %o\n", path, (int)s.st_mode);
  else printf("%s: mode %o, %d links, %d bytes\n", path, (int)s.st_mode, (int)s.st_nlink, (int)s.st_size);
}

static void show_times(const char *path) {
  lstat(path, &s);
  printf("%s: %lld.%06d %lld.%06d\n", path, (long long)s.st_atime, (int)s.st_atim.tv_nsec / 1000,
         (long long)s.st_mtime, (int)s.st_mtim.tv_nsec / 1000);
}

static void show_poll(int file, int events, int milliseconds) {
  struct pollfd p = {file, events, 0};
  int count = poll(&p, 1, milliseconds);
  printf("poll: %d%s%s%s%s\n", count, p.revents & POLLIN ? " in" : "", p.revents & POLLOUT ? " out" : "",
         p.revents & POLLHUP ? " hup" : "", p.revents & POLLNVAL ? " nval" : "");
}

static int select_input(int file, int microseconds) {
  fd_set reads, errors;
  FD_ZERO(&reads);
  FD_SET(file, &reads);
  errors = reads;
  int count = select(file + 1, &reads, NULL, &errors, &(struct timeval){0, microseconds});
  return count < 0 ? count : 10 * count + !!FD_ISSET(file, &reads);
}

static double milliseconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec * 1e3 + now.tv_nsec / 1e6;
}

static void contents(void) {
  int f, r, a, n;
  SHOW(f = open("f", O_RDWR | O_CREAT | O_EXCL, 0600));
  SHOW(open("f", O_RDWR | O_CREAT | O_EXCL, 0600));
  SHOW(writev(f, (struct iovec[]){{"abc", 3}, {"", 0}, {"defg", 4}}, 3));
  SHOW(pwrite(f, "X", 1, 1));
  SHOW(lseek(f, 0, SEEK_CUR));
  SHOW(lseek(f, -8, SEEK_END));
  SHOW(lseek(f, 0, 77));
  SHOW(lseek(f, 5000000000, SEEK_SET));
  SHOW(pread(f, buffer, 3, -1));
  SHOW(pread(f, buffer, 9, 5));
  lseek(f, 0, SEEK_SET);
  strcpy(buffer, "------------");
  SHOW(readv(f, (struct iovec[]){{buffer, 2}, {buffer + 3, 6}, {buffer + 10, 2}}, 3));
  puts(buffer);
  r = open("f", O_RDONLY);
  a = open("f", O_WRONLY | O_APPEND | O_SYNC);
  SHOW(write(r, "x", 1));
  SHOW(read(a, buffer, 0));
  SHOW(ftruncate(r, 0));
  SHOW(write(a, "h", 1));
  SHOW(lseek(a, 0, SEEK_CUR));
  SHOW(fcntl(a, F_GETFL) == (fcntl(a, F_GETFL) | O_WRONLY | O_APPEND | O_SYNC));
  SHOW((fcntl(r, F_GETFL) & O_ACCMODE) == O_RDONLY && (fcntl(f, F_GETFL) & O_ACCMODE) == O_RDWR);
  SHOW(fcntl(f, F_SETFL, O_APPEND));
  SHOW(write(f, "i", 1));
  SHOW(fcntl(f, F_SETFL, 0));
  lseek(f, 0, SEEK_SET);
  SHOW(write(f, "A", 1));
  SHOW(ioctl(r, FIONREAD, &n) ?: n);
  show_read(r, 99);
  show_read(r, 99);
  SHOW(fcntl(99, F_GETFD));
  SHOW(close(99));
  SHOW(isatty(f) ?: -1);
  ERROR_OF(posix_fallocate(f, 10, 90));
  ERROR_OF(posix_fallocate(f, 0, 5));
  ERROR_OF(posix_fallocate(f, 0, 0));
  ERROR_OF(posix_fallocate(r, 0, 500));
  ERROR_OF(posix_fadvise(f, 0, 0, POSIX_FADV_SEQUENTIAL));
  ERROR_OF(posix_fadvise(99, 0, 0, POSIX_FADV_SEQUENTIAL));
  show_stat("f");
  SHOW(truncate("f", 4));
  SHOW(ftruncate(f, -1));
  SHOW(fsync(f) + fdatasync(f));
  show_poll(f, POLLIN | POLLOUT, -1);
  show_poll(99, POLLIN, -1);
  show_poll(-1, POLLIN, 1);
  SHOW(select_input(f, 0));
  SHOW(select_input(20, 0));
  close(r);
  SHOW(creat("made", 0751) == r);
  show_stat("made");
  n = open("/dev/null", O_RDWR);
  SHOW(write(n, "abc", 3) + read(n, buffer, 3) + lseek(n, 5, SEEK_SET));
  SHOW(write(open("/dev/full", O_WRONLY), "x", 1));
  FILE *file = freopen("f", "r", fopen("made", "w"));
  SHOW(fgetc(file));
}

static void names(void) {
  SHOW(open("", O_RDONLY));
  SHOW(open("f/", O_RDONLY));
  SHOW(open("f", O_RDONLY | O_DIRECTORY));
  SHOW(open(memset(calloc(301, 1), 'x', 300), O_RDONLY));
  SHOW(mkdir("d", 0700));
  SHOW(mkdir("d", 0700));
  show_stat("d");
  SHOW(open("d", O_WRONLY));
  SHOW(symlink("f", "soft") + symlink("loop", "loop") + symlink("d", "into"));
  SHOW(open("soft", O_RDONLY | O_NOFOLLOW));
  SHOW(open("f", O_RDONLY | O_NOFOLLOW) > 0);
  SHOW(stat("loop", &s));
  SHOW(readlink("loop", buffer, 2));
  SHOW(readlink("f", buffer, 2));
  SHOW(link("f", "d/hard") + link("soft", "d/soft") + linkat(AT_FDCWD, "soft", AT_FDCWD, "d/\xff", AT_SYMLINK_FOLLOW));
  SHOW(link("f", "soft"));
  show_stat("f");
  show_stat("d/soft");
  SHOW(access("f", X_OK));
  SHOW(chmod("soft", 0754) + access("f", R_OK | X_OK));
  SHOW(access("d/soft", F_OK));
  SHOW(fchmod(open("made", O_RDONLY), 0640));
  show_stat("f");
  show_stat("made");
  SHOW(s.st_blksize >= 512);
  struct statvfs volume;
  SHOW(statvfs(".", &volume) ?: volume.f_blocks > 0);
  SHOW(rmdir("d"));
  SHOW(rmdir("f"));
  SHOW(unlink("d"));
  SHOW(remove("d"));
  SHOW(rename("f", "d"));
  SHOW(rename("absent", "g"));

  int d = open("d", O_RDONLY | O_DIRECTORY);
  SHOW(fsync(d));
  SHOW(read(d, buffer, 1));
  SHOW(rename("d", "moved"));
  SHOW(mkdirat(d, "sub", 0750) + renameat(d, "hard", d, "firm") + unlinkat(d, "soft", 0));
  SHOW(openat(open("f", O_RDONLY), "x", O_RDONLY));
  SHOW(openat(99, "x", O_RDONLY));
  struct dirent **entries;
  for (int at = 0, count = scandir("moved", &entries, NULL, alphasort); at < count; at++) {
    struct dirent *e = entries[at];
    fstatat(d, e->d_name, &s, AT_SYMLINK_NOFOLLOW);
    printf("%s: folder %d, file %d, inode %d\n", e->d_name[0] == '\xff' ? "FF" : e->d_name, e->d_type == DT_DIR,
           e->d_type == DT_REG, e->d_ino == s.st_ino);
  }
  for (int at = 0; at < 300; at++) sprintf(buffer, "moved/sub/%040d", at), close(creat(buffer, 0600));
  DIR *folder = opendir("moved/sub");
  int seen = 0;
  for (struct dirent *e; (e = readdir(folder)); seen++) unlinkat(dirfd(folder), e->d_name, 0);
  rewinddir(folder);
  while (readdir(folder)) seen += 1000;
  SHOW(seen);

  int start = strlen(getcwd(NULL, 0));
  SHOW(chdir("f"));
  SHOW(symlink("moved/sub", "deep") + chdir("deep/.."));
  puts(getcwd(buffer, sizeof buffer) + start);
  puts(realpath("../soft", buffer) + start);
  SHOW(getcwd(buffer, 2) ? 0 : -1);
  SHOW(remove("sub") + chdir(".."));
}

static void times_of_files(void) {
  SHOW(utime("soft", &(struct utimbuf){1000, 2000}));
  show_times("f");
  SHOW(utimes("f", (struct timeval[]){{1700000000, 1}, {1700000001, 999999}}));
  show_times("f");
  SHOW(futimens(open("f", O_RDONLY), (struct timespec[]){{0, UTIME_OMIT}, {1600000000, 123456000}}));
  show_times("f");
  SHOW(utimensat(AT_FDCWD, "soft", (struct timespec[]){{5, 0}, {6, 0}}, AT_SYMLINK_NOFOLLOW));
  show_times("soft");
  SHOW(utimensat(AT_FDCWD, "f", (struct timespec[]){{7, 0}, {0, UTIME_NOW}}, 0));
  SHOW(stat("f", &s) ?: s.st_atime == 7 && llabs(s.st_mtime - time(NULL)) < 60);
  SHOW(utime("f", NULL) ?: stat("f", &s) ?: llabs(s.st_atime - time(NULL)) < 60);
  SHOW(utime("absent", NULL));
  double start = milliseconds();
  SHOW(poll(NULL, 0, 10) + select(0, NULL, NULL, NULL, &(struct timeval){0, 10000}) + usleep(10000));
  SHOW(milliseconds() - start >= 29.9);
  SHOW(nanosleep(&(struct timespec){0, -1}, NULL));
}

// The folder has a named pipe.
static void named_pipe(void) {
  SHOW(stat("pipe", &s) ?: S_ISFIFO(s.st_mode));
  SHOW(open("pipe", O_WRONLY | O_NONBLOCK));
  int in = open("pipe", O_RDONLY | O_NONBLOCK), n;
  show_poll(in, POLLIN, 1);
  int out = open("pipe", O_WRONLY);
  show_read(in, 9);
  SHOW(lseek(in, 0, SEEK_SET));
  SHOW(pread(in, buffer, 1, 0));
  show_poll(out, POLLOUT, -1);
  write(out, "abcdef", 6);
  SHOW(select_input(in, 0));
  SHOW(ioctl(in, FIONREAD, &n) ?: n);
  show_read(in, 2);
  show_read(in, 9);
  fcntl(out, F_SETFL, O_NONBLOCK);
  while (write(out, buffer, 4096) > 0);
  ERROR_OF(errno);
  while (read(in, buffer, 4096) > 0);
  close(out);
  show_poll(in, POLLIN, -1);
  show_read(in, 9);
}

// Each `?` asks the test for something: first a line, and then the end of the input.
static void input(void) {
  double start = milliseconds();
  show_poll(0, POLLIN, 30);
  SHOW(select_input(0, 20000));
  SHOW(milliseconds() - start >= 49.9);
  fcntl(0, F_SETFL, O_NONBLOCK);
  show_read(0, 9);
  fcntl(0, F_SETFL, 0);
  SHOW(lseek(0, 0, SEEK_CUR));
  puts("?"), fflush(stdout);
  show_poll(0, POLLIN, -1);
  show_read(0, 99);
  puts("?"), fflush(stdout);
  SHOW(poll(&(struct pollfd){0, POLLIN, 0}, 1, 60000));
  show_read(0, 99);
}

// The standard input is a file, of which two bytes have been read already.
static void redirected(void) {
  show_read(0, 2);
  SHOW(lseek(0, 0, SEEK_CUR));
  SHOW(lseek(0, -1, SEEK_END));
  show_read(0, 9);
  rewind(stdin);
  SHOW(getchar());
}

void run_calls(const char *part) {
  if (!strcmp(part, "files")) contents(), names(), times_of_files();
  if (!strcmp(part, "pipe")) named_pipe();
  if (!strcmp(part, "input")) input();
  if (!strcmp(part, "redirected")) redirected();
}

#ifdef NATIVE
int main(int count, char **words) { run_calls(words[1]); }
#endif
