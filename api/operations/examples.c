#include "api/operations/examples.h"

#include <string.h>

#include "api/operations/operations.h"
#include "api/reply.h"

static const char blink[] = "; Blinks a lamp on PA0 twice a second, with a 4 MHz crystal.\n"
                            "\n"
                            "LAMP    equ 0           ; its bit in port A\n"
                            "TICKS   equ 8           ; timer interrupts in half a period\n"
                            "\n"
                            "        org $10\n"
                            "left    rmb 1           ; interrupts until the lamp changes\n"
                            "\n"
                            "        org $100\n"
                            "start   clr PORTA\n"
                            "        lda #1<<LAMP\n"
                            "        sta DDRA        ; the lamp's pin is an output\n"
                            "        lda #TICKS\n"
                            "        sta left\n"
                            "        lda #%00001111  ; count every 128 cycles, and interrupt at zero\n"
                            "        sta TCR\n"
                            "        cli\n"
                            "idle    bra idle\n"
                            "\n"
                            "tick    bclr TIR,TCR    ; every 256 counts: 32.768 ms\n"
                            "        dec left\n"
                            "        bne done\n"
                            "        lda #TICKS\n"
                            "        sta left\n"
                            "        lda PORTA\n"
                            "        eor #1<<LAMP\n"
                            "        sta PORTA\n"
                            "done    rti\n"
                            "\n"
                            "        org $7F8\n"
                            "        fdb tick, done, done, start ; timer, INT, SWI, reset\n";

static const struct example examples[] = {
    {"blink", "Blinking lamp", "An MC68705P5 whose timer interrupt blinks PA0 twice a second.", "mc68705p5",
     "blink.asm", blink},
};

bool input_example(struct input input, const char *key, const struct example **example)
{
    const char *name = NULL;
    if (!input_text(input, key, &name))
        return false;
    for (size_t i = 0; name && i < COUNT_OF(examples); i++) {
        if (strcasecmp(examples[i].name, name) == 0) {
            *example = &examples[i];
            return true;
        }
    }
    return !name || input_refuse(input, key, ERROR_IMPOSSIBLE, "unknown-example",
                                 "is \"%.64s\", which GET /v1/examples does not list.", name);
}

bool examples_list(struct call *call)
{
    json_t *list = json_array();
    for (const struct example *example = examples; example < examples + COUNT_OF(examples); example++)
        json_array_append_new(list, json_pack("{s:s, s:s, s:s, s:s}", "name", example->name, "title",
                                              example->title, "description", example->description, "model",
                                              example->model));
    return reply_json(call, 200, json_pack("{s:o, s:n}", "examples", list, "next"));
}
