/* The single-instruction vectors of tests/vectors, through both the fast loop and the exact step. */
#include <stdio.h>
#include <stdlib.h>

#include "support/boards.h"
#include "support/registers.h"

static unsigned item(const json_t *pair, size_t index)
{
    return (unsigned)json_integer_value(json_array_get(pair, index));
}

static unsigned mask_at(const json_t *vector, unsigned address)
{
    size_t i = 0;
    const json_t *pair = NULL;
    json_array_foreach (json_object_get(vector, "mem_mask"), i, pair)
        if (item(pair, 0) == address)
            return item(pair, 1);
    return 0xFF;
}

static bool passes(struct board *board, const json_t *vector)
{
    struct chip *chip = board->chip;
    size_t i = 0;
    const json_t *pair = NULL;
    json_array_foreach (json_object_get(vector, "mem"), i, pair)
        bus_poke(chip, item(pair, 0), item(pair, 1));
    chip_set_registers(chip, json_registers(json_object_get(vector, "before")));
    cycle_t began = chip->cycles;
    run_cycles(board, 1);

    struct registers expected = json_registers(json_object_get(vector, "after"));
    struct registers actual = chip->cpu.registers;
    if (json_object_get(vector, "cc_mask")) {
        expected.cc &= json_unsigned(vector, "cc_mask");
        actual.cc &= json_unsigned(vector, "cc_mask");
    }
    json_array_foreach (json_object_get(vector, "mem_after"), i, pair)
        if ((bus_peek(chip, item(pair, 0)) ^ item(pair, 1)) & mask_at(vector, item(pair, 0)))
            return false;
    return same_registers(actual, expected) && chip->cycles - began == json_unsigned(vector, "cycles");
}

static void check_vectors(const char *model, const char *path, unsigned expected_count)
{
    FILE *file = fopen(path, "r");
    struct board *board = blank_board(model);
    unsigned count = 0;
    char line[1024];
    assert_non_null(file);
    for (; fgets(line, sizeof line, file); count++) {
        json_t *vector = json_loads(line, 0, NULL);
        for (int exact = 0; exact <= 1; exact++) {
            board->exact_only = exact;
            if (!passes(board, vector))
                fail_msg("%s, %s: %s", model, exact ? "exact" : "fast", line);
        }
        json_decref(vector);
    }
    assert_int_equal(count, expected_count);
    fclose(file);
    finish(board);
}

TEST(test_mc68705p5_vectors)
{
    check_vectors("mc68705p5", TESTS_DIR "/vectors/mc68705p5.jsonl", 4920);
}

TEST(test_mc68701u4_vectors)
{
    check_vectors("mc68701u4", TESTS_DIR "/vectors/mc68701u4.jsonl", 5256);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_mc68705p5_vectors),
        cmocka_unit_test(test_mc68701u4_vectors),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
