#include <stdio.h>
#include <string.h>

#include "daemon/asm_command.h"
#include "daemon/serve_command.h"
#include "daemon/test_command.h"

#define EXIT_USAGE 2

static const char usage[] = "usage: mcud COMMAND [OPTION]...\n"
                            "\n"
                            "  serve   serve virtual microcontrollers over HTTP\n"
                            "  asm     assemble a source file\n"
                            "  test    run scenarios on firmware, with no daemon\n"
                            "\n"
                            "Each command has its own --help. mcud --version prints the version.\n";

int main(int argc, char **argv)
{
    const char *command = argc > 1 ? argv[1] : "";
    if (strcmp(command, "serve") == 0)
        return serve_command(argc - 1, argv + 1);
    if (strcmp(command, "asm") == 0)
        return asm_command(argc - 1, argv + 1);
    if (strcmp(command, "test") == 0)
        return test_command(argc - 1, argv + 1);
    if (strcmp(command, "--version") == 0)
        return puts("mcud " MCUD_VERSION) == EOF;
    if (strcmp(command, "--help") == 0 || strcmp(command, "-h") == 0 || strcmp(command, "help") == 0)
        return fputs(usage, stdout) == EOF;
    if (*command)
        fprintf(stderr, "mcud: there is no command \"%s\"\n", command);
    fputs(usage, stderr);
    return EXIT_USAGE;
}
