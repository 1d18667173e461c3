/* The operations of the route table. Each replies, or returns false with the call's error set. */
#pragma once

#include "api/call.h"

typedef bool operation(struct call *call);

operation health_get, openapi_get;
operation models_list, models_get;
operation examples_list;
operation chips_create;
operation chips_list, chips_get, chips_patch, chips_delete, chips_delete_labelled;
operation firmware_put, firmware_get;
operation eprom_program, eprom_verify, eprom_erase;
operation mor_get, mor_put;
operation source_assemble, source_get;
operation disassembly_get;
operation memory_get, memory_put;
operation registers_get, registers_patch;
operation pins_get, pins_patch, reset_post, power_post;
operation step_post, run_post, start_post, stop_post;
operation trace_get;
operation events_get;
operation serial_get, serial_post;
operation bus_post;
operation device_types_list, device_types_get, devices_list, devices_get, devices_put, devices_delete;
operation rewind_post;
operation snapshots_get, snapshots_post, snapshots_restore, snapshots_remove;
operation export_get;
operation boards_list, boards_create, boards_get, boards_put, boards_delete;
operation board_trace_get;
