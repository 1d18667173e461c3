-- Runs inside MAME: puts a workload into the CPU's ROM, then runs it in intervals that mame.mjs asks for.
-- After each it prints "sample CYCLES COUNTERS" and waits for a line with the next one's length in seconds.

local job = dofile("job.lua")
local machine = manager.machine
local cpu = machine.devices[job.cpu]

local function saved_item(name)
  return emu.item(cpu.items["0/" .. name])
end

local function program_rom()
  local rom = machine.memory.regions[job.cpu]
  for _, record in ipairs(job.records) do
    for index, byte in ipairs(record.bytes) do
      rom:write_u8(record.address + index - 1, byte)
    end
  end
end

-- Lua has no setter for a clock, but MAME takes one from a saved state.
local function set_oscillator()
  saved_item("m_unscaled_clock"):write(0, job.oscillator_hz)
  machine:buffer_load(machine:buffer_save())
end

local function start_firmware()
  if job.reset_switch then
    machine.ioport.ports[job.reset_switch].fields["Reset"]:set_value(1)
  else
    cpu.state["PC"].value = job.entry
  end
end

local function counters()
  local hex = ""
  for offset = 0, job.counter_bytes - 1 do
    hex = hex .. ("%02X"):format(cpu.spaces["program"]:read_u8(job.counter_address + offset))
  end
  return hex
end

program_rom()
set_oscillator()
start_firmware()

-- MAME's life is limited in emulated time, which an idle CPU on a fast host would use up.
local LONGEST_EMULATED_INTERVAL = 15

local interval_end, emulated_end = 0, 0
emu.register_frame_done(function()
  if os.clock() < interval_end and machine.time.seconds < emulated_end then
    return
  end
  io.write(("sample %d %s\n"):format(saved_item("m_totalcycles"):read(0), counters()))
  io.flush()
  local seconds = tonumber(io.read("l") or "")
  if not seconds then
    -- MAME 0.251 crashes in its own shutdown once a script has run.
    os.exit(0)
  end
  interval_end = os.clock() + seconds
  emulated_end = machine.time.seconds + LONGEST_EMULATED_INTERVAL
end)
