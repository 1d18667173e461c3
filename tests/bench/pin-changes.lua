-- For wrk: sets a pin of chip0, chip1 and so on to 0, then to 1. The arguments are the number of chips and the pin.
local requests, sent = {}, 0

function init(args)
  for level = 0, 1 do
    for chip = 0, args[1] - 1 do
      local body = string.format('{"%s":%d}', args[2], level)
      requests[#requests + 1] = wrk.format("PATCH", "/v1/chips/chip" .. chip .. "/pins", nil, body)
    end
  end
end

function request()
  sent = sent + 1
  return requests[sent % #requests + 1]
end
