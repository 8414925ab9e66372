local code = {[0] = 1, 0, 4, 1, 6, 28, 8, 0, 1, 0, 5, 2, 6, 22, 1, 0, 3, 3, 4, 255, 7, 24, 9, 2, 2, 0, 7, 0, 0, 0}
local function execute(b, steps)
  local code, pc, a = code, 0, 0
  while true do
    local op, k = code[pc], code[pc + 1]
    pc = pc + 2
    if op == 1 then a = b
    elseif op == 2 then b = a
    elseif op == 3 then a = a * k
    elseif op == 4 then a = a - (k > 127 and k - 256 or k)
    elseif op == 5 then a = a % k
    elseif op == 6 then if a == 0 then pc = k end
    elseif op == 7 then pc = k
    elseif op == 8 then steps = steps + 1
    elseif op == 9 then a = b // k
    else return steps end
  end
end
local total = 0
for _ = 1, io.read("n") do
  for start = 2, 1000 do total = execute(start, total) end
end
print(total)
