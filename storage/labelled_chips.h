/* A part of statements, for this folder alone: the ids of the chips that have the label ?1, whole or as the
 * key of one that has a value. ';' follows ':', so the range holds the labels that start with ?1 and a colon.
 */
#pragma once

#define LABELLED_CHIPS \
    "(SELECT chip_id FROM labels WHERE label = ?1 OR (label >= ?1 || ':' AND label < ?1 || ';' " \
    "AND key_length = length(CAST(?1 AS BLOB))))"
