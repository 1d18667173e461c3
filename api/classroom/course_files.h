/* The files of api/classroom/course, which the build puts into the program. */
#pragma once

struct course_file {
    const char *name, *text;
};

/* In order of name, and ending with a row of NULLs. */
extern const struct course_file course_files[];
