#include "api/classroom/standing.h"

bool submission_is_late(const struct submission *submission, const struct assignment *assignment)
{
    /* Dates are shown in whole seconds, and one that is shown as the due date is not late. */
    return submission->created_ms / 1000 > assignment_due(assignment, submission->member) / 1000;
}

bool submission_is_stale(const struct submission *submission, const struct assignment *assignment)
{
    return submission->is_graded && submission->revision != assignment->revision;
}

int64_t submission_score(const struct submission *submission, bool with_hidden)
{
    return submission->marks.score - (with_hidden ? 0 : submission->marks.hidden_score);
}

struct counting {
    const struct assignment *assignment;
    bool with_hidden;
    struct standing *standing;
};

static void count(const struct submission *submission, void *context)
{
    const struct counting *counting = context;
    struct standing *standing = counting->standing;
    int64_t score = submission_score(submission, counting->with_hidden);
    standing->attempts++;
    standing->pending += !submission->is_graded;
    if (!submission->is_graded || (!assignment_says(counting->assignment, "late", "counted") &&
                                   submission_is_late(submission, counting->assignment)))
        return;
    if (!standing->counted.id || score > standing->score ||
        assignment_says(counting->assignment, "counts", "last")) {
        standing->counted = *submission;
        standing->score = score;
    }
}

bool standing_of(struct store *store, const struct assignment *assignment, int64_t member_id,
                 bool with_hidden, struct standing *standing, struct error *error)
{
    *standing = (struct standing){0};
    return classroom_list_submissions(store,
                                      (struct submission_filter){assignment->id, member_id, .limit = -1},
                                      count, &(struct counting){assignment, with_hidden, standing}, error);
}
