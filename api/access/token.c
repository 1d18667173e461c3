#include "api/access/token.h"

#include <sodium.h>
#include <string.h>

#define PREFIX_LENGTH (sizeof TOKEN_PREFIX - 1)
#define RANDOM_SIZE 32

_Static_assert(PREFIX_LENGTH + (RANDOM_SIZE * 8 + 5) / 6 == TOKEN_LENGTH, "Base64 has six bits a character");

bool token_make(char *text, struct token_hash *hash, struct error *error)
{
    uint8_t random[RANDOM_SIZE];
    if (sodium_init() < 0)
        return error_set(error, ERROR_UNAVAILABLE, "no-randomness", "No token could be made.");
    randombytes_buf(random, sizeof random);
    memcpy(text, TOKEN_PREFIX, sizeof TOKEN_PREFIX);
    sodium_bin2base64(text + PREFIX_LENGTH, TOKEN_LENGTH + 1 - PREFIX_LENGTH, random, sizeof random,
                      sodium_base64_VARIANT_URLSAFE_NO_PADDING);
    *hash = token_hash_of(text, TOKEN_LENGTH);
    return true;
}

/* libsodium's SHA-256 has one implementation, so it needs no sodium_init() and takes no lock. */
struct token_hash token_hash_of(const char *text, size_t length)
{
    struct token_hash hash;
    crypto_hash_sha256(hash.bytes, (const uint8_t *)text, length);
    return hash;
}
