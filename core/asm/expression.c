#include "core/asm/expression.h"

#include "core/asm/keywords.h"
#include "core/asm/literals.h"
#include "core/asm/messages.h"
#include "core/asm/output.h"
#include "core/asm/symbols.h"

enum operation {
    OR_ELSE,
    AND_THEN,
    OR,
    XOR,
    AND,
    EQUAL,
    UNEQUAL,
    LESS,
    AT_MOST,
    MORE,
    AT_LEAST,
    LEFT,
    RIGHT,
    ADD,
    SUBTRACT,
    MULTIPLY,
    DIVIDE,
    REMAINDER
};

struct binary_operator {
    char text[3];
    uint8_t precedence;
    enum operation operation;
};

/* Longer spellings first. */
static const struct binary_operator operators[] = {
    {"+", 9, ADD},      {"-", 9, SUBTRACT},  {"*", 10, MULTIPLY}, {"/", 10, DIVIDE},  {"%", 10, REMAINDER},
    {"||", 1, OR_ELSE}, {"&&", 2, AND_THEN}, {"==", 6, EQUAL},    {"!=", 6, UNEQUAL}, {"<>", 6, UNEQUAL},
    {"<=", 7, AT_MOST}, {">=", 7, AT_LEAST}, {"<<", 8, LEFT},     {">>", 8, RIGHT},   {"|", 3, OR},
    {"^", 4, XOR},      {"&", 5, AND},       {"=", 6, EQUAL},     {"<", 7, LESS},     {">", 7, MORE},
};

/* P&E's assembler has no comparisons, and shifts with these. */
static const struct binary_operator pe_shifts[] = {{"<", 8, LEFT}, {">", 8, RIGHT}};

struct parser {
    struct assembler *as;
    const char *at;
    unsigned depth;
    bool spaced;           /* a blank does not end the expression */
    bool probing;          /* only looking at what the text is made of */
    struct word undefined; /* a name that the probe found to be so */
    bool saw_address;
    const char *comment; /* an operator that turned out to start one */
};

static bool read_binary(struct parser *parser, unsigned precedence, struct value *value);

static bool read_bracketed(struct parser *parser, struct value *value)
{
    char open = *parser->at++;
    const char *close = open == '(' ? "`)`" : open == '[' ? "`]`" : "`}`";
    bool spaced = parser->spaced;
    parser->spaced = true;
    if (!read_binary(parser, 0, value))
        return false;
    parser->spaced = spaced;
    parser->at = skip_blanks(parser->at);
    if (*parser->at != close[1])
        return asm_expected(parser->as, parser->at, close);
    parser->at++;
    return true;
}

static bool read_name(struct parser *parser, struct word name, struct value *value)
{
    parser->at += name.length;
    bool high = *parser->at == '(' && (word_is(name, "hi") || word_is(name, "high"));
    if (high || (*parser->at == '(' && (word_is(name, "lo") || word_is(name, "low")))) {
        if (!read_bracketed(parser, value))
            return false;
        value->number = (high ? value->number >> 8 : value->number) & 0xFF;
    } else if (parser->probing) {
        enum symbol_kind kind = symbols_kind(parser->as, name);
        if (kind == SYMBOL_UNDEFINED)
            parser->undefined = name;
        parser->saw_address |= kind == SYMBOL_LABEL || kind == SYMBOL_PREDEFINED;
    } else {
        *value = symbols_use(parser->as, name);
    }
    return true;
}

static bool read_primary(struct parser *parser, struct value *value)
{
    struct assembler *as = parser->as;
    char first = *parser->at;
    struct word name = scan_name(parser->at);
    if (name.length)
        return read_name(parser, name, value);
    if (literal_starts_number(as, parser->at))
        return literal_number(as, &parser->at, &value->number);
    if (first == '\'' || first == '"')
        return literal_quoted_character(as, &parser->at, &value->number);
    if (first == '(' || first == '[' || first == '{')
        return read_bracketed(parser, value);
    if (first != '*' && first != '.' && first != '$')
        return asm_expected(as, parser->at, "a value");
    parser->at++;
    parser->saw_address = true;
    *value = output_here(as);
    return true;
}

static int32_t apply_unary(char sign, int32_t number)
{
    switch (sign) {
    case '-':
        return (int32_t)(0U - (uint32_t)number);
    case '~':
        return ~number;
    case '!':
        return !number;
    case '<':
        return number & 0xFF;
    case '>':
        return number >> 8 & 0xFF;
    default:
        return number;
    }
}

static bool read_unary(struct parser *parser, struct value *value)
{
    struct assembler *as = parser->as;
    const char *start = parser->at = skip_blanks(parser->at);
    *value = (struct value){0, true};
    if (parser->depth == MAX_EXPRESSION_DEPTH)
        return asm_error(as, start, "expression-too-deep", "An expression nests at most %d deep.",
                         MAX_EXPRESSION_DEPTH);
    bool takes_byte = *start == '<' || *start == '>';
    if (takes_byte && as->dialect != DIALECT_DASM) {
        asm_error(as, start, "syntax", "In this dialect `%c` only chooses the size of an address.", *start);
        return asm_hint(as, "For one byte of a value, write `%s(value)`.", *start == '<' ? "low" : "high");
    }
    bool has_sign = takes_byte || *start == '-' || *start == '+' || *start == '~' ||
                    (*start == '!' && !literal_starts_number(as, start));
    parser->at += has_sign;
    parser->depth++;
    bool ok = has_sign ? read_unary(parser, value) : read_primary(parser, value);
    parser->depth--;
    if (has_sign && value->known)
        value->number = apply_unary(*start, value->number);
    return ok;
}

static int64_t apply_binary(enum operation operation, int64_t left, int64_t right)
{
    bool shifts_out = right < 0 || right > 31;
    /* clang-format off */
    switch (operation) {
    case OR_ELSE:   return left || right;
    case AND_THEN:  return left && right;
    case OR:        return left | right;
    case XOR:       return left ^ right;
    case AND:       return left & right;
    case EQUAL:     return left == right;
    case UNEQUAL:   return left != right;
    case LESS:      return left < right;
    case AT_MOST:   return left <= right;
    case MORE:      return left > right;
    case AT_LEAST:  return left >= right;
    case LEFT:      return shifts_out ? 0 : left * (INT64_C(1) << right);
    case RIGHT:     return left >> (shifts_out ? 31 : right);
    case ADD:       return left + right;
    case SUBTRACT:  return left - right;
    case MULTIPLY:  return left * right;
    case DIVIDE:    return right ? left / right : 0;
    default:        return right ? left % right : 0;
    }
    /* clang-format on */
}

static bool in_condition(const struct assembler *as)
{
    const struct directive *directive = as->statement.keyword->directive;
    return directive && directive->role == ROLE_CONDITION;
}

static bool is_lone_angle(const struct binary_operator *found)
{
    return (found->text[0] == '<' || found->text[0] == '>') && !found->text[1];
}

static const struct binary_operator *in_dialect(const struct assembler *as,
                                                const struct binary_operator *found)
{
    bool shifts = as->dialect == DIALECT_PE && is_lone_angle(found) && !in_condition(as);
    return shifts ? &pe_shifts[found->operation == MORE] : found;
}

/* `lda #{1<3}` from a P&E source would load 1 for 8, with no error. */
static void warn_of_shift(struct assembler *as, const char *sign)
{
    const struct statement *statement = &as->statement;
    if (as->dialect != DIALECT_MOTOROLA || in_condition(as) ||
        (statement->keyword->directive && as->pass.suspected != DIALECT_PE && *statement->operand != '{'))
        return;
    asm_warning(as, sign, "dialect-suspected",
                "This `%c` compares, and gives 0 or 1; in P&E's assembler it shifts.", *sign);
    asm_hint(as, "To shift, write `%c%c` or choose the `pe` dialect.", *sign, *sign);
}

static const struct binary_operator *find_operator(const struct assembler *as, const char *at)
{
    if (ends_statement(*at) || *at == ',' || is_letter(*at))
        return NULL;
    for (size_t i = 0; i < COUNT_OF(operators); i++)
        if (operators[i].text[0] == at[0] && (!operators[i].text[1] || operators[i].text[1] == at[1]))
            return in_dialect(as, &operators[i]);
    return NULL;
}

/* `LDA #1 * SET FLAG` has a comment, and `equ ROWS * 8` a product. */
static bool star_multiplies(const struct parser *probe, const char *star)
{
    struct assembler *as = probe->as;
    if (probe->saw_address)
        return false;
    if (probe->undefined.length) {
        const char *meant = symbols_suggest(as, probe->undefined);
        if (meant) {
            asm_warning(as, star, "ambiguous-comment", "From `*` on, the line is read as a comment.");
            asm_hint(as, "To multiply by `%s`, correct the name.", meant);
        }
        return false;
    }
    if (!as->statement.keyword->directive) {
        asm_warning(as, star, "ambiguous-comment", "This `*` is read as a multiplication, not as a comment.");
        asm_hint(as, "Start a comment with `;`, or write the product without blanks.");
    }
    return true;
}

/* `LDA #$0D = 13` and `LDA #1 >0` explain a value; they do not compare it. */
static bool explains_value(const struct assembler *as, const struct binary_operator *found)
{
    if (as->statement.keyword->directive)
        return !in_condition(as) && strcmp(found->text, "=") == 0;
    return is_lone_angle(found) || (found->operation >= EQUAL && found->operation <= AT_LEAST);
}

/* Old sources put a comment straight after a blank, and new ones put blanks around operators. What follows a
 * blank is part of the expression if it reads as such up to the end of the operand. */
static bool continues_after_blank(const struct parser *parser, const char *sign,
                                  const struct binary_operator *found)
{
    struct assembler *as = parser->as;
    size_t sign_length = strlen(found->text);
    if (sign[sign_length] == '-' || (explains_value(as, found) && !strchr(sign, ';')))
        return false;
    struct parser probe = {as, sign + sign_length, parser->depth, .spaced = true, .probing = true};
    struct value ignored;
    bool final = as->final;
    as->final = false;
    bool well_formed = read_binary(&probe, 0, &ignored);
    as->final = final;
    char next = *skip_blanks(probe.at);
    if (well_formed && (ends_statement(next) || next == ','))
        return *sign != '*' || next == ';' || star_multiplies(&probe, sign);
    if (well_formed && *sign != '*' && !probe.undefined.length) {
        asm_warning(as, sign, "ambiguous-comment", "From `%c` on, the line is read as a comment.", *sign);
        asm_hint(as, "If the expression goes on, put `;` before the comment.");
    }
    return false;
}

/* Takes the operators that bind more tightly than `precedence`. */
static bool read_binary(struct parser *parser, unsigned precedence, struct value *value)
{
    if (!read_unary(parser, value))
        return false;
    for (;;) {
        const char *sign = skip_blanks(parser->at);
        const struct binary_operator *found = find_operator(parser->as, sign);
        if (!found || found->precedence <= precedence)
            return true;
        if (sign != parser->at && !parser->spaced) {
            if (parser->comment == sign || !continues_after_blank(parser, sign, found)) {
                parser->comment = sign;
                return true;
            }
            parser->spaced = true;
        }
        parser->at = sign + strlen(found->text);
        struct value right;
        if (!read_binary(parser, found->precedence, &right))
            return false;
        if (is_lone_angle(found) && !parser->probing)
            warn_of_shift(parser->as, sign);
        if (found->operation >= DIVIDE && right.known && right.number == 0)
            right.known = asm_error(parser->as, sign, "division-by-zero", "This divides by zero.");
        value->known = value->known && right.known;
        value->number =
            value->known ? (int32_t)(uint32_t)apply_binary(found->operation, value->number, right.number) : 0;
    }
}

bool expression_read(struct assembler *as, const char **at, struct value *value)
{
    struct parser parser = {as, *at, .spaced = as->dialect == DIALECT_DASM};
    bool ok = read_binary(&parser, 0, value);
    *at = parser.at;
    if (!ok)
        *value = (struct value){0};
    return ok;
}

bool expression_check_range(struct assembler *as, const char *at, struct value *value, int32_t low,
                            int32_t high, const char *what)
{
    int32_t number = value->number;
    if (!value->known || (number >= low && number <= high))
        return true;
    *value = (struct value){0};
    if (number < 10)
        return asm_error(as, at, "out-of-range", "%s must be from %d to %d, but is %d.", what, low, high,
                         number);
    return asm_error(as, at, "out-of-range", "%s must be from %d to %d, but is %d ($%X).", what, low, high,
                     number, (unsigned)number);
}

bool expression_read_in_range(struct assembler *as, const char **at, struct value *value, int32_t low,
                              int32_t high, const char *what)
{
    const char *start = skip_blanks(*at);
    if (!expression_read(as, at, value))
        return false;
    expression_check_range(as, start, value, low, high, what);
    return true;
}

bool expression_end_statement(struct assembler *as, const char *at)
{
    const char *rest = skip_blanks(at);
    if (ends_statement(*rest))
        return true;
    if (!is_blank(rest[-1]) || *rest == ',' || as->dialect == DIALECT_DASM)
        return asm_expected(as, rest, "the end of the statement");
    bool numbers_only =
        !is_letter(*rest) && ends_statement(rest[strspn(rest, "#$%0123456789ABCDEFabcdef, \t")]);
    if (numbers_only && strpbrk(rest, "0123456789ABCDEFabcdef"))
        asm_warning(as, rest, "ambiguous-comment", "`%.*s` is read as a comment, not as an operand.",
                    QUOTED(scan_field(rest)));
    return true;
}
