local seed = 1
local function roll(limit)
  seed = (seed * 1021 + 12345) % 2097143
  return seed // 8 % limit
end
local function mix(sum, value) return (sum * 31 + value) % 1000003 end

local names = {}
for name in ("alder birch cedar elm fir hazel larch maple oak pine rowan willow"):gmatch("%a+") do
  names[#names + 1] = name
end
local function random_name() return names[roll(12) + 1] end

local function make_table()
  local rows = {}
  for row = 1, 500 do
    local text = roll(100000) .. ",  " .. random_name() .. " ,/srv"
    for _ = 1, 4 do text = text .. "/" .. random_name() end
    rows[row] = text .. (roll(3) > 0 and ".txt" or ".log")
  end
  return table.concat(rows, "\n")
end

local function rewrite(line)
  local number, padded, path = line:match("([^,]*),([^,]*),(.*)")
  local name = padded:match("^%s*(.-)%s*$")
  local place = (path:find(name, 1, true) or 0) - 1
  return (name < "larch" and name .. "!" or name) .. "\t" .. tonumber(number) + place .. "\t"
    .. (path:sub(-4) == ".log" and path:sub(6, -5) or path:gsub("/", "::"))
end

local sum = 0
for _ = 1, io.read("n") do
  local lines, greatest, oaks = {}, "", 0
  for line in make_table():gmatch("[^\n]+") do lines[#lines + 1] = rewrite(line) end
  local report = table.concat(lines, "\n"):gsub("maple", "sycamore")
  for _, line in ipairs(lines) do
    if greatest < line then greatest = line end
    if line:sub(1, 4) == "oak\t" then oaks = oaks + 1 end
  end
  sum = mix(mix(sum, #report), report:find("fir::fir::elm", 1, true) or 0)
  sum = mix(mix(sum, #greatest), oaks)
end
print(sum)
