/* A chip's Server-Sent Events. Each event's id is the cursor of the next edge. */
#include <inttypes.h>

#include "api/chip_document.h"
#include "api/chip_input.h"
#include "api/edges.h"
#include "api/operations/operations.h"
#include "api/reply.h"

/* Enough for a pin that toggles as fast as it can in real time, at the rate at which streams are polled. */
#define EDGES_PER_EVENT 8192

static void begin_event(struct buffer *out, const char *type)
{
    buffer_printf(out, "event: %s\ndata: ", type);
}

static void end_event(struct buffer *out, const struct feed *feed)
{
    buffer_append_text(out, "\nid: ");
    append_cursor(out, (struct cursor){feed->epoch, feed->next_edge});
    buffer_append_text(out, "\n\n");
}

static void send_document(struct feed *feed, const struct rig *rig, struct buffer *out)
{
    feed->version = rig->version;
    begin_event(out, "chip");
    append_json(out, chip_document(rig));
    end_event(out, feed);
}

/* Moves a reader that cannot go on from where it is to the oldest edge kept, and says so. */
static void bridge_gap(struct feed *feed, const struct rig *rig, struct buffer *out)
{
    const struct trace *trace = &rig->trace;
    bool restarted = feed->epoch != rig->epoch || feed->next_edge > trace->end;
    if (!restarted && feed->next_edge >= trace->first)
        return;
    struct trace_reader oldest;
    trace_seek(&oldest, trace, 0, 0);
    begin_event(out, "gap");
    buffer_printf(out,
                  "{\"epoch\":%" PRIu64 ",\"reason\":\"%s\",\"dropped\":%" PRIu64 ",\"cycle\":%" PRIu64
                  ",\"initial\":",
                  rig->epoch, restarted ? "epoch" : "behind",
                  trace->first - (restarted ? 0 : feed->next_edge), trace->known_since);
    append_levels(out, rig->board->chip->model, oldest.levels, feed->pins);
    buffer_append_byte(out, '}');
    feed->epoch = rig->epoch;
    feed->next_edge = trace->first;
    end_event(out, feed);
}

static void send_edges(struct feed *feed, const struct rig *rig, struct buffer *out)
{
    struct trace_reader reader;
    size_t start = out->size;
    trace_seek(&reader, &rig->trace, feed->next_edge, 0);
    begin_event(out, "edges");
    buffer_append_text(out, "{\"edges\":");
    size_t count =
        append_edges(out, rig->board->chip->model, &reader, feed->pins, CYCLE_NEVER, EDGES_PER_EVENT);
    buffer_append_byte(out, '}');
    feed->next_edge = reader.number;
    end_event(out, feed);
    if (!count)
        out->size = start;
}

static bool poll_events(struct feed *feed, const struct rig *rig, struct buffer *out)
{
    if (!feed->started)
        send_document(feed, rig, out);
    feed->started = true;
    bridge_gap(feed, rig, out);
    if (feed->next_edge < rig->trace.end)
        send_edges(feed, rig, out);
    if (feed->version != rig->version)
        send_document(feed, rig, out);
    return feed->next_edge < rig->trace.end;
}

bool events_get(struct call *call)
{
    struct cursor cursor = {call->rig->epoch, call->rig->trace.end};
    const char *resume = call->request.last_event_id;
    uint64_t pins = 0;
    if (!input_pin_set(input_query(call), "pins", &pins))
        return false;
    /* An EventSource gives up for good on an error, so an id that makes no sense gets a gap instead. */
    if (resume && *resume && !parse_cursor(resume, &cursor))
        cursor = (struct cursor){0};
    call->feed = (struct feed){
        .poll = poll_events,
        .heartbeat = ": alive\n\n",
        .farewell = "event: deleted\ndata: {}\n\n",
        .epoch = cursor.epoch,
        .next_edge = cursor.edge,
        .pins = pins,
    };
    return reply_written(call, "text/event-stream");
}
