#include "api/classroom/regrading.h"

#include <stdlib.h>

#include "api/classroom/grader.h"
#include "api/classroom/operations.h"
#include "api/classroom/submissions.h"
#include "api/reply.h"
#include "api/routes.h"

/* A submission that brought the daemon down would do so at every start. */
#define MAX_RETRIES 3

struct regrading {
    struct chore chore;    /* first, so that a chore is its regrading */
    int64_t assignment_id; /* 0 for the backlog */
    int64_t before_ms;
    int64_t regraded, changed;

    int64_t id; /* of the submission in hand, or of the last */
    struct submitted submitted;
    struct assignment assignment;
    struct grader grader;
};

static void put_down(struct regrading *regrading)
{
    grader_free(&regrading->grader);
    submitted_free(&regrading->submitted);
    assignment_free(&regrading->assignment);
}

static void free_regrading(struct chore *chore)
{
    put_down((struct regrading *)chore);
    free(chore);
}

static bool write_retry(struct call *call, struct store *store)
{
    return classroom_count_retry(store, ((struct regrading *)call->chore)->id, &call->error);
}

static bool write_grade(struct call *call, struct store *store)
{
    struct regrading *regrading = (struct regrading *)call->chore;
    struct submission *submission = &regrading->submitted.submission;
    struct submission old = *submission;
    if (!submission_grade(store, submission, regrading->assignment.revision, regrading->grader.cases,
                          &call->error))
        return false;
    regrading->regraded++;
    regrading->changed += !old.is_graded || old.marks.score != submission->marks.score;
    put_down(regrading);
    return true;
}

static bool write_reply(struct call *call, struct store *store UNUSED)
{
    struct regrading *regrading = (struct regrading *)call->chore;
    regrading->chore.is_done = true;
    return reply_json(call, 200,
                      json_pack("{s:I, s:I}", "regraded", (json_int_t)regrading->regraded, "changed",
                                (json_int_t)regrading->changed));
}

static bool find_next(struct regrading *regrading, struct store *store, int64_t *id, struct error *error)
{
    *id = regrading->id;
    if (regrading->assignment_id)
        return submission_next(store, regrading->assignment_id, id, error);
    return classroom_find_waiting(store, (struct waiting_filter){*id, regrading->before_ms, MAX_RETRIES}, id,
                                  error);
}

/* What has been deleted meanwhile is passed over. */
static bool pick_up_next(struct call *call, struct regrading *regrading)
{
    struct submitted *submitted = &regrading->submitted;
    put_down(regrading);
    if (!find_next(regrading, call->store, &regrading->id, &call->error))
        return false;
    if (!regrading->id) {
        call->write = write_reply;
        return true;
    }
    if (!regrading->assignment_id)
        call->write = write_retry;
    /* In the backlog a damaged one must not stand in the way of the others. */
    if (!submitted_load(call->store, regrading->id, submitted, &call->error) ||
        !assignment_get(call->store, submitted->submission.assignment_id, &regrading->assignment,
                        &call->error))
        return !regrading->assignment_id;
    if (regrading->assignment.id)
        regrading->grader = (struct grader){&regrading->assignment, span_of(&submitted->firmware),
                                            submitted->options, GRADE_HIDDEN_TOO | GRADE_WHATEVER_IT_IS};
    return true;
}

static bool advance(struct call *call, int64_t steady_ms UNUSED)
{
    struct regrading *regrading = (struct regrading *)call->chore;
    if (!regrading->grader.assignment)
        return pick_up_next(call, regrading);
    enum headway headway = grader_advance(&regrading->grader, call);
    if (headway == HEADWAY_DONE)
        call->write = write_grade;
    if (headway == HEADWAY_FAILED)
        put_down(regrading);
    return headway != HEADWAY_FAILED || !regrading->assignment_id;
}

static struct regrading *begin(struct call *call, int64_t assignment_id, int64_t before_ms)
{
    struct regrading *regrading = calloc(1, sizeof *regrading);
    if (!regrading) {
        error_out_of_memory(&call->error);
        return NULL;
    }
    *regrading =
        (struct regrading){{advance, free_regrading, .outlives_client = true}, assignment_id, before_ms};
    call->chore = &regrading->chore;
    return regrading;
}

bool assignments_regrade(struct call *call)
{
    struct assignment assignment;
    bool begun = assignment_of_call(call, call->store, &assignment) && begin(call, assignment.id, 0);
    assignment_free(&assignment);
    return begun;
}

bool backlog_begin(struct call *call, struct store *store, int64_t before_ms)
{
    static const struct route no_route = {"", ""};
    int64_t first = 0;
    call->route = &no_route;
    struct regrading *regrading = begin(call, 0, before_ms);
    return regrading && find_next(regrading, store, &first, &call->error) && first;
}
