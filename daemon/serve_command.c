#include "daemon/serve_command.h"

#include <getopt.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

#include "daemon/database_file.h"
#include "daemon/http.h"
#include "daemon/listener.h"

#define EXIT_USAGE 2
#define SWEEP_PERIOD (100 * MILLISECOND)

static const char usage[] =
    "usage: mcud serve [--listen HOST:PORT] [--db FILE]\n"
    "\n"
    "  --listen HOST:PORT  a loopback address; port 0 picks a free one (MCUD_LISTEN; 127.0.0.1:6805)\n"
    "  --db FILE           the SQLite database (MCUD_DB; mcud/mcud.db in the user's data directory)\n";

struct settings {
    const char *listen, *database;
    bool wants_help;
};

static const char *from_environment(const char *name, const char *otherwise)
{
    const char *value = getenv(name);
    return value && *value ? value : otherwise;
}

static bool read_settings(int argc, char **argv, struct settings *settings)
{
    static const struct option options[] = {
        {"listen", required_argument, NULL, 'l'},
        {"db", required_argument, NULL, 'd'},
        {"help", no_argument, NULL, 'h'},
        {NULL},
    };
    *settings = (struct settings){from_environment("MCUD_LISTEN", "127.0.0.1:6805"),
                                  from_environment("MCUD_DB", NULL)};
    for (int option; (option = getopt_long(argc, argv, ":h", options, NULL)) != -1;) {
        if (option == 'h') {
            settings->wants_help = true;
        } else if ((option == 'l' || option == 'd') && *optarg) {
            *(option == 'l' ? &settings->listen : &settings->database) = optarg;
        } else {
            fprintf(stderr, "mcud serve: %s %s\n",
                    option == '?' ? "there is no option" : "a value is missing at", argv[optind - 1]);
            return false;
        }
    }
    if (optind < argc)
        fprintf(stderr, "mcud serve: unexpected argument %s\n", argv[optind]);
    return optind == argc;
}

/* Called before any thread starts, so that all of them leave these signals to the main one. */
static sigset_t block_stop_signals(void)
{
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGTERM);
    sigaddset(&signals, SIGINT);
    pthread_sigmask(SIG_BLOCK, &signals, NULL);
    signal(SIGPIPE, SIG_IGN);
    /* A limit on file size should fail the write, as a full disk does, and not end the daemon. */
    signal(SIGXFSZ, SIG_IGN);
    return signals;
}

static bool serve(const struct settings *settings, struct error *error)
{
    struct database_file file;
    struct listener listener;
    sigset_t stop_signals = block_stop_signals();
    json_object_seed(0);
    if (!database_file_claim(&file, settings->database, error) ||
        !listener_open(&listener, settings->listen, error))
        return false;
    struct engine *engine = engine_start(file.path, ENGINE_DEFAULT_MEMORY_BUDGET, error);
    if (!engine)
        return error_append(error, " (%s)", file.path);
    struct http *http = http_start(listener.socket, engine, error);
    if (http) {
        printf("mcud: database %s\nmcud: listening on %s\n", file.path, listener.url);
        fflush(stdout);
        struct timespec period = clock_timespec(SWEEP_PERIOD);
        while (sigtimedwait(&stop_signals, NULL, &period) < 0)
            engine_sweep(engine);
    }
    bool served = http != NULL;
    engine_drain(engine);
    http_stop(http);
    engine_free(engine);
    return served;
}

int serve_command(int argc, char **argv)
{
    struct settings settings;
    struct error error;
    if (!read_settings(argc, argv, &settings)) {
        fputs(usage, stderr);
        return EXIT_USAGE;
    }
    if (settings.wants_help)
        return fputs(usage, stdout) == EOF;
    if (serve(&settings, &error))
        return EXIT_SUCCESS;
    fprintf(stderr, "mcud: %s\n", error.detail);
    return EXIT_FAILURE;
}
