/* An input is a scenario. The start of it is checked, and the start of its first case is run. */
#include "api/scenarios/trial.h"
#include "fuzz.h"

#define CHECKING_SLICES 100
#define RUNNING_SLICES 12

static void try_first_case(const struct scenario *scenario)
{
    struct error error = {0};
    struct trial *trial = trial_create(scenario, 0, TRIAL_KEEPS_HISTORY, &error);
    REQUIRE(trial);
    for (int slice = 0; slice < RUNNING_SLICES; slice++) {
        if (trial_advance(trial, slice)) {
            json_t *verdict = trial_verdict(trial);
            REQUIRE(verdict && trial_passed(trial) == !json_object_get(verdict, "failure"));
            json_decref(verdict);
            break;
        }
    }
    trial_free(trial);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct error error = {0};
    struct scenario *scenario = scenario_open((struct span){data, size}, (struct scenario_origin){0}, &error);
    enum headway headway = scenario ? HEADWAY_MORE : HEADWAY_FAILED;
    for (int slice = 0; slice < CHECKING_SLICES && headway == HEADWAY_MORE; slice++)
        headway = scenario_check(scenario, &error);
    if (headway == HEADWAY_FAILED)
        require_clear(&error);
    else if (headway == HEADWAY_DONE)
        try_first_case(scenario);
    scenario_free(scenario);
    return 0;
}
