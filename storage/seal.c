#include "storage/seal.h"

#include <fcntl.h>
#include <limits.h>
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Up to this size the check takes no time to speak of, and finds a disk's decay too. */
#define ALWAYS_CHECKED_SIZE ((int64_t)128 << 20)
#define BOOT_ID_PATH "/proc/sys/kernel/random/boot_id"
#define NO_FILE (-1)

/* What any write to a file changes. */
struct mark {
    int64_t inode, size, seconds, nanoseconds;
};

/* The last three are zeros when there is no log. A machine that went down with one may have lost writes
 * without changing a mark, which a process that was killed cannot have. */
struct seal {
    struct mark database;
    char log_header[32]; /* it changes when the log begins anew */
    char boot_id[32];
    /* The file may hold all of these. A log with fewer would lay old pages over new ones. */
    int64_t logged_pages;
};

static struct {
    pthread_mutex_t lock;
    int file;
    char database[PATH_MAX];
    struct mark mark; /* as our own last write left it */
} kept = {PTHREAD_MUTEX_INITIALIZER, NO_FILE};

/* Zeros for a missing file. */
static struct mark mark_of(const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0)
        return (struct mark){0};
    return (struct mark){(int64_t)status.st_ino, status.st_size, status.st_ctim.tv_sec,
                         status.st_ctim.tv_nsec};
}

/* Not for the database itself: closing a descriptor of that would drop SQLite's locks. */
static bool read_start(const char *path, char *bytes, size_t size)
{
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return false;
    bool is_whole = read(file, bytes, size) == (ssize_t)size;
    close(file);
    return is_whole;
}

/* False if the database can have no seal. */
static bool make_seal(const char *database, int logged_pages, struct seal *seal)
{
    char log[PATH_MAX + sizeof "-wal"];
    snprintf(log, sizeof log, "%s-wal", database);
    bool has_log = mark_of(log).size;
    *seal = (struct seal){mark_of(database), .logged_pages = has_log ? logged_pages : 0};
    return seal->database.size > ALWAYS_CHECKED_SIZE &&
           (!has_log || (read_start(log, seal->log_header, sizeof seal->log_header) &&
                         read_start(BOOT_ID_PATH, seal->boot_id, sizeof seal->boot_id)));
}

bool seal_is_intact(int file, const char *database, int logged_pages)
{
    struct seal found;
    struct seal expected;
    return pread(file, &found, sizeof found, 0) == sizeof found && found.logged_pages <= logged_pages &&
           make_seal(database, (int)found.logged_pages, &expected) &&
           memcmp(&found, &expected, sizeof found) == 0;
}

/* With the lock held, like the next. */
static void give_up(void)
{
    if (kept.file != NO_FILE && ftruncate(kept.file, 0) != 0)
        perror("mcud: the database's seal could not be removed");
    kept.file = NO_FILE;
}

static void renew(int logged_pages)
{
    struct seal seal;
    bool has_seal = make_seal(kept.database, logged_pages, &seal);
    kept.mark = seal.database;
    if (has_seal && pwrite(kept.file, &seal, sizeof seal, 0) != sizeof seal)
        give_up();
}

void seal_apply(int file, const char *database, int logged_pages)
{
    pthread_mutex_lock(&kept.lock);
    kept.file = file;
    snprintf(kept.database, sizeof kept.database, "%s", database);
    renew(logged_pages);
    pthread_mutex_unlock(&kept.lock);
}

void seal_before_write(void)
{
    pthread_mutex_lock(&kept.lock);
    struct mark mark = mark_of(kept.database);
    if (memcmp(&mark, &kept.mark, sizeof mark) != 0)
        give_up();
    pthread_mutex_unlock(&kept.lock);
}

void seal_after_write(int logged_pages)
{
    pthread_mutex_lock(&kept.lock);
    if (kept.file != NO_FILE)
        renew(logged_pages);
    pthread_mutex_unlock(&kept.lock);
}

void seal_break(void)
{
    pthread_mutex_lock(&kept.lock);
    give_up();
    pthread_mutex_unlock(&kept.lock);
}
