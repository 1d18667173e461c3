/* The query that the lists of chips and of boards have in common. */
#pragma once

#include "api/access/names.h"
#include "api/input.h"
#include "storage/listing.h"

struct list_query {
    struct list_filter filter; /* of what the caller can see, with one more than the page has room for */
    struct split_name after;
    size_t page_size;
};

bool input_list_query(struct call *call, struct list_query *query);
