-- Exercises the compiler, the collector, errors, coroutines and each library.
local function show(...) print(table.concat({...}, " ")) end

local function sieve(limit)
  local composite, count = {}, 0
  for n = 2, limit do
    if not composite[n] then
      count = count + 1
      for multiple = n * n, limit, n do composite[multiple] = true end
    end
  end
  return count
end
show(sieve(2000000), math.maxinteger + 1, -7 // 2, -7 % 3, 7.5 // 2, 2 ^ 0.5, 1 << 63 >> 1, 1e308 * 10)

local function tree(depth) return depth > 0 and {tree(depth - 1), tree(depth - 1)} or {} end
local function size(node) return node[1] and 1 + size(node[1]) + size(node[2]) or 1 end
local total = 0
for _ = 1, 20 do total = total + size(tree(14)) end
local finalised = 0
for _ = 1, 100 do setmetatable({}, {__gc = function() finalised = finalised + 1 end}) end
collectgarbage()
show(total, finalised)

local words, state = {}, 1
for i = 1, 50000 do
  state = state * 6364136223846793005 + 1442695040888963407
  words[i] = ("%x"):format(state >> 40)
end
table.sort(words)
local text = table.concat(words, " ")
show(#text, select(2, text:gsub("%f[%w]a%w-0%f[%W]", string.upper)), text:match("(%d+) (%a+) "))
show(("%5.2f|%-12g|%a|%q|%e"):format(math.pi, 1e21, 0.1, 1 / 3, -12345.678), tonumber("0x.8p1"), 1e15)
show(string.unpack("<i3d>I2z", string.pack("<i3d>I2z", -5, 2.5, 513, "end")))
show(utf8.len("naïve λ"), utf8.char(955, 0x1F600), math.tointeger(2 ^ 53), math.ult(1, -1) and 1)
for _, name in ipairs {"sin", "cos", "tan", "asin", "acos", "atan", "exp", "log", "sqrt", "modf"} do
  show(name, math[name](0.3), (math[name](0.9)))
end
math.randomseed(42)
show(math.random(1000), math.random(), math.fmod(-7.5, 2), math.log(1024, 2), math.log(1e5, 10))

local squares = coroutine.wrap(function()
  for i = 1, 100000 do pcall(function() coroutine.yield(i * i) error "dropped" end) end
end)
total = 0
for _ = 1, 100000 do total = total + squares() end
local function endless() return 1 + endless() end
show(total, select(2, pcall(endless)), select(2, load("x = = 1")), select(2, pcall(string.rep)))
show(load(string.dump(function(a) return a * 1.5 end))(3))

local file = io.open("scratch", "w+")
file:write("12.5 0x10 line\n", 42, "\nlast"):seek("set")
show(file:read("n", "n", "l", "n"))
show(file:seek("end"), tostring(file:close()), tostring(os.remove("scratch")), select(2, io.open("scratch")))
show(os.date("!%Y-%m-%d %H:%M:%S %a %j", 1e9), os.time {year = 2024, month = 14, day = 31, hour = 0})
