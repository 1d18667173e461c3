#include "core/asm/symbols.h"

#include <stdio.h>
#include <stdlib.h>

#include "core/asm/messages.h"
#include "core/asm/model_names.h"
#include "core/base/text.h"

#define GLOBAL 0

struct symbol {
    struct name name;
    enum symbol_kind kind;
    unsigned pass; /* the last that defined it */
    struct value value;
    struct value settled; /* at the end of the pass before */
    bool was_defined;     /* in the pass before */
    bool wanted, was_wanted;
    struct location location;
};

struct predefined {
    struct name name;
    struct model_name meaning;
    struct model_name rival; /* a bit of the same name with another number, if `text` is set */
};

bool symbols_predefine(struct assembler *as)
{
    struct model_name name;
    for (size_t cursor = 0; model_names_next(as->model, &cursor, &name);) {
        struct predefined *entry = name_table_find(&as->predefined, word_of(name.text), GLOBAL);
        if (entry) {
            if (entry->meaning.owner && entry->meaning.value != name.value)
                entry->rival = name;
            continue;
        }
        entry = asm_add_name(as, &as->predefined, word_of(name.text), GLOBAL, sizeof *entry);
        if (!entry)
            return false;
        entry->meaning = name;
    }
    return true;
}

void symbols_open_scope(struct assembler *as)
{
    as->pass.label_scope = as->pass.subroutine_scope = ++as->pass.scope_count;
}

static bool is_local(struct word name)
{
    return !is_letter(name.text[0]);
}

/* The scope that a name has outside macros and repeats. */
static uint32_t outer_scope(const struct assembler *as, struct word name)
{
    if (!is_local(name))
        return GLOBAL;
    bool like_dasm = as->dialect == DIALECT_DASM || as->pass.suspected == DIALECT_DASM;
    return like_dasm && name.text[0] == '.' ? as->pass.subroutine_scope : as->pass.label_scope;
}

static bool is_defined(const struct assembler *as, const struct symbol *symbol)
{
    return symbol && (symbol->pass == as->pass_number || symbol->was_defined);
}

/* Looks in the macros and repeats that are open, from the inside out, and then outside them all. */
static struct symbol *find(struct assembler *as, struct word name)
{
    for (size_t depth = as->pass.depth; depth > 0; depth--) {
        uint32_t scope = as->frames[depth - 1].scope;
        if (scope == GLOBAL)
            continue;
        as->unbilled_work += 8 + name.length;
        struct symbol *symbol = name_table_find(&as->symbols, name, scope);
        if (is_defined(as, symbol))
            return symbol;
    }
    return name_table_find(&as->symbols, name, outer_scope(as, name));
}

static struct symbol *find_or_add(struct assembler *as, struct word name, uint32_t scope)
{
    struct symbol *symbol = name_table_find(&as->symbols, name, scope);
    if (symbol)
        return symbol;
    if (name.length > MAX_NAME_LENGTH)
        asm_error(as, name.text, "name-too-long", "A name has at most %d characters.", MAX_NAME_LENGTH);
    else if (as->symbols.count >= MAX_SYMBOLS)
        asm_fatal(as, name.text, "too-many-symbols", "A program has at most %d symbols.", MAX_SYMBOLS);
    else
        symbol = asm_add_name(as, &as->symbols, name, scope, sizeof *symbol);
    return symbol;
}

/* Outside dasm, a label that is written out in a macro is new in every use of the macro. */
static uint32_t scope_for(struct assembler *as, struct word name, enum symbol_kind kind)
{
    const struct frame *frame = current_frame(as);
    bool private_label = kind == SYMBOL_LABEL && as->dialect != DIALECT_DASM && !frame->label_is_argument;
    if (frame->scope != GLOBAL && (private_label || (is_local(name) && kind != SYMBOL_VARIABLE)))
        return frame->scope;
    return frame->call && is_local(name) ? frame->call->scope : outer_scope(as, name);
}

void symbols_define(struct assembler *as, struct word name, enum symbol_kind kind, struct value value)
{
    uint32_t scope = scope_for(as, name, kind);
    struct symbol *symbol = find_or_add(as, name, scope);
    if (!symbol)
        return;
    if (scope == GLOBAL && kind == SYMBOL_LABEL && current_frame(as)->kind == FRAME_FILE)
        as->pass.label_scope = ++as->pass.scope_count;
    bool again = symbol->pass == as->pass_number;
    if (again && !(kind == SYMBOL_VARIABLE && symbol->kind == SYMBOL_VARIABLE)) {
        /* A file of constants may be included twice. */
        if (kind == SYMBOL_CONSTANT && symbol->value.number == value.number)
            return;
        asm_error(as, name.text, "duplicate-symbol", "`%.*s` is already defined, at %s:%u.", QUOTED(name),
                  as->result->sources[symbol->location.source].name, symbol->location.line);
        if (strncmp(symbol->name.text, name.text, name.length) != 0)
            asm_hint(as, "Letter case does not tell it from `%s` in this dialect.", symbol->name.text);
        return;
    }
    /* The definition's spelling is the one to show, though a use may have come first. */
    if (symbol->pass == 0)
        memcpy((char *)symbol->name.text, name.text, name.length);
    symbol->kind = kind;
    symbol->pass = as->pass_number;
    symbol->value = value;
    symbol->location = asm_locate(as, name.text);
}

static void consider(struct assembler *as, struct nearest *nearest, size_t length, const struct name *name)
{
    if (name->length + 2 < length || name->length > length + 2)
        return;
    as->suggestion_work += 50 + length * name->length;
    nearest_consider(nearest, name->text);
}

const char *symbols_suggest(struct assembler *as, struct word name)
{
    if (!as->final)
        return NULL;
    char typed[MAX_NAME_LENGTH + 1];
    snprintf(typed, sizeof typed, "%.*s", (int)name.length, name.text);
    struct nearest nearest = {.typed = typed};
    for (size_t i = 0; i < as->symbols.capacity && as->suggestion_work++ < MAX_SUGGESTION_WORK; i++) {
        const struct symbol *symbol = (const struct symbol *)as->symbols.slots[i];
        if (is_defined(as, symbol))
            consider(as, &nearest, name.length, &symbol->name);
    }
    for (size_t i = 0; i < as->predefined.capacity && as->suggestion_work < MAX_SUGGESTION_WORK; i++)
        if (as->predefined.slots[i])
            consider(as, &nearest, name.length, as->predefined.slots[i]);
    return nearest.distance <= MIN(name.length / 3, 2) ? nearest.name : NULL;
}

static void report_undefined(struct assembler *as, struct word name)
{
    asm_error(as, name.text, "undefined-symbol", "`%.*s` is not defined.", QUOTED(name));
    const char *meant = symbols_suggest(as, name);
    size_t digits = strspn(name.text, "0123456789ABCDEFabcdef");
    bool suffixed = digits + 1 == name.length && to_upper(name.text[digits]) == 'H';
    if (meant && strlen(meant) == name.length && strncmp(meant, name.text, name.length) == 0)
        asm_hint(as, "It is local to another part of the source, or to a macro.");
    else if (meant && word_is(name, meant))
        asm_hint(as, "Did you mean `%s`? Letter case matters in this dialect.", meant);
    else if (meant)
        asm_hint(as, "Did you mean `%s`?", meant);
    else if (digits >= 2 && digits <= 4 && (digits == name.length || suffixed))
        asm_hint(as, "For a hexadecimal number, write `$%.*s`.", (int)digits, name.text);
}

static struct value use_predefined(struct assembler *as, struct word name, const struct predefined *entry)
{
    if (!entry->rival.text)
        return (struct value){entry->meaning.value, true};
    asm_error(as, name.text, "ambiguous-symbol", "`%.*s` is bit %d of %s, but bit %d of %s.", QUOTED(name),
              entry->meaning.value, entry->meaning.owner, entry->rival.value, entry->rival.owner);
    asm_hint(as, "Define it with `equ`.");
    return (struct value){0};
}

struct value symbols_use(struct assembler *as, struct word name)
{
    struct symbol *symbol = find(as, name);
    if (!symbol)
        symbol = find_or_add(as, name, outer_scope(as, name));
    if (!symbol)
        return (struct value){0};
    symbol->wanted = true;
    if (is_defined(as, symbol)) {
        if (!symbol->value.known && as->final && !as->first_unknown_name) {
            as->first_unknown_name = symbol->name.text;
            as->first_unknown = asm_locate(as, name.text);
        }
        return symbol->value;
    }
    const struct predefined *entry = name_table_find(&as->predefined, name, GLOBAL);
    if (entry)
        return use_predefined(as, name, entry);
    report_undefined(as, name);
    return (struct value){0};
}

enum symbol_kind symbols_kind(struct assembler *as, struct word name)
{
    const struct symbol *symbol = find(as, name);
    if (is_defined(as, symbol))
        return symbol->kind;
    return name_table_find(&as->predefined, name, GLOBAL) ? SYMBOL_PREDEFINED : SYMBOL_UNDEFINED;
}

bool symbols_defined_above(struct assembler *as, struct word name)
{
    const struct symbol *symbol = find(as, name);
    return symbol && symbol->pass == as->pass_number;
}

bool symbols_is_wanted(struct assembler *as, struct word name)
{
    const struct symbol *symbol = find(as, name);
    return symbol && symbol->wanted;
}

const char *symbols_settle(struct assembler *as, struct location *location)
{
    const struct symbol *first = NULL;
    for (size_t i = 0; i < as->symbols.capacity; i++) {
        struct symbol *symbol = (struct symbol *)as->symbols.slots[i];
        if (!symbol)
            continue;
        bool defined = symbol->pass == as->pass_number;
        bool changed = defined != symbol->was_defined || symbol->wanted != symbol->was_wanted ||
                       symbol->value.known != symbol->settled.known ||
                       symbol->value.number != symbol->settled.number;
        if (changed && (!first || symbol->location.line < first->location.line))
            first = symbol;
        symbol->was_defined = defined;
        symbol->was_wanted = symbol->wanted;
        symbol->settled = symbol->value;
    }
    if (!first)
        return NULL;
    *location = first->location;
    return first->name.text;
}

static int compare_names(const void *a, const void *b)
{
    const char *first = ((const struct asm_symbol *)a)->name;
    const char *second = ((const struct asm_symbol *)b)->name;
    int order = strcasecmp(first, second);
    return order ? order : strcmp(first, second);
}

bool symbols_export(struct assembler *as)
{
    struct assembly *result = as->result;
    result->symbols = arena_allocate(&result->storage, as->symbols.count * sizeof *result->symbols);
    if (!result->symbols)
        return asm_out_of_memory(as);
    for (size_t i = 0; i < as->symbols.capacity; i++) {
        const struct symbol *symbol = (const struct symbol *)as->symbols.slots[i];
        if (is_defined(as, symbol) && symbol->name.scope == GLOBAL && symbol->value.known)
            result->symbols[result->symbol_count++] =
                (struct asm_symbol){symbol->name.text, symbol->value.number, symbol->kind == SYMBOL_LABEL};
    }
    qsort(result->symbols, result->symbol_count, sizeof *result->symbols, compare_names);
    return true;
}
