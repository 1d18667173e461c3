#include "daemon/database_file.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <pwd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

static bool cannot(struct error *error, const char *action, const char *path)
{
    return error_set(error, ERROR_UNAVAILABLE, "database-file", "Cannot %s %.400s: %s.", action, path,
                     strerror(errno));
}

static bool join(char out[PATH_MAX], const char *first, const char *second, struct error *error)
{
    errno = ENAMETOOLONG;
    return snprintf(out, PATH_MAX, "%s%s", first, second) < PATH_MAX || cannot(error, "use", first);
}

static bool default_path(char path[PATH_MAX], struct error *error)
{
    const char *data_home = getenv("XDG_DATA_HOME");
    if (data_home && *data_home == '/')
        return join(path, data_home, "/mcud/mcud.db", error);
    const char *home = getenv("HOME");
    const struct passwd *user = home && *home ? NULL : getpwuid(getuid());
    home = user ? user->pw_dir : home;
    if (!home || !*home)
        return error_set(error, ERROR_UNAVAILABLE, "database-file",
                         "There is no home directory; give --db FILE.");
    return join(path, home, "/.local/share/mcud/mcud.db", error);
}

static bool make_folders(char *path, struct error *error)
{
    for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(path, S_IRWXU) != 0 && errno != EEXIST)
            return cannot(error, "make the folder", path);
        *slash = '/';
    }
    return true;
}

/* Two names for one file must lead to one lock, whether or not the file is there yet. */
static bool resolve(char resolved[PATH_MAX], char *path, struct error *error)
{
    if (realpath(path, resolved))
        return true;
    char name[PATH_MAX];
    char folder[PATH_MAX];
    const char *slash = strrchr(path, '/');
    return join(name, "/", slash ? slash + 1 : path, error) &&
           (realpath(dirname(path), folder) || cannot(error, "use the folder of", name + 1)) &&
           join(resolved, strcmp(folder, "/") == 0 ? "" : folder, name, error);
}

bool database_file_claim(struct database_file *file, const char *path, struct error *error)
{
    char given[PATH_MAX];
    char lock_path[PATH_MAX];
    /* The lock is on a file of its own: closing a descriptor of the database would drop SQLite's locks. */
    if (!(path ? join(given, path, "", error) : default_path(given, error)) || !make_folders(given, error) ||
        !resolve(file->path, given, error) || !join(lock_path, file->path, ".lock", error))
        return false;
    struct stat status;
    errno = EISDIR;
    if (stat(file->path, &status) == 0 && S_ISDIR(status.st_mode))
        return cannot(error, "use as a database", file->path);
    file->lock = open(lock_path, O_RDWR | O_CREAT | O_CLOEXEC, S_IRUSR | S_IWUSR);
    if (file->lock < 0)
        return cannot(error, "create", lock_path);
    if (flock(file->lock, LOCK_EX | LOCK_NB) == 0)
        return true;
    if (errno != EWOULDBLOCK)
        return cannot(error, "lock", lock_path);
    return error_set(
        error, ERROR_CONFLICT, "database-in-use",
        "The database %.400s is already in use by another mcud. Stop that one, or give --db FILE.",
        file->path);
}
