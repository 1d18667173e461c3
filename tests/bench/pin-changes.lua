-- For wrk: sets PB7 of chip0, chip1 and so on to 0, then to 1. The argument is the number of chips.
local requests, sent = {}, 0

function init(args)
  for level = 0, 1 do
    for chip = 0, args[1] - 1 do
      requests[#requests + 1] = wrk.format("PATCH", "/v1/chips/chip" .. chip .. "/pins", nil, '{"PB7":' .. level .. "}")
    end
  end
end

function request()
  sent = sent + 1
  return requests[sent % #requests + 1]
end
