#include "core/asm/macros.h"

#include "core/asm/expression.h"
#include "core/asm/keywords.h"
#include "core/asm/messages.h"
#include "core/asm/sources.h"

static struct capture *start_capture(struct assembler *as)
{
    const struct frame *frame = current_frame(as);
    as->pass.capture = (struct capture){.depth = 1,
                                        .body = {frame->body.source, frame->line, frame->next},
                                        .location = asm_locate(as, as->statement.operation.text)};
    return &as->pass.capture;
}

/* Text that is no list of names is a comment. */
static bool read_parameters(struct assembler *as, struct macro *macro, const char *at)
{
    char names[MAX_LINE_LENGTH + 2];
    size_t used = 0;
    take_comma(&at);
    for (struct word name = scan_name(skip_blanks(at)); name.length; name = scan_name(at)) {
        memcpy(names + used, name.text, name.length);
        used += name.length;
        names[used++] = ',';
        at = name.text + name.length;
        if (!take_comma(&at))
            break;
    }
    names[ends_statement(*skip_blanks(at)) ? used : 0] = '\0';
    if (!macro->parameters || strcmp(macro->parameters, names) != 0)
        macro->parameters = arena_copy(&as->result->storage, names, strlen(names));
    return macro->parameters || asm_out_of_memory(as);
}

void directive_macro(struct assembler *as, int style)
{
    struct capture *capture = start_capture(as);
    capture->is_macro = true;
    struct word name = as->statement.label;
    const char *at = as->statement.operand;
    if (name.length == 0) {
        name = scan_name(at);
        at += name.length;
    }
    if (name.length == 0 || name.length > MAX_NAME_LENGTH) {
        asm_expected(as, name.text, "the macro's name");
        return;
    }
    struct macro *macro = name_table_find(&as->macros, name, 0);
    if (macro && macro->pass == as->pass_number) {
        if (macro->body.start != capture->body.start)
            asm_error(as, name.text, "duplicate-macro", "The macro %s is already defined, at %s:%u.",
                      macro->name.text, as->result->sources[macro->body.source].name, macro->body.line);
        return;
    }
    if (!macro && as->macros.count == MAX_MACROS) {
        asm_fatal(as, name.text, "too-many-symbols", "A program has at most %d macros.", MAX_MACROS);
        return;
    }
    if (!macro)
        macro = asm_add_name(as, &as->macros, name, 0, sizeof *macro);
    if (!macro || !read_parameters(as, macro, at))
        return;
    macro->style = as->dialect == DIALECT_DASM ? MACRO_BRACES : (enum macro_style)style;
    capture->macro = macro;
}

void directive_repeat(struct assembler *as, int unused UNUSED)
{
    const char *at = as->statement.operand;
    struct value count;
    if (expression_read_in_range(as, &at, &count, 0, INT32_MAX, "The number of repeats"))
        expression_end_statement(as, at);
    start_capture(as)->repeats = count.number;
}

void directive_block_end(struct assembler *as, int end)
{
    asm_error(as, as->statement.operation.text, "unmatched-block", "There is no %s for `%.*s` to end.",
              end == END_MACRO ? "macro" : "repeat", QUOTED(as->statement.operation));
}

void directive_exit_macro(struct assembler *as, int unused UNUSED)
{
    const struct frame *call = current_frame(as)->call;
    if (!call) {
        directive_block_end(as, END_MACRO);
        return;
    }
    as->pass.condition_count = call->conditions;
    for (struct frame *frame = current_frame(as); frame >= call; frame--) {
        frame->next = frame->body.end;
        frame->repeats_left = 0;
    }
}

void macros_capture(struct assembler *as, const char *line)
{
    struct capture *capture = &as->pass.capture;
    const struct directive *directive = as->statement.keyword ? as->statement.keyword->directive : NULL;
    if (!directive)
        return;
    /* Some assemblers end a repeat with `endm`, so any end closes any block. */
    capture->depth += directive->role == ROLE_MACRO || directive->role == ROLE_REPEAT;
    if (directive->role != ROLE_BLOCK_END || --capture->depth > 0)
        return;
    capture->body.end = line;
    if (capture->macro) {
        capture->macro->body = capture->body;
        capture->macro->pass = as->pass_number;
    } else if (capture->repeats > 0 && capture->body.start != line) {
        struct frame *frame = sources_enter(as, FRAME_REPEAT, capture->body);
        if (frame)
            frame->repeats_left = capture->repeats - 1;
    }
}

const struct macro *macros_find(struct assembler *as, struct word name)
{
    const struct macro *macro = name_table_find(&as->macros, name, 0);
    return macro && macro->pass == as->pass_number ? macro : NULL;
}

/* Steps over one character, or over a whole string or quoted character. */
static const char *skip_quoted(const char *at)
{
    const char *close = *at == '"' || *at == '\'' ? strchr(at + 1, *at) : NULL;
    bool unclosed_character = *at == '\'' && at[1] && (!close || (at[2] == ',' && close[-1] == ','));
    if (unclosed_character)
        return at + 2;
    return close ? close + 1 : at + 1;
}

static struct word scan_argument(const char *start, bool ends_at_blank)
{
    const char *end = start;
    int depth = 0;
    for (const char *at = start; !ends_statement(*at) && (depth > 0 || *at != ',');) {
        if (is_blank(*at) && depth <= 0 && ends_at_blank) {
            /* As in an expression, blanks may surround an operator. */
            const char *sign = skip_blanks(at);
            if (!*sign || !strchr("+-/&|^", *sign) || !is_blank(sign[1]))
                break;
            at = skip_blanks(sign + 1);
            continue;
        }
        depth += (strchr("([{", *at) != NULL) - (strchr(")]}", *at) != NULL);
        bool blank = is_blank(*at);
        at = skip_quoted(at);
        end = blank ? end : at;
    }
    return (struct word){start, (size_t)(end - start)};
}

void macros_call(struct assembler *as, const struct macro *macro)
{
    struct word arguments[MAX_ARGUMENTS + 1] = {{as->statement.operand, 0}};
    size_t count = 0;
    const char *at = as->statement.operand;
    for (bool more = !ends_statement(*at); more;) {
        if (count == MAX_ARGUMENTS) {
            asm_error(as, at, "too-many-arguments", "A macro takes at most %d arguments.", MAX_ARGUMENTS);
            return;
        }
        arguments[++count] = scan_argument(at, macro->style != MACRO_BRACES);
        at += arguments[count].length;
        arguments[0].length = (size_t)(at - arguments[0].text);
        more = take_comma(&at);
    }
    struct frame *frame = sources_enter(as, FRAME_MACRO, macro->body);
    if (!frame)
        return;
    frame->call = frame;
    frame->macro = macro;
    frame->argument_count = count;
    memcpy(frame->arguments, arguments, sizeof arguments);
}

/* The number of the parameter that has this name, from 1, or 0. */
static size_t parameter_number(struct assembler *as, const struct macro *macro, struct word name)
{
    size_t number = 1;
    for (const char *at = macro->parameters; *at && name.length; at = strchr(at, ',') + 1, number++) {
        as->unbilled_work += 4;
        if (strncasecmp(at, name.text, name.length) == 0 && at[name.length] == ',')
            return number;
    }
    return 0;
}

/* The length of the reference to an argument at `at`, and its number; 0 if there is none. */
static size_t scan_reference(struct assembler *as, const struct macro *macro, const char *at, size_t *number)
{
    size_t digits = is_digit(at[1]) ? strspn(at + 1, "0123456789") : 0;
    if (digits == 1 || digits == 2) {
        *number = (size_t)(digits == 1 ? at[1] - '0' : 10 * (at[1] - '0') + at[2] - '0');
        if (*at == '\\' || (*at == '%' && macro->style == MACRO_PERCENT && digits == 1 && *number > 0))
            return 1 + digits;
        if (*at == '{' && macro->style == MACRO_BRACES && at[1 + digits] == '}')
            return 2 + digits;
    }
    size_t escape = *at == '\\';
    struct word name = scan_name(at + escape);
    *number = parameter_number(as, macro, name);
    return *number ? escape + name.length : 0;
}

void macros_substitute(struct assembler *as, struct frame *frame, struct word line)
{
    const struct frame *call = frame->call;
    const char *end = line.text + line.length;
    const char *copied = line.text;
    const char *label_end = line.text + strcspn(line.text, " \t;\n");
    bool in_string = false;
    for (const char *at = line.text; at < end && frame->text.size <= MAX_LINE_LENGTH;) {
        size_t number = 0;
        bool unique = at[0] == '\\' && at[1] == '@';
        size_t length = unique ? 2 : scan_reference(as, call->macro, at, &number);
        if (length == 0 || (in_string && is_letter(*at))) {
            in_string ^= *at == '"';
            bool in_word = is_name_part(*at++);
            while (in_word && is_name_part(*at))
                at++;
            continue;
        }
        buffer_append(&frame->text, copied, (size_t)(at - copied));
        if (unique)
            buffer_printf(&frame->text, "_%u", call->scope);
        else if (number <= call->argument_count)
            buffer_append(&frame->text, call->arguments[number].text, call->arguments[number].length);
        frame->label_is_argument |= at < label_end && !unique;
        copied = at += length;
    }
    buffer_append(&frame->text, copied, (size_t)(end - copied));
}
