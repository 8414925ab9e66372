local function constant(k) return {0, k} end
local function is(e, k) return e[1] == 0 and e[2] == k end
local function add(a, b)
  if is(a, 0) then return b elseif is(b, 0) then return a end
  if a[1] == 0 and b[1] == 0 then return constant(a[2] + b[2]) end
  return {2, a, b}
end
local function multiply(a, b)
  if is(a, 0) or is(b, 1) then return a elseif is(b, 0) or is(a, 1) then return b end
  if a[1] == 0 and b[1] == 0 then return constant(a[2] * b[2]) end
  return {3, a, b}
end
local function derive(e)
  local tag = e[1]
  if tag == 0 then return constant(0) elseif tag == 1 then return constant(1) end
  if tag == 2 then return add(derive(e[2]), derive(e[3])) end
  return add(multiply(derive(e[2]), e[3]), multiply(e[2], derive(e[3])))
end
local function size(e) return e[1] < 2 and 1 or 1 + size(e[2]) + size(e[3]) end
local function factors(k)
  return k > 0 and multiply(add({1, 0}, constant(k)), factors(k - 1)) or constant(1)
end
local total = 0
for _ = 1, io.read("n") do total = total + size(derive(derive(derive(derive(factors(9)))))) end
print(total)
