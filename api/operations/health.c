#include "api/operations/operations.h"
#include "api/reply.h"

bool health_get(struct call *call)
{
    return reply_json(call, 200, json_pack("{s:s}", "status", "ok"));
}
