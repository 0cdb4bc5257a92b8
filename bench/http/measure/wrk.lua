-- Arguments, four to a request: method, path, headers as "name: value" lines, body.
local requests, turn = {}, 0

function init(args)
  for at = 1, #args, 4 do
    local headers = {}
    for name, value in args[at + 2]:gmatch("([^:\n]+): ([^\n]*)") do headers[name] = value end
    local body = args[at + 3] ~= "" and args[at + 3] or nil
    requests[#requests + 1] = wrk.format(args[at], args[at + 1], headers, body)
  end
end

function request()
  turn = turn % #requests + 1
  return requests[turn]
end

function done(summary, latency)
  local errors = summary.errors
  io.write(string.format(
    '{"requests":%d,"microseconds":%d,"refused":%d,"broken":%d,"p99Microseconds":%d}\n',
    summary.requests, summary.duration, errors.status,
    errors.connect + errors.read + errors.write + errors.timeout, latency:percentile(99)))
end
