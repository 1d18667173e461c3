-- For wrk: gets chips in turn. The arguments are how many, and how far apart their numbers are.
local requests, sent = {}, 0

function init(args)
  for chip = 0, args[1] - 1 do
    requests[chip + 1] = wrk.format("GET", "/v1/chips/chip" .. chip * args[2])
  end
end

function request()
  sent = sent + 1
  return requests[sent % #requests + 1]
end
